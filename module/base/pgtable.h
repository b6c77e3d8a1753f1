/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Access to page tables.
 *
 * The caller holds the i_mmap_rwsem of a VMA that covers the addresses, which
 * keeps munmap() from freeing the tables. MADV_DONTNEED frees those of the last
 * level without that lock, but only after an RCU grace period. The page-table
 * lock is not needed, since the only change that is made to an entry is a
 * compare-and-exchange, and a table that is being freed has no entry left.
 */
#ifndef VMP_BASE_PGTABLE_H
#define VMP_BASE_PGTABLE_H

#include <linux/mm.h>

/**
 * vmp_pte_find() - look up the page-table entry of an address
 * @mm: the address space
 * @address: an address in a mapping of a region, where there are no huge pages
 *
 * Context: Called under rcu_read_lock(), after which the entry may be freed.
 * Return: the entry, or NULL if no page table covers @address.
 */
pte_t *vmp_pte_find(struct mm_struct *mm, unsigned long address);

/*
 * Clears the accessed bit of @entry, which was read as @pte. Returns false, and
 * leaves the bit set, if the MMU or the kernel has changed the entry since.
 */
static inline bool vmp_pte_make_old(pte_t *entry, pte_t pte)
{
	return try_cmpxchg(&entry->pte, &pte.pte, pte_mkold(pte).pte);
}

#endif /* VMP_BASE_PGTABLE_H */
