// SPDX-License-Identifier: GPL-2.0
#include "base/pgtable.h"

pte_t *vmp_pte_find(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;
	pmd_t pmd;

	RCU_LOCKDEP_WARN(!rcu_read_lock_held(), "a page table is looked up outside RCU");
	if (pgd_none(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	if (p4d_none(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, address);
	if (pud_none(READ_ONCE(*pud)))
		return NULL;
	pmd = READ_ONCE(*pmd_offset(pud, address));
	return pmd_present(pmd) ? pte_offset_kernel(&pmd, address) : NULL;
}
