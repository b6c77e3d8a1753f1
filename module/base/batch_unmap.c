// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel exports only ways to unmap a range, each of which ends with a flush, and so
 * with an interrupt to every CPU that runs the process. This clears the PTEs by hand
 * instead, and leaves the rest to the kernel, by having it unmap the empty PTEs:
 *
 *  - While mm->tlb_flush_pending is raised, the kernel's unmapping assumes that another
 *    task has cleared PTEs without a flush, and so flushes the whole address space.
 *  - Otherwise an empty PTE needs no flush, but the MMU notifiers still hear of it.
 *
 * Each page keeps its PTE's reference until both are done, so no stale entry of a TLB or of
 * a device leads to a frame that has been reused. mmap_lock keeps mremap(), mprotect() and
 * munmap() from returning before the flush, since they would see nothing to flush.
 */
#include <linux/mm_inline.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <linux/userfaultfd_k.h>

#include "base/batch_unmap.h"
#include "base/counters.h"
#include "base/vma_unmap.h"

static unsigned long address_of(const struct folio *folio)
{
	return folio->index << PAGE_SHIFT;
}

struct clearing {
	struct mm_struct *mm;
	struct folio *folio;
	bool done;
};

static int clear_entry(pte_t *entry, unsigned long address, void *data)
{
	struct clearing *clearing = data;
	pte_t pte = ptep_get(entry);

	clearing->done = pte_present(pte) && pte_pfn(pte) == folio_pfn(clearing->folio);
	if (clearing->done && pte_dirty(ptep_get_and_clear(clearing->mm, address, entry)))
		folio_set_dirty(clearing->folio);
	return 0;
}

/* Under mlock() and userfaultfd the kernel has more to do for a PTE than drop_mapping() does. */
static bool clear_pte(struct mm_struct *mm, struct file *file, struct folio *folio)
{
	struct vm_area_struct *vma = vma_lookup(mm, address_of(folio));
	struct clearing clearing = { .mm = mm, .folio = folio };

	if (vma && vma->vm_file == file && !(vma->vm_flags & VM_LOCKED) && !userfaultfd_armed(vma))
		apply_to_page_range(mm, address_of(folio), PAGE_SIZE, clear_entry, &clearing);
	return clearing.done;
}

static void unmap_empty_pte(struct mm_struct *mm, struct folio *folio)
{
	struct vm_area_struct *vma = vma_lookup(mm, address_of(folio));
	pgoff_t index = linear_page_index(vma, address_of(folio));

	vmp_vma_unmap(vma, index, index);
}

/* This reverses what vm_insert_page() has counted. */
static void drop_mapping(struct mm_struct *mm, struct folio *folio)
{
	if (atomic_add_negative(-1, &folio->page._mapcount))
		lruvec_stat_sub_folio(folio, NR_FILE_MAPPED);
	vmp_mm_count(mm, MM_FILEPAGES, -1);
	folio_put(folio);
}

void vmp_batch_unmap(struct mm_struct *mm, struct file *file, struct folio **folios,
		     unsigned int count)
{
	unsigned int flags, cleared = 0;

	if (!mmap_read_trylock(mm))
		return;
	/* If a page table has gone meanwhile, making another must not wait for memory. */
	flags = memalloc_noreclaim_save();
	inc_tlb_flush_pending(mm);
	for (unsigned int i = 0; i < count; i++)
		if (clear_pte(mm, file, folios[i]))
			folios[cleared++] = folios[i];
	if (cleared)
		unmap_empty_pte(mm, folios[0]);
	dec_tlb_flush_pending(mm);
	memalloc_noreclaim_restore(flags);

	for (unsigned int i = 0; i < cleared; i++) {
		if (i)
			unmap_empty_pte(mm, folios[i]);
		drop_mapping(mm, folios[i]);
	}
	mmap_read_unlock(mm);
	vmp_count_add(VMP_BATCH_UNMAPPED, cleared);
}
