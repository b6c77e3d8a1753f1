// SPDX-License-Identifier: GPL-2.0
#include <linux/mm.h>
#include <linux/slab.h>

#include "store/packer.h"

/* The caller holds a compressor's lock, under which a cgroup must not make it sleep. */
#define GFP_PACKER	(GFP_NOWAIT | __GFP_NOWARN)

/* An object is aligned to a step, so its header lies in one page. Its data may lie in two. */
struct object {
	struct object **handle;
	u8 data[];
};

static struct kmem_cache *handle_cache;
static atomic_long_t all_pages;

int vmp_packers_init(void)
{
	handle_cache = kmem_cache_create("vmpolicy_handle", VMP_PACKER_HANDLE_BYTES, 0, 0, NULL);
	return handle_cache ? 0 : -ENOMEM;
}

void vmp_packers_exit(void)
{
	WARN_ON(vmp_packers_bytes());
	kmem_cache_destroy(handle_cache);
}

unsigned long vmp_packers_bytes(void)
{
	return atomic_long_read(&all_pages) << PAGE_SHIFT;
}

void vmp_packer_init(struct vmp_packer *packer)
{
	for (int i = 0; i < VMP_PACKER_CLASSES; i++) {
		spin_lock_init(&packer->classes[i].lock);
		INIT_LIST_HEAD(&packer->classes[i].folios);
	}
}

static struct folio *alloc_folio_for(struct vmp_packer *packer)
{
	struct folio *folio = folio_alloc(GFP_PACKER | __GFP_ACCOUNT, 0);

	if (folio) {
		atomic_long_inc(&packer->pages);
		atomic_long_inc(&all_pages);
	}
	return folio;
}

bool vmp_packer_wait_for_memory(void)
{
	struct folio *folio = folio_alloc(GFP_KERNEL_ACCOUNT | __GFP_NORETRY | __GFP_NOWARN, 0);

	if (folio)
		folio_put(folio);
	return folio;
}

static void free_folio_of(struct vmp_packer *packer, struct folio *folio)
{
	if (!folio)
		return;
	atomic_long_dec(&packer->pages);
	atomic_long_dec(&all_pages);
	folio_put(folio);
}

static unsigned int size_for(unsigned int length)
{
	return round_up(sizeof(struct object) + length, VMP_PACKER_STEP);
}

static struct vmp_size_class *class_for(struct vmp_packer *packer, unsigned int length)
{
	return &packer->classes[size_for(length) / VMP_PACKER_STEP - 1];
}

static unsigned int left_in_page(const void *at, unsigned int length)
{
	return min_t(unsigned int, length, PAGE_SIZE - offset_in_page(at));
}

static void *next_page_after(const void *at)
{
	return folio_address(list_next_entry(virt_to_folio(at), lru));
}

static void copy_in(void *to, const void *data, unsigned int length)
{
	unsigned int first = left_in_page(to, length);

	memcpy(to, data, first);
	if (first < length)
		memcpy(next_page_after(to), data + first, length - first);
}

static void copy_out(void *data, const void *from, unsigned int length)
{
	unsigned int first = left_in_page(from, length);

	memcpy(data, from, first);
	if (first < length)
		memcpy(data + first, next_page_after(from), length - first);
}

static void move_object(void *to, const void *from, unsigned int size)
{
	while (size) {
		unsigned int part = left_in_page(to, left_in_page(from, size));

		memcpy(to, from, part);
		size -= part;
		if (size) {
			to = PAGE_ALIGNED(to + part) ? next_page_after(to) : to + part;
			from = PAGE_ALIGNED(from + part) ? next_page_after(from) : from + part;
		}
	}
}

static struct folio *last_folio(struct vmp_size_class *class)
{
	return list_last_entry(&class->folios, struct folio, lru);
}

static struct object *last_object(struct vmp_size_class *class, unsigned int size)
{
	int offset = PAGE_SIZE - class->unused - size;

	if (offset >= 0)
		return folio_address(last_folio(class)) + offset;
	return folio_address(list_prev_entry(last_folio(class), lru)) + PAGE_SIZE + offset;
}

static unsigned long write_whole_page(struct vmp_packer *packer, const void *data)
{
	struct folio *folio = alloc_folio_for(packer);

	if (folio)
		memcpy(folio_address(folio), data, PAGE_SIZE);
	return (unsigned long)folio;
}

unsigned long vmp_packer_write(struct vmp_packer *packer, const void *data, unsigned int length)
{
	unsigned int size = size_for(length);
	struct vmp_size_class *class;
	struct folio *spare = NULL;
	struct object **handle;

	if (length == PAGE_SIZE)
		return write_whole_page(packer, data);
	handle = kmem_cache_alloc(handle_cache, GFP_PACKER);
	if (!handle)
		return 0;

	class = class_for(packer, length);
	spin_lock(&class->lock);
	if (class->unused < size) {
		spin_unlock(&class->lock);
		spare = alloc_folio_for(packer);
		if (!spare) {
			kmem_cache_free(handle_cache, handle);
			return 0;
		}
		spin_lock(&class->lock);
	}
	if (class->unused < size) {
		list_add_tail(&spare->lru, &class->folios);
		class->unused += PAGE_SIZE;
		spare = NULL;
	}
	class->unused -= size;
	*handle = last_object(class, size);
	(*handle)->handle = handle;
	copy_in((*handle)->data, data, length);
	spin_unlock(&class->lock);

	free_folio_of(packer, spare);
	return (unsigned long)handle;
}

void vmp_packer_read(struct vmp_packer *packer, unsigned long handle, void *data,
		     unsigned int length)
{
	struct vmp_size_class *class;

	if (length == PAGE_SIZE) {
		memcpy(data, folio_address((struct folio *)handle), PAGE_SIZE);
		return;
	}
	class = class_for(packer, length);
	spin_lock(&class->lock);
	copy_out(data, (*(struct object **)handle)->data, length);
	spin_unlock(&class->lock);
}

void vmp_packer_free(struct vmp_packer *packer, unsigned long handle, unsigned int length)
{
	unsigned int size = size_for(length);
	struct vmp_size_class *class;
	struct folio *emptied = NULL;
	struct object *gap, *last;

	if (length == PAGE_SIZE) {
		free_folio_of(packer, (struct folio *)handle);
		return;
	}
	class = class_for(packer, length);
	spin_lock(&class->lock);
	gap = *(struct object **)handle;
	last = last_object(class, size);
	if (last != gap) {
		move_object(gap, last, size);
		*gap->handle = gap;
	}
	class->unused += size;
	if (class->unused >= PAGE_SIZE) {
		emptied = last_folio(class);
		list_del(&emptied->lru);
		class->unused -= PAGE_SIZE;
	}
	spin_unlock(&class->lock);

	free_folio_of(packer, emptied);
	kmem_cache_free(handle_cache, (void *)handle);
}
