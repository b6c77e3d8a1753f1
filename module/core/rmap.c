// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's reverse-map walkers are not exported, so this walks the tree of
 * VMAs itself. As in those walkers, i_mmap_rwsem keeps the VMAs from going
 * away, and mmap_lock is not needed.
 */
#include <linux/interval_tree_generic.h>

#include "base/counters.h"
#include "base/pgtable.h"
#include "compat/tlb.h"
#include "core/cow.h"
#include "core/rmap.h"

static pgoff_t first_index(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff;
}

/* Only the search functions of this definition are used. The kernel alone changes the tree. */
INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     first_index, vmp_vma_last_index, static inline, vmas)

static unsigned long address_in(const struct vm_area_struct *vma, pgoff_t index)
{
	return vma->vm_start + ((index - vma->vm_pgoff) << PAGE_SHIFT);
}

/* The tree also holds the VMAs of forked relatives, which belong to other spaces. */
static struct vm_area_struct *next_vma(struct vmp_space *space, struct vm_area_struct *vma,
				       pgoff_t first, pgoff_t last)
{
	do {
		vma = vma ? vmas_iter_next(vma, first, last) :
			    vmas_iter_first(&space->rmap_inode->i_mapping->i_mmap, first, last);
	} while (vma && vma->vm_private_data != space);
	return vma;
}

static bool maps_folio(pte_t pte, struct folio *folio)
{
	return pte_present(pte) && pte_pfn(pte) == folio_pfn(folio);
}

/* Returns true if it has cleared the accessed bit. */
static bool harvest_into_frame(pte_t *entry, struct vmp_frame *frame, bool mlocked)
{
	pte_t pte = ptep_get(entry);

	/* The PTE can map another page while mremap(), a discard or a copy is under way. */
	if (!maps_folio(pte, frame->folio))
		return false;

	/* NUMA balancing can make a clean page's PTE writable without a fault on it. */
	if (pte_write(pte) && !folio_test_dirty(frame->folio))
		folio_set_dirty(frame->folio);
	frame->mlocked |= mlocked;
	if (!pte_young(pte))
		return false;

	/* Told of the first use twice, a policy would take a scan for reuse. */
	frame->referenced |= !frame->untouched;
	frame->untouched = false;
	frame->used = true;
	frame->idle_scans = 0;
	return vmp_pte_make_old(entry, pte);
}

/* This is the same for a page that is mapped from a relative's frame. */
static bool harvest_into_slot(pte_t *entry, struct vmp_slot *slot, u32 now)
{
	pte_t pte = ptep_get(entry);

	if (!pte_present(pte) || !pte_young(pte))
		return false;
	slot->history.last_use = now;
	WRITE_ONCE(vmp_slot_cow(slot)->referenced, true);
	return vmp_pte_make_old(entry, pte);
}

/* A relative's use keeps the frame from being evicted, but is no part of this working set. */
static void harvest_relatives(struct vmp_frame *frame)
{
	struct vmp_cow *cow = vmp_frame_cow(frame);

	if (cow && READ_ONCE(cow->referenced)) {
		WRITE_ONCE(cow->referenced, false);
		vmp_frame_mark_referenced(frame);
	}
}

void vmp_rmap_harvest_vma(struct vmp_region *region, struct vm_area_struct *vma,
			  struct vmp_slot *slot, pgoff_t first, pgoff_t last)
{
	unsigned long address = address_in(vma, first);
	bool cleared = false;
	pte_t *entry = NULL;

	rcu_read_lock();
	for (; first <= last; first++, slot++, address += PAGE_SIZE) {
		if (entry && pte_index(address))
			entry++;
		else
			entry = vmp_pte_find(vma->vm_mm, address);
		if (vmp_slot_frame(slot))
			harvest_relatives(vmp_slot_frame(slot));
		if (entry && vmp_slot_frame(slot))
			cleared |= harvest_into_frame(entry, vmp_slot_frame(slot),
						      vma->vm_flags & VM_LOCKED);
		else if (entry && vmp_slot_cow(slot))
			cleared |= harvest_into_slot(entry, slot, region->set.now);
	}
	rcu_read_unlock();
	if (cleared)
		vmp_tlb_add_users(region->reclaim.stale_cpus, vma->vm_mm);
}

void vmp_rmap_harvest(struct vmp_space *space, struct vmp_slot *slots, pgoff_t first,
		      pgoff_t last)
{
	struct vm_area_struct *vma = NULL;

	lockdep_assert_held(&space->region->lock);

	if (!down_read_trylock(&space->rmap_inode->i_mapping->i_mmap_rwsem))
		return;
	while ((vma = next_vma(space, vma, first, last))) {
		pgoff_t from = max(first, first_index(vma));

		vmp_rmap_harvest_vma(space->region, vma, slots + (from - first), from,
				     min(last, vmp_vma_last_index(vma)));
	}
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
}

/* Missing a TLB here costs accuracy but never data, since dirty bits are not cleared. */
void vmp_rmap_flush(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);

	region->reclaim.victims_since_flush = 0;
	if (cpumask_empty(region->reclaim.stale_cpus))
		return;
	vmp_tlb_flush(region->reclaim.stale_cpus);
	cpumask_clear(region->reclaim.stale_cpus);
	vmp_count(VMP_TLB_FLUSHES);
}

void vmp_rmap_unmap(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vm_area_struct *vma = NULL;

	lockdep_assert_not_held(&space->region->lock);
	i_mmap_lock_read(space->rmap_inode->i_mapping);
	while ((vma = next_vma(space, vma, first, last)))
		vmp_vma_unmap(vma, first, last);
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
}

static bool vma_maps_folio(struct vm_area_struct *vma, struct folio *folio)
{
	pte_t *entry;
	bool mapped;

	rcu_read_lock();
	entry = vmp_pte_find(vma->vm_mm, address_in(vma, folio->index));
	mapped = entry && maps_folio(ptep_get(entry), folio);
	rcu_read_unlock();
	return mapped;
}

void vmp_rmap_unmap_relatives(struct inode *rmap_inode, struct folio *folio)
{
	struct address_space *mapping = rmap_inode->i_mapping;
	pgoff_t index = folio->index;
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapping);
	for (vma = vmas_iter_first(&mapping->i_mmap, index, index); vma && folio_mapped(folio);
	     vma = vmas_iter_next(vma, index, index))
		if (!(vma->vm_flags & VM_LOCKED) && vma_maps_folio(vma, folio))
			vmp_vma_unmap(vma, index, index);
	i_mmap_unlock_read(mapping);
}

static bool has_locked_vma(struct vmp_space *space, pgoff_t index)
{
	struct vm_area_struct *vma = NULL;

	do {
		vma = next_vma(space, vma, index, index);
	} while (vma && !(vma->vm_flags & VM_LOCKED));
	return vma;
}

bool vmp_rmap_is_mlocked(struct vmp_space *space, pgoff_t index)
{
	bool locked;

	if (space->mm && !READ_ONCE(space->mm->locked_vm))
		return false;
	i_mmap_lock_read(space->rmap_inode->i_mapping);
	locked = has_locked_vma(space, index);
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
	return locked;
}

bool vmp_rmap_may_be_mlocked(struct vmp_space *space, pgoff_t index)
{
	bool locked;

	if (!down_read_trylock(&space->rmap_inode->i_mapping->i_mmap_rwsem))
		return true;
	locked = has_locked_vma(space, index);
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
	return locked;
}
