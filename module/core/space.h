/* SPDX-License-Identifier: GPL-2.0 */
/* A space is a sparse array of pages that VMAs map. */
#ifndef VMP_SPACE_H
#define VMP_SPACE_H

#include <linux/fs.h>
#include <linux/refcount.h>

#include "core/pagemap.h"

#define VMP_HINTS	8

struct vmp_region;

struct vmp_hint {
	pgoff_t first, end;
	unsigned int advice;
};

/*
 * A shared space is indexed by offset. A private one is indexed by address, as
 * anonymous memory is, so that no two of a process's VMAs can ever alias.
 */
struct vmp_space {
	struct vmp_region *region;
	struct list_head node;		/* in region->spaces */
	u32 number;
	struct xarray chunks;
	struct vmp_hint hints[VMP_HINTS];	/* the newest first */
	/* Its frames point at this inode, which makes futex keys its own. */
	struct inode *futex_inode;
	/*
	 * Its VMAs hang on this one. fork() gives no way to move them, so the
	 * private spaces of forked relatives have this inode in common.
	 */
	struct inode *rmap_inode;

	/* Private spaces only. */
	struct mm_struct *mm;
	refcount_t vmas;
	struct hlist_node hash_node;
	pgoff_t moving_from;		/* during mremap(), under mmap_lock */
};

int vmp_space_init(struct vmp_space *space, struct vmp_region *region);
void vmp_space_destroy(struct vmp_space *space);

/* These give a reference, for one VMA. The first two need @mm's lock for writing. */
struct vmp_space *vmp_space_get_private(struct vmp_region *region, struct mm_struct *mm);
struct vmp_space *vmp_space_get_forked(struct vmp_space *parent, struct mm_struct *mm);
void vmp_space_put(struct vmp_space *space);

/* The region that @mm's private mappings of @region go to, with a reference. */
struct vmp_region *vmp_space_private_region(struct vmp_region *region, struct mm_struct *mm);

/* The region's first space with at least this number; needs the region's lock. */
struct vmp_space *vmp_space_from(struct vmp_region *region, u32 number);

#endif /* VMP_SPACE_H */
