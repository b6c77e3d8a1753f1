// SPDX-License-Identifier: GPL-2.0
/*
 * Forked relatives have their VMAs in one address_space, and most kernels export
 * only the function that unmaps a range in all of them. So that function is given
 * an address_space on the stack, whose tree holds nothing but a copy of the VMA.
 *
 * Of the address_space it uses only the tree and its lock. It only reads the VMA,
 * and keeps no pointer to it. The caller's lock keeps the real VMA and its page
 * tables as they are, just as the tree's lock would have.
 */
#include <linux/fs.h>
#include <linux/sched/mm.h>

#include "base/vma_unmap.h"

void vmp_vma_unmap(struct vm_area_struct *vma, pgoff_t first, pgoff_t last)
{
	/* What others may be changing, such as the links of the trees, is not used in the copy. */
	struct vm_area_struct copy = data_race(*vma);
	struct address_space mapping = {
		.i_mmap = { .rb_root = { &copy.shared.rb }, .rb_leftmost = &copy.shared.rb },
	};
	/* PF_MEMALLOC tells the notifier that this is reclaim, and no discard by the program. */
	unsigned int flags = memalloc_noreclaim_save();

	init_rwsem(&mapping.i_mmap_rwsem);
	copy.shared.rb = (struct rb_node){};
	copy.shared.rb_subtree_last = vmp_vma_last_index(vma);
	unmap_mapping_pages(&mapping, first, last - first + 1, true);
	memalloc_noreclaim_restore(flags);
}
