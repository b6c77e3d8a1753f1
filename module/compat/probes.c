// SPDX-License-Identifier: GPL-2.0
/*
 * Tests for the kernel interfaces that differ between versions. Kbuild compiles
 * each section by itself, and defines HAVE_NAME if the section PROBE_NAME builds.
 * Unlike a test of the version, this also finds what a distribution has backported.
 *
 * A section must fail with an error, since warnings are not counted.
 */

#ifdef PROBE_VM_FLAGS_SET
#include <linux/mm.h>

typeof(&vm_flags_set) probe;
#endif

#ifdef PROBE_RELEASE_FAULT_LOCK
#include <linux/mm.h>

typeof(&release_fault_lock) probe;
#endif

#ifdef PROBE_VMA_DETACHED
#include <linux/mm.h>

typeof_member(struct vm_area_struct, detached) probe;
#endif

#ifdef PROBE_NOTIFIER_RANGE_VMA
#include <linux/mmu_notifier.h>

typeof_member(struct mmu_notifier_range, vma) probe;
#endif

#ifdef PROBE_GET_FILE_ACTIVE
#include <linux/fs.h>

typeof(&get_file_active) probe;
#endif

#ifdef PROBE_SHMEM_VM_FLAGS
#include <linux/shmem_fs.h>

typeof(shmem_file_setup(NULL, 0, 0UL)) probe;
#endif

#ifdef PROBE_PAGE_MAPCOUNT
#include <linux/mm.h>

typeof(&page_mapcount) probe;
#endif

#ifdef PROBE_RSS_STAT_ATOMIC
#include <linux/mm.h>
typeof_member(struct mm_struct, rss_stat.count) probe;
#endif

#ifdef PROBE_SHRINKER_ALLOC
#include <linux/mm.h>

typeof(&shrinker_alloc) probe;
#endif

#ifdef PROBE_LIST_LRU_ADD_OBJ
#include <linux/list_lru.h>
typeof(&list_lru_add_obj) probe;
#endif

#ifdef PROBE_ACCOUNT_RECLAIMED_PAGES
#include <linux/swap.h>
typeof(&mm_account_reclaimed_pages) probe;
#endif

#ifdef PROBE_UNALIGNED_H
#include <linux/unaligned.h>
#endif

#ifdef PROBE_FOLIO_BATCH_H
#include <linux/folio_batch.h>
#endif

#ifdef PROBE_PAGEVEC
#include <linux/pagevec.h>

typeof(&__pagevec_release) probe;
#endif

#ifdef PROBE_CRYPTO_COMP
#include <linux/crypto.h>

typeof(&crypto_comp_compress) probe;
#endif
