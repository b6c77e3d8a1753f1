/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compressed store. It holds copies of pages, and counts the RAM that they
 * and the module's metadata take. Each service has a part of its own. The owner
 * of a struct vmp_copy serializes the calls on that copy.
 */
#ifndef VMP_STORE_STORE_H
#define VMP_STORE_STORE_H

#include <linux/atomic.h>
#include <linux/types.h>

#include "base/status.h"
#include "store/cluster.h"
#include "store/compressor.h"
#include "store/packer.h"

/**
 * struct vmp_store - one service's part of the store, which needs no lock
 * @limit: the most vmp_store_bytes() that storing a page may cause, or 0 for no limit
 * @metadata_bytes: its share of the module's own allocations
 * @overflow_pages: its pages in overflow
 * @dropped_members: the pages that have been dropped, but still take room in its clusters
 * @packer: its objects
 */
struct vmp_store {
	long limit;
	atomic_long_t metadata_bytes;
	atomic_long_t overflow_pages;
	atomic_long_t dropped_members;
	struct vmp_packer packer;
};

static inline long vmp_store_bytes(const struct vmp_store *store)
{
	return (atomic_long_read(&store->packer.pages) << PAGE_SHIFT) +
	       atomic_long_read(&store->metadata_bytes);
}

/* Returns true if a service's part would be past its limit with @more bytes. */
static inline bool vmp_store_is_past_limit(const struct vmp_store *store, long more)
{
	long limit = READ_ONCE(store->limit);

	return limit && vmp_store_bytes(store) + more > limit;
}

/**
 * enum vmp_copy_kind - where a struct vmp_copy finds the page's contents
 * @VMP_COPY_NONE: There is no copy.
 * @VMP_COPY_FILLED: The page is one word, repeated.
 * @VMP_COPY_OBJECT: They are in an object of the store, or in a page of overflow.
 * @VMP_COPY_COW: A fork has shared the page; see core/cow.h.
 * @VMP_COPY_IN_FRAME: The page is resident.
 *
 * Only a slot of the page map has the last two kinds, and the store never sees them.
 */
enum vmp_copy_kind {
	VMP_COPY_NONE,
	VMP_COPY_FILLED,
	VMP_COPY_OBJECT,
	VMP_COPY_COW,
	VMP_COPY_IN_FRAME,
};

/**
 * enum vmp_copy_age - how far a stored page is on its way into a cluster
 * @VMP_COPY_NEW: It was resident at the last scan of reclaim/recompress.c, or since.
 * @VMP_COPY_OLD: It was stored then, and has been since.
 * @VMP_COPY_DENSE: zstd has been tried on it, and has not made it smaller.
 */
enum vmp_copy_age { VMP_COPY_NEW, VMP_COPY_OLD, VMP_COPY_DENSE };

/**
 * struct vmp_copy - the stored contents of one page
 * @fill: the word of a %VMP_COPY_FILLED page
 * @handle: the object of a %VMP_COPY_OBJECT page
 * @cluster: takes the place of @handle for %VMP_FORM_CLUSTER
 * @cow: what the owners of a %VMP_COPY_COW page have in common
 * @frame: the frame of a %VMP_COPY_IN_FRAME page
 * @length: the length of the object in the packer; PAGE_SIZE if it is not compressed.
 *	A member of a cluster has an equal share of its length.
 * @kind: an &enum vmp_copy_kind
 * @patched: the object ends with a patch; see store/codec/patch.c
 * @age: an &enum vmp_copy_age
 * @form: the &enum vmp_form of a compressed object
 * @member: which page of its cluster it is
 * @overflowed: the object is a page of store/overflow.c, and its handle an index there
 * @in_relative: a %VMP_COPY_COW page was last seen in the frame of a relative
 *
 * The struct is packed because every touched page has one.
 */
struct vmp_copy {
	union {
		unsigned long fill;
		unsigned long handle;
		struct vmp_cluster *cluster;
		struct vmp_cow *cow;
		struct vmp_frame *frame;
	};
	u16 length;
	u8 kind:5;
	u8 patched:1;
	u8 age:2;
	u8 form:3;
	u8 member:3;
	u8 overflowed:1;
	u8 in_relative:1;
} __packed __aligned(4);

static inline bool vmp_copy_takes_ram(const struct vmp_copy *copy)
{
	return copy->length || copy->overflowed;
}

static inline bool vmp_copy_is_in_cluster(const struct vmp_copy *copy)
{
	return copy->form == VMP_FORM_CLUSTER;
}

/* A patch needs its copy decoded, which for a page of words takes nearly as long as encoding. */
static inline bool vmp_copy_may_be_patched(const struct vmp_copy *copy)
{
	return copy->length && copy->length < PAGE_SIZE && copy->form != VMP_FORM_WORDS &&
	       !vmp_copy_is_in_cluster(copy);
}

/**
 * struct vmp_budget - how far one operation may fill the store; see core/budget.c
 * @ceiling: the highest vmp_store_usage() that it may cause
 * @gain: the bytes that its evictions have freed so far, less what their new copies take
 * @full: set at the first refusal, so that no more pages are compressed in vain
 * @store_only: no page may overflow, since the pages keep their frames
 * @overflow_only: every page overflows, since its RAM has to be swappable
 * @insists: any region's pages may overflow, since the fault must not be refused
 * @forces_charge: overflow is charged even to a cgroup that is full
 * @overflow_failed: set once the kernel has had no memory for a page of overflow
 */
struct vmp_budget {
	long ceiling;
	unsigned long gain;
	bool full;
	bool store_only;
	bool overflow_only;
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
 * vmp_store_write() - make a copy of a page, at the cost of the task's active cgroup
 * @store: the service's part of the store
 * @copy: receives the copy
 * @page: the contents, which must not change during the call
 * @budget: how far the store may fill
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK, %VMP_STORE_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_write(struct vmp_store *store, struct vmp_copy *copy, const void *page,
				struct vmp_budget *budget);

/**
 * vmp_store_patch() - bring a stale copy up to date, if its page has changed only a little
 * @store: the service's part of the store
 * @copy: a copy for which vmp_copy_may_be_patched(). On failure it is dropped.
 * @page: the present contents, which must not change during the call
 * @budget: how far the store may fill
 *
 * Context: As for vmp_store_write().
 * Return: true if @copy holds @page.
 */
bool vmp_store_patch(struct vmp_store *store, struct vmp_copy *copy, const void *page,
		     const struct vmp_budget *budget);

/**
 * vmp_store_write_overflow() - make a copy of a page in overflow; see vmp_overflow_write()
 * @store: the service's part of the store
 * @copy: receives the copy
 * @page: the contents
 * @force: charge the task's active cgroup even if that takes it past its limit
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_write_overflow(struct vmp_store *store, struct vmp_copy *copy,
					 const void *page, bool force);

/**
 * vmp_store_write_filled() - make a copy of a page that is one word, repeated
 * @store: the service's part of the store
 * @copy: receives the copy, which takes no RAM in the store
 * @fill: the word
 */
void vmp_store_write_filled(struct vmp_store *store, struct vmp_copy *copy, unsigned long fill);

/**
 * vmp_store_age() - note that a page has stayed stored for another scan
 * @copy: its copy, of any kind
 * @repack_only: only a page whose cluster has lost members may go into a new one
 *
 * Return: true if the page should go into a new cluster.
 */
bool vmp_store_age(struct vmp_copy *copy, bool repack_only);

/**
 * vmp_store_write_cluster() - make new copies of some pages, if a cluster takes less RAM
 * @store: the service's part of the store
 * @encoder: the encoder
 * @old: the pages' copies, which stay in the store
 * @count: how many there are, from 1 to %VMP_CLUSTER_PAGES
 * @new: receives the new copies, at the cost of the task's active cgroup
 *
 * Context: Called without any region->lock. May sleep.
 * Return: 0, -EFBIG if a cluster would take no less, -ENOMEM, or -EIO for a damaged copy.
 */
int vmp_store_write_cluster(struct vmp_store *store, struct vmp_cluster_coder *encoder,
			    const struct vmp_copy *old, unsigned int count, struct vmp_copy *new);

/**
 * vmp_store_read() - restore a page from its copy, which stays in the store
 * @store: the service's part of the store
 * @copy: the copy
 * @page: receives the contents
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK or %VMP_CORRUPT; for a page in overflow also %VMP_NO_MEMORY.
 */
enum vmp_status vmp_store_read(struct vmp_store *store, const struct vmp_copy *copy, void *page);

/**
 * vmp_store_drop() - give up a copy, and free its object
 * @store: the service's part of the store
 * @copy: the copy, which may be %VMP_COPY_NONE, and is afterwards
 */
void vmp_store_drop(struct vmp_store *store, struct vmp_copy *copy);

/**
 * vmp_store_charge_metadata() - count the module's own allocations against store_size
 * @store: the service's part of the store
 * @bytes: how much was allocated; negative for what was freed
 */
void vmp_store_charge_metadata(struct vmp_store *store, long bytes);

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

#endif /* VMP_STORE_STORE_H */
