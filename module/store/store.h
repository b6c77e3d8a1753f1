/* SPDX-License-Identifier: GPL-2.0 */
/* The compressed store: copies of pages, and the RAM that they and metadata take. */
#ifndef VMP_STORE_H
#define VMP_STORE_H

#include <linux/atomic.h>
#include <linux/types.h>

enum vmp_copy_kind {
	VMP_COPY_NONE,
	VMP_COPY_FILLED,	/* one repeated word */
	VMP_COPY_OWN,
	VMP_COPY_SHARED,	/* by a fork */
	VMP_COPY_IN_FRAME,	/* only in a slot: the page is resident */
};

/* A page's contents. Packed, since there is one for every page touched. */
struct vmp_copy {
	union {
		unsigned long fill;
		unsigned long handle;
		struct vmp_shared *shared;
		struct vmp_frame *frame;
	};
	u16 length;		/* PAGE_SIZE if kept raw */
	u8 kind;
	u8 codec;
} __packed __aligned(4);

/* How far one job may fill the store; see budget.c. */
struct vmp_budget {
	long ceiling;
	bool full;		/* it has been refused, so spare the compressor */
};

extern atomic_t vmp_store_restores_to_fail;

int vmp_store_init(void);
void vmp_store_exit(void);

/* -ENOSPC beyond the budget, or -ENOMEM. The page must not change meanwhile. */
int vmp_store_write(struct vmp_copy *copy, const void *page, struct vmp_budget *budget);
void vmp_store_write_filled(struct vmp_copy *copy, unsigned long fill);
int vmp_store_read(const struct vmp_copy *copy, void *page);
/* Gives @duplicate the same contents, without copying the data. */
int vmp_store_share(struct vmp_copy *copy, struct vmp_copy *duplicate);
bool vmp_store_has_other_owners(const struct vmp_copy *copy);
void vmp_store_drop(struct vmp_copy *copy);

void vmp_store_charge_metadata(long bytes);
unsigned long vmp_store_metadata_bytes(void);
/* Data and metadata. Quick, and so off by a few KiB for each CPU. */
long vmp_store_usage(void);

void vmp_store_compact(void);
void vmp_store_compact_if_sparse(void);

#endif /* VMP_STORE_H */
