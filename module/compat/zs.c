// SPDX-License-Identifier: GPL-2.0
/*
 * zsmalloc may be a module, and insmod loads no dependencies. So its functions
 * are requested at run time, not linked.
 */
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/zsmalloc.h>

#include "compat/zs.h"

/* The caller holds a compressor's lock, so GFP_NOFS must keep the module's shrinker out. */
#define GFP_OBJECT	(GFP_NOFS | __GFP_NORETRY | __GFP_NOWARN | __GFP_MOVABLE)

static struct {
	typeof(&zs_create_pool) create_pool;
	typeof(&zs_destroy_pool) destroy_pool;
	typeof(&zs_malloc) malloc;
	typeof(&zs_free) free;
	typeof(&zs_huge_class_size) huge_class_size;
	typeof(&zs_get_total_pages) get_total_pages;
	typeof(&zs_compact) compact;
#ifdef HAVE_ZS_MAP_OBJECT
	typeof(&zs_map_object) map_object;
	typeof(&zs_unmap_object) unmap_object;
#else
	typeof(&zs_obj_write) obj_write;
	typeof(&zs_obj_read_begin) obj_read_begin;
	typeof(&zs_obj_read_end) obj_read_end;
#endif
} zs __read_mostly;

static struct zs_pool *pool __read_mostly;
static unsigned int huge_length __read_mostly;

/* The module reference taken for zs_create_pool keeps the other functions loaded too. */
#define resolve_symbol(name) ({			\
	zs.name = symbol_get(zs_##name);	\
	if (zs.name)				\
		symbol_put(zs_##name);		\
	zs.name;				\
})

#ifdef HAVE_ZS_MAP_OBJECT

static bool resolve_accessors(void)
{
	return resolve_symbol(map_object) && resolve_symbol(unmap_object);
}

static void write_object(unsigned long handle, const void *data, unsigned int length)
{
	memcpy(zs.map_object(pool, handle, ZS_MM_WO), data, length);
	zs.unmap_object(pool, handle);
}

const void *vmp_zs_read_begin(unsigned long handle, unsigned int length, void *buffer)
{
	return zs.map_object(pool, handle, ZS_MM_RO);
}

void vmp_zs_read_end(unsigned long handle, unsigned int length, const void *data)
{
	zs.unmap_object(pool, handle);
}

#else

static bool resolve_accessors(void)
{
	return resolve_symbol(obj_write) && resolve_symbol(obj_read_begin) &&
	       resolve_symbol(obj_read_end);
}

static void write_object(unsigned long handle, const void *data, unsigned int length)
{
	zs.obj_write(pool, handle, (void *)data, length);
}

const void *vmp_zs_read_begin(unsigned long handle, unsigned int length, void *buffer)
{
#ifdef HAVE_ZS_READ_LENGTH
	return zs.obj_read_begin(pool, handle, length, buffer);
#else
	return zs.obj_read_begin(pool, handle, buffer);
#endif
}

void vmp_zs_read_end(unsigned long handle, unsigned int length, const void *data)
{
#ifdef HAVE_ZS_READ_LENGTH
	zs.obj_read_end(pool, handle, length, (void *)data);
#else
	zs.obj_read_end(pool, handle, (void *)data);
#endif
}

#endif

int vmp_zs_init(void)
{
	zs.create_pool = try_then_request_module(symbol_get(zs_create_pool), "zsmalloc");
	if (!zs.create_pool) {
		pr_err("cannot load zsmalloc; are this kernel's modules installed?\n");
		return -ENOENT;
	}
	if (resolve_symbol(destroy_pool) && resolve_symbol(malloc) && resolve_symbol(free) &&
	    resolve_symbol(huge_class_size) && resolve_symbol(get_total_pages) &&
	    resolve_symbol(compact) && resolve_accessors())
		pool = zs.create_pool(KBUILD_MODNAME);
	if (!pool) {
		pr_err("cannot create a zsmalloc pool\n");
		symbol_put(zs_create_pool);
		return -ENOMEM;
	}
	huge_length = zs.huge_class_size(pool);
	return 0;
}

void vmp_zs_exit(void)
{
	zs.destroy_pool(pool);
	symbol_put(zs_create_pool);
}

unsigned long vmp_zs_write(const void *data, unsigned int length)
{
#ifdef HAVE_ZS_MALLOC_NODE
	unsigned long handle = zs.malloc(pool, length, GFP_OBJECT, NUMA_NO_NODE);
#else
	unsigned long handle = zs.malloc(pool, length, GFP_OBJECT);
#endif

	if (IS_ERR_VALUE(handle))
		return 0;
	write_object(handle, data, length);
	return handle;
}

void vmp_zs_free(unsigned long handle)
{
	zs.free(pool, handle);
}

unsigned int vmp_zs_huge_length(void)
{
	return huge_length;
}

unsigned long vmp_zs_bytes(void)
{
	return zs.get_total_pages(pool) << PAGE_SHIFT;
}

void vmp_zs_compact(void)
{
	zs.compact(pool);
}
