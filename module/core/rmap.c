// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's reverse-map walkers are not exported, so this walks the tree of
 * VMAs itself. As in those walkers, i_mmap_rwsem keeps the VMAs from going
 * away, and mmap_lock is not needed.
 */
#include <linux/interval_tree_generic.h>

#include "base/batch_unmap.h"
#include "base/counters.h"
#include "base/pgtable.h"
#include "compat/tlb.h"
#include "core/cow.h"
#include "core/rmap.h"

/* A batch flushes the whole TLB, which has to save at least a few interrupts. */
#define MIN_BATCH	4

static pgoff_t first_index(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff;
}

/* Only the search functions of this definition are used. The kernel alone changes the tree. */
INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     first_index, vmp_vma_last_index, static inline, vmas)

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

static inline bool maps_folio(pte_t pte, struct folio *folio)
{
	return pte_present(pte) && pte_pfn(pte) == folio_pfn(folio);
}

/* Returns true if it has cleared the accessed bit. */
static inline bool harvest_into_frame(pte_t *entry, struct vmp_frame *frame, bool mlocked)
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
	vmp_frame_mark_used(frame, !frame->untouched);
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
	unsigned long address = vmp_vma_address(vma, first);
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

void vmp_rmap_walk_end(struct vmp_rmap_walk *walk)
{
	if (walk->cleared)
		vmp_tlb_add_users(walk->space->region->reclaim.stale_cpus, walk->space->mm);
	if (walk->space)
		i_mmap_unlock_read(walk->space->rmap_inode->i_mapping);
	*walk = (struct vmp_rmap_walk){};
}

/* A page of a private space lies in one VMA at most, and usually in that of the page before. */
static bool walk_to(struct vmp_rmap_walk *walk, struct vmp_space *space, pgoff_t index)
{
	if (walk->space != space) {
		vmp_rmap_walk_end(walk);
		if (!down_read_trylock(&space->rmap_inode->i_mapping->i_mmap_rwsem))
			return false;
		walk->space = space;
	}
	if (!walk->vma || index - first_index(walk->vma) >= vma_pages(walk->vma))
		walk->vma = next_vma(space, NULL, index, index);
	return walk->vma;
}

void vmp_rmap_walk_harvest(struct vmp_rmap_walk *walk, struct vmp_frame *frame)
{
	pte_t *entry;

	if (!frame->space->mm)
		return vmp_rmap_harvest_frame(frame);
	if (!walk_to(walk, frame->space, frame->index))
		return;
	harvest_relatives(frame);
	rcu_read_lock();
	entry = vmp_pte_find(frame->space->mm, vmp_vma_address(walk->vma, frame->index));
	if (entry)
		walk->cleared |= harvest_into_frame(entry, frame, walk->vma->vm_flags & VM_LOCKED);
	rcu_read_unlock();
}

/* Missing a TLB here costs accuracy but never data, since dirty bits are not cleared. */
void vmp_rmap_flush(struct vmp_region *region)
{
	cpumask_var_t cpus;

	lockdep_assert_held(&region->lock);

	region->reclaim.victims_since_flush = 0;
	if (cpumask_empty(region->reclaim.stale_cpus) || !alloc_cpumask_var(&cpus, VMP_GFP_LOCKED))
		return;
	cpumask_copy(cpus, region->reclaim.stale_cpus);
	cpumask_clear(region->reclaim.stale_cpus);
	/* The other CPUs may take a while to answer, and their faults need the lock. */
	mutex_unlock(&region->lock);
	vmp_tlb_flush(cpus);
	free_cpumask_var(cpus);
	mutex_lock(&region->lock);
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
	entry = vmp_pte_find(vma->vm_mm, vmp_vma_address(vma, folio->index));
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

/* Takes the pages of the first frame's process, unless they lie in a few runs of neighbours. */
static void unmap_scattered(struct vmp_frame **frames, unsigned int count)
{
	struct vmp_space *space = frames[0]->space;
	struct folio *folios[VMP_MAX_BATCH];
	unsigned int taken = 0, runs = 0;

	if (!space->mm || !vmp_tlb_flush_interrupts(space->mm))
		return;
	for (unsigned int i = 0; i < count; i++) {
		if (frames[i]->space != space || vmp_frame_cow(frames[i]) ||
		    !folio_mapped(frames[i]->folio))
			continue;
		runs += !taken || abs((long)(frames[i]->index - folios[taken - 1]->index)) != 1;
		folios[taken++] = frames[i]->folio;
	}
	if (runs >= MIN_BATCH)
		vmp_batch_unmap(space->mm, space->file, folios, taken);
}

/* Each call of vmp_rmap_unmap() costs a TLB flush, so neighbouring pages share a call. */
static void unmap_in_runs(struct vmp_frame **frames, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		struct vmp_space *space = frames[i]->space;
		pgoff_t first = frames[i]->index, last = first;

		if (!folio_mapped(frames[i]->folio))
			continue;
		for (; i + 1 < count && frames[i + 1]->space == space; i++) {
			if (frames[i + 1]->index == last + 1)
				last++;
			else if (frames[i + 1]->index == first - 1)
				first--;
			else
				break;
		}
		vmp_rmap_unmap(space, first, last);
	}
}

void vmp_rmap_unmap_frames(struct vmp_frame **frames, unsigned int count)
{
	if (count >= MIN_BATCH)
		unmap_scattered(frames, count);
	unmap_in_runs(frames, count);
	for (unsigned int i = 0; i < count; i++)
		if (vmp_frame_cow(frames[i]) && folio_mapped(frames[i]->folio))
			vmp_rmap_unmap_relatives(frames[i]->space->rmap_inode, frames[i]->folio);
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
