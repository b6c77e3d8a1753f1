// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's reverse-map walkers are not exported, so this walks the tree of
 * VMAs itself. As in theirs, i_mmap_rwsem keeps the VMAs and their page tables
 * from going away, and mmap_lock is not needed. Nor is the page-table lock: the
 * one change made to an entry is a compare-and-exchange.
 */
#include <linux/interval_tree_generic.h>
#include <linux/smp.h>
#include <asm/tlbflush.h>

#include "base/counters.h"
#include "core/rmap.h"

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

static unsigned long address_in(const struct vm_area_struct *vma, pgoff_t index)
{
	return vma->vm_start + ((index - vma->vm_pgoff) << PAGE_SHIFT);
}

/* Forked relatives' VMAs are in the same tree. */
static struct vm_area_struct *next_vma_of_any_space(struct vmp_space *space, struct vm_area_struct *vma,
					     pgoff_t first, pgoff_t last)
{
	return vma ? vmas_iter_next(vma, first, last) :
		     vmas_iter_first(&space->rmap_inode->i_mapping->i_mmap, first, last);
}

static struct vm_area_struct *next_vma(struct vmp_space *space, struct vm_area_struct *vma,
				       pgoff_t first, pgoff_t last)
{
	do {
		vma = next_vma_of_any_space(space, vma, first, last);
	} while (vma && vma->vm_private_data != space);
	return vma;
}

/* NULL where there is no page directory. */
static pmd_t *find_pmd(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;

	if (pgd_none(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	if (p4d_none(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, address);
	return pud_none(READ_ONCE(*pud)) ? NULL : pmd_offset(pud, address);
}

/* NULL without a page table. Regions have no huge pages. */
static pte_t *pte_under(pmd_t *entry, unsigned long address)
{
	pmd_t pmd = entry ? READ_ONCE(*entry) : __pmd(0);

	return pmd_present(pmd) ? pte_offset_kernel(&pmd, address) : NULL;
}

/* If the MMU or the kernel has just changed the entry, the bit stays. */
static bool make_old(pte_t *entry, pte_t pte)
{
	return try_cmpxchg(&entry->pte, &pte.pte, pte_mkold(pte).pte);
}

/* Returns whether it has cleared the accessed bit. */
static bool harvest_pte(pte_t *entry, struct vmp_frame *frame, bool mlocked)
{
	pte_t pte = ptep_get(entry);

	/* The page can be another while mremap() or a discard is under way. */
	if (!pte_present(pte) || pte_pfn(pte) != folio_pfn(frame->folio))
		return false;

	/* The dirty flag is the one that /proc/PID/clear_refs leaves alone. */
	if (!folio_test_dirty(frame->folio) && (pte_dirty(pte) || vmp_frame_is_dirty(frame)))
		folio_set_dirty(frame->folio);
	frame->mlocked |= mlocked;
	if (!pte_young(pte))
		return false;

	frame->referenced = true;
	frame->used = true;
	return make_old(entry, pte);
}

static void harvest_vma(struct vmp_region *region, struct vm_area_struct *vma,
			struct vmp_slot *slot, pgoff_t first, pgoff_t last)
{
	unsigned long address = address_in(vma, first);
	bool cleared = false;
	pte_t *entry = NULL;

	for (; first <= last; first++, slot++, address += PAGE_SIZE) {
		if (entry && pte_index(address))
			entry++;
		else
			entry = pte_under(find_pmd(vma->vm_mm, address), address);
		if (entry && vmp_slot_frame(slot))
			cleared |= harvest_pte(entry, vmp_slot_frame(slot),
					       vma->vm_flags & VM_LOCKED);
	}
	if (cleared)
		cpumask_or(region->stale_cpus, region->stale_cpus, mm_cpumask(vma->vm_mm));
}

void vmp_rmap_harvest(struct vmp_space *space, struct vmp_slot *slots, pgoff_t first,
		      pgoff_t last)
{
	struct vm_area_struct *vma = NULL;

	lockdep_assert_held(&space->region->lock);

	i_mmap_lock_read(space->rmap_inode->i_mapping);
	while ((vma = next_vma(space, vma, first, last))) {
		pgoff_t from = max(first, first_index(vma));

		harvest_vma(space->region, vma, slots + (from - first), from,
			    min(last, last_index(vma)));
	}
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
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

static void make_range_old(struct mm_struct *mm, unsigned long address, unsigned long end)
{
	for (unsigned long next; address < end; address = next) {
		pmd_t *pmd = find_pmd(mm, address);
		pte_t *entry = pte_under(pmd, address);

		next = pmd ? pmd_addr_end(address, end) : pud_addr_end(address, end);
		for (; entry && address < next; address += PAGE_SIZE, entry++) {
			pte_t pte = ptep_get(entry);

			if (pte_present(pte) && pte_young(pte))
				make_old(entry, pte);
		}
		cond_resched();
	}
}

/* Or the relatives' pages would count as dirty, and stop sharing their copies. */
static void make_other_spaces_old(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vm_area_struct *vma = NULL;

	i_mmap_lock_read(space->rmap_inode->i_mapping);
	while ((vma = next_vma_of_any_space(space, vma, first, last)))
		if (vma->vm_private_data != space)
			make_range_old(vma->vm_mm, address_in(vma, max(first, first_index(vma))),
				       address_in(vma, min(last, last_index(vma)) + 1));
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
}

/* Forked relatives lose their PTEs at these addresses too, which costs them minor faults. */
void vmp_rmap_unmap(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	if (space->mm)
		make_other_spaces_old(space, first, last);
	unmap_mapping_pages(space->rmap_inode->i_mapping, first, last - first + 1, true);
}

bool vmp_rmap_is_mlocked(struct vmp_space *space, pgoff_t index)
{
	struct vm_area_struct *vma = NULL;

	if (space->mm && !READ_ONCE(space->mm->locked_vm))
		return false;
	i_mmap_lock_read(space->rmap_inode->i_mapping);
	do {
		vma = next_vma(space, vma, index, index);
	} while (vma && !(vma->vm_flags & VM_LOCKED));
	i_mmap_unlock_read(space->rmap_inode->i_mapping);
	return vma;
}
