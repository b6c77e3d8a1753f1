/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compressed store. It holds copies of pages, and counts the RAM that they
 * and the module's metadata take. It has no lock of its own: the owner of a
 * struct vmp_copy serializes the calls on that copy.
 */
#ifndef VMP_STORE_STORE_H
#define VMP_STORE_STORE_H

#include <linux/atomic.h>
#include <linux/types.h>

#include "base/status.h"

struct mem_cgroup;

/**
 * enum vmp_copy_kind - where a struct vmp_copy finds the page's contents
 * @VMP_COPY_NONE: There is no copy.
 * @VMP_COPY_FILLED: The page is one word, repeated.
 * @VMP_COPY_OWN: They are in an object that has one owner.
 * @VMP_COPY_SHARED: They are in an object that a fork has shared.
 * @VMP_COPY_IN_FRAME: The page is resident. Only a slot of the page map has this kind.
 */
enum vmp_copy_kind {
	VMP_COPY_NONE,
	VMP_COPY_FILLED,
	VMP_COPY_OWN,
	VMP_COPY_SHARED,
	VMP_COPY_IN_FRAME,
};

/**
 * struct vmp_copy - the stored contents of one page
 * @fill: the word of a %VMP_COPY_FILLED page
 * @handle: the object of a %VMP_COPY_OWN page
 * @shared: the object of a %VMP_COPY_SHARED page, with its count of owners
 * @frame: the frame of a %VMP_COPY_IN_FRAME page
 * @length: the bytes that the object takes in zsmalloc; PAGE_SIZE if it is not compressed
 * @kind: an &enum vmp_copy_kind
 * @codec: the &enum vmp_codec that compressed the object
 * @overflowed: the object is a page of store/overflow.c, and its handle an index there
 *
 * The struct is packed because every touched page has one.
 */
struct vmp_copy {
	union {
		unsigned long fill;
		unsigned long handle;
		struct vmp_shared *shared;
		struct vmp_frame *frame;
	};
	u16 length;
	u8 kind;
	u8 codec:7;
	u8 overflowed:1;
} __packed __aligned(4);

/**
 * struct vmp_budget - how far one operation may fill the store; see core/budget.c
 * @ceiling: the highest vmp_store_usage() that it may cause
 * @full: set at the first refusal, so that no more pages are compressed in vain
 * @store_only: no page may overflow, since the pages keep their frames
 * @insists: any region's pages may overflow, since the fault must not be refused
 * @forces_charge: overflow is charged even to a cgroup that is full
 * @overflow_failed: set once the kernel has had no memory for a page of overflow
 */
struct vmp_budget {
	long ceiling;
	bool full;
	bool store_only;
	bool insists;
	bool forces_charge;
	bool overflow_failed;
};

/* A test sets this through debugfs, to make so many decompressions fail. */
extern atomic_t vmp_store_restores_to_fail;

/**
 * vmp_store_init() - create the store
 *
 * Return: 0, or a negative errno.
 */
int vmp_store_init(void);

/**
 * vmp_store_exit() - destroy the store, which is empty
 */
void vmp_store_exit(void);

/**
 * vmp_store_write() - make a copy of a page
 * @copy: receives the copy
 * @page: the contents, which must not change during the call
 * @budget: how far the store may fill
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK, %VMP_STORE_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_write(struct vmp_copy *copy, const void *page,
				struct vmp_budget *budget);

/**
 * vmp_store_write_overflow() - make a copy of a page in overflow; see vmp_overflow_write()
 * @copy: receives the copy
 * @page: the contents
 * @memcg: the cgroup to charge
 * @force: charge it even if that takes it past its limit
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_write_overflow(struct vmp_copy *copy, const void *page,
					 struct mem_cgroup *memcg, bool force);

/**
 * vmp_store_write_filled() - make a copy of a page that is one word, repeated
 * @copy: receives the copy, which takes no RAM in the store
 * @fill: the word
 */
void vmp_store_write_filled(struct vmp_copy *copy, unsigned long fill);

/**
 * vmp_store_read() - restore a page from its copy, which stays in the store
 * @copy: the copy
 * @page: receives the contents
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK or %VMP_CORRUPT; for a page in overflow also %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_read(const struct vmp_copy *copy, void *page);

/**
 * vmp_store_share() - give a copy one more owner, without copying the data
 * @copy: the copy, whose kind may change
 * @duplicate: receives the new owner's copy
 * @spare: NULL, or a count of owners to use if @copy needs one, which clears it
 *
 * Context: Does not sleep.
 * Return: false if a count was needed, and no memory could be had without waiting.
 */
bool vmp_store_share(struct vmp_copy *copy, struct vmp_copy *duplicate, struct vmp_shared **spare);

/**
 * vmp_store_alloc_shared() - wait for the memory that vmp_store_share() lacked
 *
 * Context: Called without any region->lock.
 * Return: a spare count of owners, for kfree() if it is not used; or NULL.
 */
struct vmp_shared *vmp_store_alloc_shared(void);

/**
 * vmp_store_has_other_owners() - tell whether a copy's object is still shared
 * @copy: the copy
 *
 * Return: true if the object would outlive vmp_store_drop() of @copy.
 */
bool vmp_store_has_other_owners(const struct vmp_copy *copy);

/**
 * vmp_store_drop() - give up a copy, and free its object if this was the last owner
 * @copy: the copy, which may be %VMP_COPY_NONE, and is afterwards
 */
void vmp_store_drop(struct vmp_copy *copy);

/**
 * vmp_store_charge_metadata() - count the module's own allocations against store_size
 * @bytes: how much was allocated; negative for what was freed
 */
void vmp_store_charge_metadata(long bytes);

/**
 * vmp_store_metadata_bytes() - sum the metadata over all CPUs
 *
 * Return: the exact figure, which is too slow to get in a fault.
 */
unsigned long vmp_store_metadata_bytes(void);

/**
 * vmp_store_usage() - estimate the RAM that counts against store_size
 *
 * Return: the bytes of data and metadata, to within a few KiB for each CPU.
 */
long vmp_store_usage(void);

/**
 * vmp_store_compact() - give the RAM of the store's unused parts back to the kernel
 *
 * Context: May sleep.
 */
void vmp_store_compact(void);

/**
 * vmp_store_compact_if_sparse() - compact the store if much of its RAM is unused
 */
void vmp_store_compact_if_sparse(void);

#endif /* VMP_STORE_STORE_H */
