// SPDX-License-Identifier: GPL-2.0
/*
 * Only a busy frame keeps faults, forks and discards away from a page while region->lock is
 * dropped. So each page is bound to a frame while its copy is replaced. Those frames are
 * never filled or mapped. They are not the pool's, so no page has to make way for them.
 */
#include <linux/pagemap.h>
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/busy.h"
#include "core/cow.h"
#include "core/region_list.h"
#include "reclaim/recompress.h"

/* A cluster's frames are busy while the search for its members goes on, so that is kept short. */
#define SLOTS_PER_CLUSTER	2048

/**
 * struct recompressor - what it takes to make clusters
 * @encoder: the encoder
 * @frames: the frames, of which the first @count are bound and busy
 * @count: the members so far
 */
struct recompressor {
	struct vmp_cluster_coder encoder;
	struct vmp_frame frames[VMP_CLUSTER_PAGES];
	unsigned int count;
};

/* One region at a time recompresses, which bounds both the RAM and the CPU time that it takes. */
static DEFINE_MUTEX(recompress_lock);
static bool kernel_lacks_zstd;

static void free_recompressor(struct recompressor *recompressor)
{
	if (!recompressor)
		return;
	for (int i = 0; i < VMP_CLUSTER_PAGES && recompressor->frames[i].folio; i++)
		folio_put(recompressor->frames[i].folio);
	vmp_cluster_coder_destroy(&recompressor->encoder);
	kfree(recompressor);
}

static struct recompressor *alloc_recompressor(void)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN;
	struct recompressor *recompressor = kzalloc(sizeof(*recompressor), gfp);
	int err = recompressor ? vmp_cluster_encoder_init(&recompressor->encoder) : -ENOMEM;

	for (int i = 0; i < VMP_CLUSTER_PAGES && !err; i++) {
		struct vmp_frame *frame = &recompressor->frames[i];

		INIT_LIST_HEAD(&frame->copy_link);
		frame->folio = folio_alloc(gfp, 0);
		err = frame->folio ? 0 : -ENOMEM;
	}
	if (!err)
		return recompressor;
	WRITE_ONCE(kernel_lacks_zstd, err == -ENOENT);
	free_recompressor(recompressor);
	return NULL;
}

static bool age_page(struct vmp_region *region, struct vmp_slot *slot, bool repack_only)
{
	if (vmp_slot_cow(slot))
		return vmp_cow_age_copy(region->service, vmp_slot_cow(slot), repack_only);
	return vmp_store_age(&slot->copy, repack_only);
}

static void release_page(struct vmp_frame *frame)
{
	vmp_frame_clear_busy(frame);
	if (vmp_frame_cow(frame)) {
		vmp_cow_unbind(frame, false);
		folio_unlock(frame->folio);
	} else {
		vmp_frame_unbind(frame);
	}
}

static void add_member(struct recompressor *recompressor, struct vmp_space *space, pgoff_t index,
		       struct vmp_slot *slot)
{
	struct vmp_frame *frame = &recompressor->frames[recompressor->count];
	const struct vmp_copy *copy = &frame->copy;

	if (vmp_slot_cow(slot) && !vmp_cow_hold(frame, space, index, slot, VMP_COW_STORED))
		return;
	vmp_frame_bind(frame, space, index, slot);
	vmp_frame_set_busy(frame);
	/* A relative may have stored a shared page anew since it was found. */
	if (copy->kind == VMP_COPY_OBJECT && !copy->overflowed)
		recompressor->count++;
	else
		release_page(frame);
}

/* Returns false if there was no memory for the cluster. */
static bool replace_copies(struct vmp_region *region, struct recompressor *recompressor)
{
	struct vmp_copy old[VMP_CLUSTER_PAGES], new[VMP_CLUSTER_PAGES];
	struct vmp_charge_scope scope = vmp_charge_scope_begin(region);
	unsigned int count = recompressor->count;
	int err;

	for (unsigned int i = 0; i < count; i++)
		old[i] = recompressor->frames[i].copy;
	mutex_unlock(&region->lock);
	err = vmp_store_write_cluster(vmp_region_store(region), &recompressor->encoder, old, count,
				      new);
	mutex_lock(&region->lock);
	vmp_charge_scope_end(scope);

	for (unsigned int i = 0; i < count; i++) {
		struct vmp_frame *frame = &recompressor->frames[i];

		if (!err) {
			vmp_frame_drop_copy(frame);
			vmp_frame_adopt_copy(frame, &new[i]);
			vmp_count(VMP_PAGES_RECOMPRESSED);
		} else if (err == -EFBIG && !vmp_copy_is_in_cluster(&frame->copy)) {
			frame->copy.age = VMP_COPY_DENSE;
		}
		release_page(frame);
	}
	recompressor->count = 0;
	return err != -ENOMEM;
}

/* The old copies go only once the cluster is there. Repacking is what a full store needs. */
static bool store_has_room_for(const struct vmp_recompress_pass *pass)
{
	return pass->repack_only ||
	       vmp_store_usage() + (long)(VMP_CLUSTER_BYTES + PAGE_SIZE) <= vmp_param(store_size);
}

/* Without a recompressor, this stops at the first page that is due. Returns true if any was. */
static bool find_members(struct vmp_region *region, struct vmp_recompress_pass *pass,
			 struct recompressor *recompressor)
{
	struct vmp_cursor *cursor = &pass->cursor;
	struct vmp_space *space = NULL;
	struct vmp_slot *slot = NULL;
	unsigned int due = 0;

	for (int i = 0; i < SLOTS_PER_CLUSTER && due < VMP_CLUSTER_PAGES; i++, cursor->index++) {
		if (slot && cursor->index % VMP_CHUNK_PAGES)
			slot++;
		else
			slot = vmp_slot_from(region, cursor, &space);
		if (!slot) {
			pass->ended = true;
			break;
		}
		if (!age_page(region, slot, pass->repack_only))
			continue;
		due++;
		if (!recompressor)
			break;
		add_member(recompressor, space, cursor->index, slot);
	}
	return due;
}

/* Returns false if memory is short. The caller holds recompress_lock, and not region->lock. */
static bool run_pass(struct vmp_region *region, struct vmp_recompress_pass *pass)
{
	unsigned long clusters = pass->most / VMP_CLUSTER_PAGES;
	struct recompressor *recompressor = NULL;
	bool failed = false;

	/* Once the last reference has gone, the region's teardown is waiting for this. */
	while (clusters-- && !pass->ended && !failed && refcount_read(&region->users)) {
		bool due;

		mutex_lock(&region->lock);
		due = find_members(region, pass, recompressor);
		if (recompressor && recompressor->count)
			failed = !replace_copies(region, recompressor);
		mutex_unlock(&region->lock);

		/* Most scans find nothing to do, and so allocate nothing. */
		if (due && !recompressor)
			recompressor = alloc_recompressor();
		failed |= due && (!recompressor || !store_has_room_for(pass));
		failed |= fatal_signal_pending(current);
		cond_resched();
	}
	free_recompressor(recompressor);
	return !failed;
}

bool vmp_recompress(struct vmp_region *region, struct vmp_recompress_pass *pass)
{
	bool succeeded = true;

	if (READ_ONCE(kernel_lacks_zstd))
		return false;
	mutex_unlock(&region->lock);
	if (mutex_trylock(&recompress_lock)) {
		succeeded = run_pass(region, pass);
		mutex_unlock(&recompress_lock);
	}
	mutex_lock(&region->lock);
	return succeeded && !pass->ended;
}

bool vmp_recompress_repack(const struct vmp_service *service, unsigned long most)
{
	struct vmp_region *region = NULL;
	bool more = false;

	while ((region = vmp_region_borrow_next(region))) {
		struct vmp_recompress_pass pass = { .most = most, .repack_only = true };

		if ((service && region->service != service) ||
		    !atomic_long_read(&vmp_region_store(region)->dropped_members) ||
		    mutex_lock_killable(&recompress_lock))
			continue;
		pass.cursor = region->reclaim.repacked_to;
		if (run_pass(region, &pass) && !pass.ended)
			more = true;
		else
			pass.cursor = (struct vmp_cursor){};
		region->reclaim.repacked_to = pass.cursor;
		mutex_unlock(&recompress_lock);
	}
	return more;
}
