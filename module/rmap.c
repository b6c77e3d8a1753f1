// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's reverse-map walkers are not exported, so this walks the tree of
 * VMAs itself. As in theirs, i_mmap_rwsem keeps the VMAs and their page tables
 * from going away, and mmap_lock is not needed.
 */
#include <linux/interval_tree_generic.h>
#include <linux/smp.h>
#include <asm/tlbflush.h>

#include "counters.h"
#include "rmap.h"

static pgoff_t first_index(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff;
}

static pgoff_t last_index(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff + ((vma->vm_end - vma->vm_start) >> PAGE_SHIFT) - 1;
}

/* Only its search is used: the tree is the kernel's to change. */
INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     first_index, last_index, static inline, vmas)

/* Forked relatives' VMAs are in the same tree, and are passed over. */
static struct vm_area_struct *next_vma(struct vmp_space *space, struct vm_area_struct *vma,
				       pgoff_t first, pgoff_t last)
{
	do {
		vma = vma ? vmas_iter_next(vma, first, last) :
			    vmas_iter_first(&space->anchor->i_mapping->i_mmap, first, last);
	} while (vma && vma->vm_private_data != space);
	return vma;
}

struct harvest {
	struct vmp_slot *slots;		/* from `start` on */
	unsigned long start;
	bool mlocked;
	bool cleared;
};

static int harvest_pte(pte_t *entry, unsigned long address, void *data)
{
	struct harvest *harvest = data;
	pte_t pte = ptep_get(entry);
	struct vmp_frame *frame;

	/* The page can be another while mremap() or a discard is under way. */
	frame = vmp_slot_frame(&harvest->slots[(address - harvest->start) >> PAGE_SHIFT]);
	if (!frame || !pte_present(pte) || pte_pfn(pte) != folio_pfn(frame->folio))
		return 0;

	/* Atomically, as the MMU may be setting the dirty bit in the same word. */
	if (pte_young(pte)) {
		clear_bit(_PAGE_BIT_ACCESSED, (unsigned long *)&entry->pte);
		frame->referenced = true;
		frame->used = true;
		harvest->cleared = true;
	}
	if (pte_dirty(pte) && !vmp_frame_is_dirty(frame))
		folio_set_dirty(frame->folio);
	frame->mlocked |= harvest->mlocked;
	return 0;
}

void vmp_rmap_harvest(struct vmp_space *space, struct vmp_slot *slots, pgoff_t first,
		      pgoff_t last)
{
	struct vmp_region *region = space->region;
	struct vm_area_struct *vma = NULL;

	lockdep_assert_held(&region->lock);

	i_mmap_lock_read(space->anchor->i_mapping);
	while ((vma = next_vma(space, vma, first, last))) {
		pgoff_t from = max(first, first_index(vma)), to = min(last, last_index(vma));
		struct harvest harvest = {
			.slots = slots + (from - first),
			.start = vma->vm_start + ((from - vma->vm_pgoff) << PAGE_SHIFT),
			.mlocked = vma->vm_flags & VM_LOCKED,
		};

		apply_to_existing_page_range(vma->vm_mm, harvest.start,
					     (to - from + 1) << PAGE_SHIFT, harvest_pte, &harvest);
		if (harvest.cleared)
			cpumask_or(region->stale_cpus, region->stale_cpus, mm_cpumask(vma->vm_mm));
	}
	i_mmap_unlock_read(space->anchor->i_mapping);
}

static void flush_this_cpu(void *unused)
{
	__flush_tlb_all();
}

/* A TLB that this misses costs accuracy, never data: dirty bits are left alone. */
void vmp_rmap_flush(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);

	region->victims_since_flush = 0;
	if (cpumask_empty(region->stale_cpus))
		return;
	on_each_cpu_mask(region->stale_cpus, flush_this_cpu, NULL, true);
	cpumask_clear(region->stale_cpus);
	vmp_count(VMP_TLB_FLUSHES);
}

/* Forked relatives lose their PTEs at these addresses too, which costs them minor faults. */
void vmp_rmap_unmap(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	unmap_mapping_pages(space->anchor->i_mapping, first, last - first + 1, true);
}

bool vmp_rmap_is_mlocked(struct vmp_space *space, pgoff_t index)
{
	struct vm_area_struct *vma = NULL;

	if (space->mm && !READ_ONCE(space->mm->locked_vm))
		return false;
	i_mmap_lock_read(space->anchor->i_mapping);
	do {
		vma = next_vma(space, vma, index, index);
	} while (vma && !(vma->vm_flags & VM_LOCKED));
	i_mmap_unlock_read(space->anchor->i_mapping);
	return vma;
}
