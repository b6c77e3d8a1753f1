/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the module needs of a kernel, and stand-ins for what older kernels lack.
 * Kbuild includes this file first in every source outside policy/, so that
 * those can be written as for the newest kernel. No file outside this folder
 * asks which kernel or architecture it is built for.
 */
#ifndef VMP_COMPAT_COMPAT_H
#define VMP_COMPAT_COMPAT_H

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/version.h>

#include "version.h"

#if LINUX_VERSION_CODE < KERNEL_VERSION(VMP_OLDEST_KERNEL_MAJOR, VMP_OLDEST_KERNEL_MINOR, 0)
#error "vmpolicy needs a newer kernel; module/version.h names the oldest that it supports"
#endif
/*
 * The module depends on behaviour that no probe can see, such as the order in
 * which fork() and mremap() call a VMA's operations. A newer kernel can change
 * that, and the module would still build, and then lose data.
 */
#if LINUX_VERSION_CODE > KERNEL_VERSION(VMP_NEWEST_KERNEL_MAJOR, VMP_NEWEST_KERNEL_MINOR, 255) && \
	!defined(VMPOLICY_UNTESTED_KERNEL)
#error "vmpolicy has not been tested on a kernel this new, and could lose data on it"
#error "to build it all the same, give make VMPOLICY_UNTESTED_KERNEL=1"
#endif
#if !defined(CONFIG_X86_64) && !defined(CONFIG_ARM64)
#error "vmpolicy needs CONFIG_X86_64 or CONFIG_ARM64"
#endif
#ifdef CONFIG_ARM64_64K_PAGES
#error "vmpolicy needs pages of 4 or 16 KiB, since it keeps a stored page's length in 16 bits"
#endif
#if !IS_ENABLED(CONFIG_CRYPTO_LZ4) && !IS_ENABLED(CONFIG_CRYPTO_ZSTD) && \
	!IS_ENABLED(CONFIG_CRYPTO_LZO)
#error "vmpolicy needs CONFIG_CRYPTO_LZ4, CONFIG_CRYPTO_ZSTD or CONFIG_CRYPTO_LZO"
#endif
#ifndef CONFIG_MMU_NOTIFIER
#error "vmpolicy needs CONFIG_MMU_NOTIFIER, which CONFIG_KVM and others select"
#endif
#if !defined(CONFIG_STACKTRACE) || !defined(CONFIG_KALLSYMS)
#error "vmpolicy needs CONFIG_STACKTRACE and CONFIG_KALLSYMS, to follow io_uring's madvise"
#endif
/* From 6.12 on, only that option's mark shows which VMAs MAP_FIXED is replacing. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0) && !defined(CONFIG_PER_VMA_LOCK)
#error "vmpolicy needs CONFIG_PER_VMA_LOCK, which comes with CONFIG_SMP"
#endif
#if !defined(CONFIG_PROC_FS) || !defined(CONFIG_TMPFS)
#error "vmpolicy needs CONFIG_PROC_FS and CONFIG_TMPFS"
#endif
#if !defined(CONFIG_NET) && !defined(CONFIG_IO_URING)
#error "vmpolicy needs CONFIG_NET or CONFIG_IO_URING, for the count of a user's locked pages"
#endif

#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/mman.h>
#include <linux/mmu_notifier.h>
#include <linux/sched/coredump.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/swap.h>

#ifdef HAVE_FOLIO_BATCH_H
#include <linux/folio_batch.h>
#else
#include <linux/pagevec.h>
#endif

#ifdef HAVE_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifndef VM_SEALED
#define VM_SEALED		VM_NONE
#endif

/* No call can get far with this advice on a kernel that lacks it. */
#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#endif

/* The flags for a shmem file whose size counts against the commit limit, or only its pages. */
#ifdef HAVE_SHMEM_VM_FLAGS
#define VMP_SHMEM_ACCOUNTED	0
#define VMP_SHMEM_NORESERVE	VM_NORESERVE
#else
#define VMP_SHMEM_ACCOUNTED	((vma_flags_t){})
#define VMP_SHMEM_NORESERVE	mk_vma_flags(VMA_NORESERVE_BIT)
#endif

/* Returns true if a VMA that is still in its process's tree is being unmapped. */
static inline bool vmp_vma_is_detached(struct vm_area_struct *vma)
{
#if defined(HAVE_VMA_DETACHED)
	return vma->detached;
#elif defined(CONFIG_PER_VMA_LOCK)
	return !refcount_read(&vma->vm_refcnt);
#else
	return false;
#endif
}

/*
 * Returns false for the MMU_NOTIFY_UNMAP that older kernels also raise when a
 * hugetlbfs file is truncated, from any task and without mmap_lock.
 */
static inline bool vmp_unmap_holds_mmap_lock(const struct mmu_notifier_range *range)
{
#ifdef HAVE_NOTIFIER_RANGE_VMA
	return !(range->vma->vm_flags & VM_HUGETLB) ||
	       !range_in_vma(range->vma, range->start, range->end);
#else
	return true;
#endif
}

/* This is add_mm_counter() without its tracepoint, which is not exported. */
static inline void vmp_mm_count(struct mm_struct *mm, int member, long pages)
{
#ifdef HAVE_RSS_STAT_ATOMIC
	atomic_long_add(pages, &mm->rss_stat.count[member]);
#else
	percpu_counter_add(&mm->rss_stat[member], pages);
#endif
}

/* Tests the process's coredump_filter. Newer kernels wrap these flags in a struct. */
static inline bool vmp_mm_dumps_private_memory(const struct mm_struct *mm)
{
	return test_bit(MMF_DUMP_ANON_PRIVATE, (const unsigned long *)&mm->flags);
}

#ifndef HAVE_GET_FILE_ACTIVE
static inline struct file *get_file_active(struct file **file)
{
	return get_file_rcu(*file) ? *file : NULL;
}
#endif

#ifndef HAVE_VM_FLAGS_SET
static inline void vm_flags_set(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags |= flags;
}

static inline void vm_flags_init(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags = flags;
}
#endif

/*
 * The flags that make the kernel ask ->page_mkwrite() before a write to a private
 * mapping, where it would otherwise copy the page. Before 6.2 that takes VM_SHARED.
 * From 6.5 on, that flag and that operation together forbid long-term pins, which
 * io_uring and RDMA need.
 */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define VMP_VM_PRIVATE	(VM_MAYSHARE | VM_SHARED)
#else
#define VMP_VM_PRIVATE	VM_MAYSHARE
#endif

#ifndef HAVE_RELEASE_FAULT_LOCK
static inline void release_fault_lock(struct vm_fault *vmf)
{
	mmap_read_unlock(vmf->vma->vm_mm);
}
#endif

/* Where this is still there, folio_mapcount() may not be exported. A frame is a single page. */
#ifdef HAVE_PAGE_MAPCOUNT
#define folio_mapcount(folio)	page_mapcount(&(folio)->page)
#endif

/* The kernel asserts that the two structs have the same layout. */
#ifdef HAVE_PAGEVEC
#define __folio_batch_release(batch)	__pagevec_release((struct pagevec *)(batch))
#endif

#ifndef HAVE_LIST_LRU_ADD_OBJ
#define list_lru_add_obj	list_lru_add
#define list_lru_del_obj	list_lru_del
#endif

#ifndef HAVE_ACCOUNT_RECLAIMED_PAGES
static inline void mm_account_reclaimed_pages(unsigned long pages)
{
	if (current->reclaim_state)
		current->reclaim_state->reclaimed_slab += pages;
}
#endif

#ifndef HAVE_SHRINKER_ALLOC

static inline struct shrinker *vmp_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = kmemdup(model, sizeof(*model), GFP_KERNEL);

	if (shrinker && register_shrinker(shrinker, "%s", name)) {
		kfree(shrinker);
		return NULL;
	}
	return shrinker;
}

static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}

#else

static inline struct shrinker *vmp_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = shrinker_alloc(model->flags, "%s", name);

	if (shrinker) {
		shrinker->count_objects = model->count_objects;
		shrinker->scan_objects = model->scan_objects;
		shrinker->seeks = model->seeks;
		shrinker_register(shrinker);
	}
	return shrinker;
}

#endif

#endif /* VMP_COMPAT_COMPAT_H */
