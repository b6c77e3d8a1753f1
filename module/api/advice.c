// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "api/advice.h"
#include "fault/pin.h"
#include "fault/readahead.h"
#include "reclaim/pageout.h"
#include "vma/discard.h"
#include "vma/mapping.h"

static int advise_space(struct vmp_space *space, pgoff_t first, pgoff_t last, unsigned int advice)
{
	int err = 0;

	if (advice == VMPOLICY_ADVISE_DISCARD) {
		vmp_discard_range(space, first, last);
		return 0;
	}

	mutex_lock(&space->region->lock);
	switch (advice) {
	case VMPOLICY_ADVISE_WILLNEED:
		err = vmp_status_to_errno(vmp_read_range(space, first, last));
		break;
	case VMPOLICY_ADVISE_PAGEOUT:
		err = vmp_status_to_errno(vmp_pageout_range(space, first, last));
		break;
	case VMPOLICY_ADVISE_PIN:
		err = vmp_pin_range(space, first, last);
		break;
	case VMPOLICY_ADVISE_UNPIN:
		vmp_unpin_range(space, first, last);
		break;
	default:
		vmp_hint_set(space, first, last, advice);
	}
	mutex_unlock(&space->region->lock);
	return err;
}

int vmp_advice_check_range(u64 address, u64 length, unsigned long *start, unsigned long *end)
{
	*start = untagged_addr(address);
	if (!PAGE_ALIGNED(address) || length > LONG_MAX ||
	    check_add_overflow(*start, (unsigned long)PAGE_ALIGN(length), end))
		return -EINVAL;
	return 0;
}

/* The whole range is checked first, so that a bad one changes nothing. */
static int check_mappings(unsigned long address, unsigned long end, unsigned int advice)
{
	while (address < end) {
		struct vm_area_struct *vma = vma_lookup(current->mm, address);

		if (!vmp_mapping_space(vma))
			return -ENOMEM;
		if (advice == VMPOLICY_ADVISE_DISCARD && !(vma->vm_flags & VM_MAYWRITE))
			return -EACCES;
		if (advice == VMPOLICY_ADVISE_DISCARD && vmp_discard_is_sealed(vma))
			return -EPERM;
		address = vma->vm_end;
	}
	return 0;
}

int vmp_advise(const struct vmpolicy_advise *request)
{
	unsigned long address, end;
	int err = vmp_advice_check_range(request->address, request->length, &address, &end);

	if (err || request->advice > VMPOLICY_ADVISE_UNPIN || request->flags || request->reserved)
		return -EINVAL;
	if (mmap_read_lock_killable(current->mm))
		return -EINTR;

	err = check_mappings(address, end, request->advice);
	/* Private mappings may be longer than that, so the length alone is no fault. */
	if (err == -ENOMEM && request->length > VMPOLICY_MAX_BYTES)
		err = -EINVAL;
	while (!err && address < end) {
		struct vm_area_struct *vma = vma_lookup(current->mm, address);
		unsigned long next = min(end, vma->vm_end);

		err = advise_space(vmp_mapping_space(vma), linear_page_index(vma, address),
				   linear_page_index(vma, next - 1), request->advice);
		address = next;
	}
	mmap_read_unlock(current->mm);
	return err;
}
