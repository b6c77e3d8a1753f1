/* SPDX-License-Identifier: GPL-2.0 */
/* Read-ahead decides which pages to restore before they are faulted on. */
#ifndef VMP_READAHEAD_H
#define VMP_READAHEAD_H

#include <linux/types.h>

#define VMP_STREAMS	8

/**
 * struct vmp_run - the pages at index + stride, index + 2 * stride, and so on
 * @stride: the distance between them, in pages; negative for a backward run
 * @pages: how many there are
 */
struct vmp_run {
	long stride;
	unsigned int pages;
};

/**
 * struct vmp_stream - a sequence of faults at a constant stride
 * @last: the index of the last page that was faulted on or read ahead
 * @run: the latest run; until the stream is continued, a guessed stride and no pages
 * @referenced: a fault has continued the stream since the hand last passed it
 */
struct vmp_stream {
	unsigned long last;
	struct vmp_run run;
	bool referenced;
};

/**
 * struct vmp_readahead - one region's read-ahead state, which starts zeroed
 * @streams: the streams that are being followed
 * @previous: the index of the previous major fault
 * @hand: the clock hand that chooses which of @streams to replace
 * @penalty: rises with each page that is read ahead and not used, and shortens the runs
 * @scanned: rises with each page that is read ahead, and falls with each fault outside a stream
 */
struct vmp_readahead {
	struct vmp_stream streams[VMP_STREAMS];
	unsigned long previous;
	unsigned int hand;
	unsigned int penalty;
	unsigned long scanned;
};

/**
 * vmp_readahead_plan() - note a major fault, and choose the pages to read ahead
 * @state: the region's state
 * @index: the page that was faulted on
 * @max_pages: the longest run that the caller allows
 * @before: receives the stream as it was before this fault, or zeroes for a new one
 *
 * Return: the run that follows @index. It is empty unless the fault continues a stream.
 */
struct vmp_run vmp_readahead_plan(struct vmp_readahead *state, unsigned long index,
				  unsigned int max_pages, struct vmp_stream *before);

/**
 * vmp_readahead_drops_behind() - tell whether streams should give up the pages that they have passed
 * @state: the region's state
 * @frames: the region's frames
 *
 * Return: true during a long scan, once that has taken its share of the frames.
 */
bool vmp_readahead_drops_behind(struct vmp_readahead *state, unsigned long frames);

/**
 * vmp_readahead_feedback() - note what became of a page that was read ahead
 * @state: the region's state
 * @used: whether the program touched the page before it was given up
 */
void vmp_readahead_feedback(struct vmp_readahead *state, bool used);

#endif /* VMP_READAHEAD_H */
