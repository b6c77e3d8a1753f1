/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the module needs of a kernel, and every difference between versions.
 * Kbuild includes this file first in every source outside policy/, so that
 * those can be written as for the newest kernel.
 */
#ifndef VMP_BASE_COMPAT_H
#define VMP_BASE_COMPAT_H

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/version.h>

/*
 * Private mappings depend on the order in which fork() and mremap() call a VMA's
 * operations. That order has been checked in the source of these versions only.
 */
#if LINUX_VERSION_CODE >> 8 != KERNEL_VERSION(6, 1, 0) >> 8 && \
	LINUX_VERSION_CODE >> 8 != KERNEL_VERSION(6, 12, 0) >> 8
#error "vmpolicy supports Linux 6.1 and 6.12 only"
#endif
#ifndef CONFIG_X86_64
#error "vmpolicy needs CONFIG_X86_64"
#endif
#if !IS_ENABLED(CONFIG_ZSMALLOC)
#error "vmpolicy needs CONFIG_ZSMALLOC"
#endif
#if !IS_ENABLED(CONFIG_CRYPTO_LZ4) && !IS_ENABLED(CONFIG_CRYPTO_ZSTD) && \
	!IS_ENABLED(CONFIG_CRYPTO_LZO)
#error "vmpolicy needs CONFIG_CRYPTO_LZ4, CONFIG_CRYPTO_ZSTD or CONFIG_CRYPTO_LZO"
#endif
#ifndef CONFIG_PROC_FS
#error "vmpolicy needs CONFIG_PROC_FS"
#endif
#if !defined(CONFIG_NET) && !defined(CONFIG_IO_URING)
#error "vmpolicy needs CONFIG_NET or CONFIG_IO_URING, for the count of a user's locked pages"
#endif

#include <linux/mm.h>
#include <linux/shrinker.h>
#include <linux/slab.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)

static inline void vm_flags_set(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags |= flags;
}

/* folio_mapcount() is not exported, but a frame is always a single page. */
#define folio_mapcount(folio)	page_mapcount(&(folio)->page)

static inline void release_fault_lock(struct vm_fault *vmf)
{
	mmap_read_unlock(vmf->vma->vm_mm);
}

static inline struct shrinker *vmp_shrinker_create(const struct shrinker *model)
{
	struct shrinker *shrinker = kmemdup(model, sizeof(*model), GFP_KERNEL);

	if (shrinker && register_shrinker(shrinker, KBUILD_MODNAME)) {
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

static inline struct shrinker *vmp_shrinker_create(const struct shrinker *model)
{
	struct shrinker *shrinker = shrinker_alloc(0, KBUILD_MODNAME);

	if (shrinker) {
		shrinker->count_objects = model->count_objects;
		shrinker->scan_objects = model->scan_objects;
		shrinker->seeks = model->seeks;
		shrinker_register(shrinker);
	}
	return shrinker;
}

#endif

#endif /* VMP_BASE_COMPAT_H */
