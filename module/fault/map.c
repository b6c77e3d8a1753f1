// SPDX-License-Identifier: GPL-2.0
/*
 * A clean page is evicted without being stored again, so a write that nobody
 * notices is lost. The PTE's dirty bit shows only the CPU's writes. A device that
 * mirrors the page tables through HMM may write wherever a PTE is writable, and
 * AF_ALG and 9p write to the pages that they pin, all without leaving a mark.
 *
 * So a page is dirty before it has a writable PTE. Every writer then has to take
 * a write fault on a clean page. In a shared mapping the kernel serves that alone,
 * and marks the folio dirty. In a private one it leaves that to the module,
 * since the page may belong to relatives too.
 */
#include <linux/pagemap.h>
#include <linux/sched/mm.h>

#include "base/pgtable.h"
#include "core/frame.h"
#include "fault/map.h"

/* A marker of userfaultfd would keep the PTE from being made. Without it the page is "written". */
static int clear_marker(pte_t *entry, unsigned long address, void *fault)
{
	struct vm_fault *vmf = fault;

	if ((vmf->flags & FAULT_FLAG_ORIG_PTE_VALID) && !pte_present(vmf->orig_pte) &&
	    pte_same(ptep_get(entry), vmf->orig_pte))
		pte_clear(vmf->vma->vm_mm, address, entry);
	return 0;
}

void vmp_map_prepare(struct vm_fault *vmf)
{
	if (!(vmf->flags & FAULT_FLAG_ORIG_PTE_VALID) || !pte_none(vmf->orig_pte))
		apply_to_page_range(vmf->vma->vm_mm, vmf->address, PAGE_SIZE, clear_marker, vmf);
}

static bool may_write(const struct vm_area_struct *vma, struct folio *folio)
{
	return folio && READ_ONCE(folio->mapping) && (vma->vm_flags & VM_WRITE);
}

static pgprot_t protection_for(const struct vm_area_struct *vma, struct folio *folio)
{
	pte_t writable;

	if (!may_write(vma, folio) || !folio_test_dirty(folio))
		return vm_get_page_prot(vma->vm_flags & ~VM_SHARED);
	writable = pfn_pte(0, vm_get_page_prot(vma->vm_flags | VM_SHARED));
	return __pgprot(pte_val(pte_mkdirty(writable)));
}

/*
 * The kernel would make the PTE only after the fault has dropped region->lock, and
 * for a write to a private mapping it would map a copy. The functions that make one
 * at once take the protection from the VMA, and want flags on it that would change
 * how the kernel treats the mapping. They only read the VMA and keep no pointer to
 * it, so they are given a copy. The PTEs are the same as in any file mapping.
 */
static int insert_pte(struct vm_area_struct *vma, unsigned long address, struct folio *folio,
		      pgprot_t protection)
{
	/* What others may be changing, such as the links of the trees, is not used in the copy. */
	struct vm_area_struct copy = data_race(*vma);
	/* If the page table is missing after all, this must not wait for memory. */
	unsigned int flags = memalloc_noreclaim_save();
	int err = 0;

	copy.vm_page_prot = protection;
	if (folio) {
		vm_flags_init(&copy, copy.vm_flags | VM_MIXEDMAP);
		err = vm_insert_page(&copy, address, &folio->page);
	} else {
		vm_flags_init(&copy, copy.vm_flags | VM_PFNMAP | VM_SHARED);
		vmf_insert_pfn(&copy, address, page_to_pfn(ZERO_PAGE(0)));
	}
	memalloc_noreclaim_restore(flags);
	return err;
}

vm_fault_t vmp_map_folio(struct vm_fault *vmf, struct folio *folio, bool read_only)
{
	int err = insert_pte(vmf->vma, vmf->address, folio,
			     protection_for(vmf->vma, read_only ? NULL : folio));

	/* Without a PTE the access faults again, and the kernel deals with a lack of memory. */
	return !err || err == -EBUSY || err == -ENOMEM ? VM_FAULT_NOPAGE : VM_FAULT_SIGBUS;
}

void vmp_map_untouched(struct vm_area_struct *vma, pgoff_t index, struct folio *folio)
{
	unsigned long address = vmp_vma_address(vma, index);
	pte_t old = pte_mkold(pfn_pte(0, protection_for(vma, folio)));
	bool has_table;

	/* On x86 a PTE without access has its frame number inverted, which would stay in @old. */
	if (WARN_ON_ONCE(!(vma->vm_flags & VM_READ)))
		return;
	rcu_read_lock();
	has_table = vmp_pte_find(vma->vm_mm, address);
	rcu_read_unlock();
	if (has_table)
		insert_pte(vma, address, folio, __pgprot(pte_val(old)));
}

/*
 * The kernel would do this itself only in a VMA with VM_SHARED. No TLB needs a
 * flush, since a stale read-only entry causes only a fault that finds nothing to do.
 */
static int make_writable(pte_t *entry, unsigned long address, void *fault)
{
	struct vm_fault *vmf = fault;
	struct folio *folio = page_folio(vmf->page);
	pte_t pte = vmf->orig_pte;

	folio_set_dirty(folio);
	try_cmpxchg(&entry->pte, &pte.pte, mk_pte(vmf->page, protection_for(vmf->vma, folio)).pte);
	return 0;
}

/* The fault has a reference to the page, so it is not cleaned meanwhile, and a fork has to wait. */
bool vmp_map_make_writable(struct vm_fault *vmf)
{
	if (!vmf->page || !may_write(vmf->vma, page_folio(vmf->page)))
		return false;
	apply_to_page_range(vmf->vma->vm_mm, vmf->address, PAGE_SIZE, make_writable, vmf);
	return true;
}

void vmp_map_dirty_range(struct vm_area_struct *vma, unsigned long start, unsigned long end)
{
	struct vmp_space *space = vma->vm_private_data;
	pgoff_t index, last = linear_page_index(vma, end - 1);
	struct vmp_slot *slot;

	/* This takes the VMA's own lock, on the kernels that have one. */
	vm_flags_set(vma, 0);

	mutex_lock(&space->region->lock);
	vmp_for_each_slot(slot, space, index, linear_page_index(vma, start), last) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (frame && folio_mapped(frame->folio))
			folio_set_dirty(frame->folio);
		if (need_resched())
			vmp_region_cond_resched(space->region);
	}
	mutex_unlock(&space->region->lock);
}
