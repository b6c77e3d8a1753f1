// SPDX-License-Identifier: GPL-2.0
/*
 * A clean page is evicted without being stored again, so a write that nobody
 * notices is lost. The PTE's dirty bit shows only the CPU's writes. A device that
 * mirrors the page tables through HMM may write wherever a PTE is writable, and
 * AF_ALG and 9p write to the pages that they pin, all without leaving a mark.
 *
 * So a page is dirty before it has a writable PTE. Every writer then has to take
 * a write fault on a clean page, in which the kernel marks the folio dirty.
 *
 * ->page_mkwrite() is the usual way to have that, but the kernel forbids long-term
 * pins in mappings that have it, and io_uring and RDMA need those.
 */
#include <linux/pagemap.h>

#include "core/frame.h"
#include "fault/write_protect.h"

/*
 * The kernel makes the PTE from vm_page_prot, and adds write permission for a
 * write fault. It resets vm_page_prot only while faults are locked out, and the
 * faults that run side by side all store the same value.
 */
void vmp_write_protect_if_clean(struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;

	if (!(vma->vm_flags & VM_WRITE))
		return;
	if (folio_test_dirty(page_folio(vmf->page)))
		vmf->flags |= FAULT_FLAG_WRITE;
	else if (pte_write(pfn_pte(0, READ_ONCE(vma->vm_page_prot))))
		WRITE_ONCE(vma->vm_page_prot, vm_get_page_prot(vma->vm_flags & ~VM_SHARED));
}

void vmp_write_protect_end(struct vm_area_struct *vma, unsigned long start, unsigned long end)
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
