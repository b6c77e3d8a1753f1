// SPDX-License-Identifier: GPL-2.0
#include "base/pgtable.h"

/* Returns NULL if no page directory covers @address. */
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

/* Returns NULL if @entry is NULL, or does not point to a page table. */
static pte_t *pte_under(pmd_t *entry, unsigned long address)
{
	pmd_t pmd = entry ? READ_ONCE(*entry) : __pmd(0);

	return pmd_present(pmd) ? pte_offset_kernel(&pmd, address) : NULL;
}

pte_t *vmp_pte_find(struct mm_struct *mm, unsigned long address)
{
	RCU_LOCKDEP_WARN(!rcu_read_lock_held(), "a page table is looked up outside RCU");
	return pte_under(find_pmd(mm, address), address);
}

void vmp_pte_range_make_old(struct mm_struct *mm, unsigned long address, unsigned long end)
{
	for (unsigned long next; address < end; address = next) {
		pmd_t *pmd = find_pmd(mm, address);
		pte_t *entry;

		next = pmd ? pmd_addr_end(address, end) : pud_addr_end(address, end);
		rcu_read_lock();
		entry = pte_under(pmd, address);
		for (; entry && address < next; address += PAGE_SIZE, entry++) {
			pte_t pte = ptep_get(entry);

			if (pte_present(pte) && pte_young(pte))
				vmp_pte_make_old(entry, pte);
		}
		rcu_read_unlock();
		cond_resched();
	}
}
