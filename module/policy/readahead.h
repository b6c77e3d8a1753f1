/* SPDX-License-Identifier: GPL-2.0 */
/* Which pages to restore before they are asked for. */
#ifndef VMP_READAHEAD_H
#define VMP_READAHEAD_H

#include <linux/types.h>

#define VMP_STREAMS	8

/* The pages at index + stride, index + 2 * stride, and so on. */
struct vmp_run {
	long stride;
	unsigned int pages;
};

struct vmp_stream {
	unsigned long last;	/* the last page faulted or read ahead */
	struct vmp_run run;
	bool referenced;
};

/* Starts zeroed. */
struct vmp_readahead {
	struct vmp_stream streams[VMP_STREAMS];
	unsigned long previous;
	unsigned int hand;
	unsigned int penalty;
};

/* Notes a major fault, and answers with a run of at most @most pages. */
struct vmp_run vmp_readahead_plan(struct vmp_readahead *state, unsigned long index,
				  unsigned int max_pages);

/* Notes what became of one page that was read ahead. */
void vmp_readahead_feedback(struct vmp_readahead *state, bool used);

#endif /* VMP_READAHEAD_H */
