// SPDX-License-Identifier: GPL-2.0
#include <linux/cacheflush.h>
#include <linux/pagemap.h>

#include "base/counters.h"
#include "core/cow.h"

static struct kmem_cache *cow_cache;

int vmp_cow_init(void)
{
	cow_cache = KMEM_CACHE(vmp_cow, 0);
	return cow_cache ? 0 : -ENOMEM;
}

void vmp_cow_exit(void)
{
	kmem_cache_destroy(cow_cache);
}

struct vmp_cow *vmp_cow_alloc(struct vmp_service *service, gfp_t gfp)
{
	struct vmp_cow *cow = kmem_cache_alloc(cow_cache, gfp);

	if (cow)
		vmp_store_charge_metadata(&service->store, sizeof(*cow));
	return cow;
}

void vmp_cow_free(struct vmp_service *service, struct vmp_cow *cow)
{
	if (!cow)
		return;
	vmp_store_charge_metadata(&service->store, -(long)sizeof(*cow));
	kmem_cache_free(cow_cache, cow);
}

/* Returns the copy for an owner's slot, which carries the charge for @stored. */
static struct vmp_copy reference_to(struct vmp_cow *cow, const struct vmp_copy *stored,
				    bool in_relative)
{
	return (struct vmp_copy){
		.kind = VMP_COPY_COW,
		.cow = cow,
		.length = stored->length,
		.overflowed = stored->overflowed,
		.in_relative = in_relative,
	};
}

/* Each owner's region counts the page as touched, but the service counts it once. */
static void add_owners(struct vmp_service *service, struct vmp_cow *cow, int change)
{
	WRITE_ONCE(cow->owners, cow->owners + change);
	if (cow->owners)
		vmp_gauge_add(&service->pages, -change);
}

static void attach_folio(struct vmp_cow *cow, struct folio *folio)
{
	folio->mapping = NULL;
	folio->private = cow;
	WRITE_ONCE(cow->folio, folio);
}

static void detach_folio(struct vmp_cow *cow)
{
	cow->folio->private = NULL;
	WRITE_ONCE(cow->folio, NULL);
}

static void become_first_owner(struct vmp_cow *cow, struct vmp_space *space, struct vmp_slot *slot)
{
	struct vmp_frame *frame = vmp_slot_frame(slot);

	*cow = (struct vmp_cow){ .owners = 1 };
	if (frame) {
		/* The copy of a dirty frame is stale. */
		if (vmp_frame_is_dirty(frame))
			vmp_frame_drop_copy(frame);
		attach_folio(cow, frame->folio);
	} else {
		cow->copy = slot->copy;
		vmp_slot_set_copy(space, slot, reference_to(cow, &cow->copy, false));
	}
}

bool vmp_cow_share(struct vmp_space *space, struct vmp_slot *slot, struct vmp_copy *duplicate,
		   struct vmp_cow **spare)
{
	struct vmp_service *service = space->region->service;
	struct vmp_frame *frame = vmp_slot_frame(slot);
	struct vmp_cow *cow = frame ? vmp_frame_cow(frame) : vmp_slot_cow(slot);

	if (!cow) {
		cow = *spare ?: vmp_cow_alloc(service, VMP_GFP_LOCKED);
		if (!cow)
			return false;
		*spare = NULL;
		become_first_owner(cow, space, slot);
	}
	spin_lock(&service->cow_lock);
	add_owners(service, cow, 1);
	spin_unlock(&service->cow_lock);
	*duplicate = frame ? reference_to(cow, &frame->copy, true) : slot->copy;
	return true;
}

static void list_orphan(struct vmp_service *service, struct vmp_cow *cow)
{
	cow->orphaned_at_ms = vmp_wall_ms();
	list_add_tail(&cow->folio->lru, &service->orphans);
}

/* The orphan takes a reference of its own, and inherits the frame's place in the pool. */
static void begin_orphan(struct vmp_service *service, struct vmp_cow *cow, struct inode *inode)
{
	folio_get(cow->folio);
	cow->orphaned_in = inode;
	list_orphan(service, cow);
	WRITE_ONCE(service->orphan_count, service->orphan_count + 1);
	vmp_count(VMP_ORPHAN_PAGES);
}

/* The orphan is off the list already. The caller takes over its reference. */
static void end_orphan(struct vmp_service *service, struct vmp_cow *cow)
{
	cow->orphaned_in = NULL;
	WRITE_ONCE(service->orphan_count, service->orphan_count - 1);
	vmp_count_add(VMP_ORPHAN_PAGES, -1);
	vmp_service_uncharge_frame(service);
}

void vmp_cow_put(struct vmp_service *service, struct vmp_cow *cow)
{
	struct folio *orphan = NULL;
	bool last;

	spin_lock(&service->cow_lock);
	add_owners(service, cow, -1);
	last = !cow->owners;
	if (last && cow->folio) {
		orphan = cow->folio;
		list_del(&orphan->lru);
		end_orphan(service, cow);
		detach_folio(cow);
	}
	spin_unlock(&service->cow_lock);

	if (orphan)
		folio_put(orphan);
	if (last) {
		vmp_store_drop(&service->store, &cow->copy);
		vmp_cow_free(service, cow);
	}
}

static enum vmp_cow_place place_of(const struct vmp_cow *cow)
{
	if (!cow->folio)
		return VMP_COW_STORED;
	/* This pairs with the folio_unlock() that follows the restoring of the contents. */
	if (test_bit_acquire(PG_locked, folio_flags(cow->folio, 0)))
		return VMP_COW_MOVING;
	return cow->orphaned_in ? VMP_COW_ORPHANED : VMP_COW_HELD;
}

enum vmp_cow_place vmp_cow_find(struct vmp_service *service, struct vmp_cow *cow,
				struct folio **folio)
{
	enum vmp_cow_place place;

	spin_lock(&service->cow_lock);
	place = place_of(cow);
	*folio = cow->folio;
	if (*folio)
		folio_get(*folio);
	spin_unlock(&service->cow_lock);
	return place;
}

struct vmp_copy vmp_cow_peek_copy(struct vmp_service *service, struct vmp_cow *cow)
{
	struct vmp_copy copy = {};

	spin_lock(&service->cow_lock);
	if (place_of(cow) != VMP_COW_MOVING)
		copy = cow->copy;
	spin_unlock(&service->cow_lock);
	return copy;
}

bool vmp_cow_age_copy(struct vmp_service *service, struct vmp_cow *cow, bool repack_only)
{
	bool due;

	spin_lock(&service->cow_lock);
	due = place_of(cow) == VMP_COW_STORED && vmp_store_age(&cow->copy, repack_only);
	spin_unlock(&service->cow_lock);
	return due;
}

bool vmp_cow_hold(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		  struct vmp_slot *slot, enum vmp_cow_place place)
{
	struct vmp_region *region = space->region;
	struct vmp_cow *cow = vmp_slot_cow(slot);
	struct folio *own = frame->folio;
	struct vmp_copy copy;

	spin_lock(&region->service->cow_lock);
	if (place_of(cow) != place || (place == VMP_COW_STORED && !folio_trylock(own))) {
		spin_unlock(&region->service->cow_lock);
		return false;
	}
	if (place == VMP_COW_STORED) {
		own->index = index;
		attach_folio(cow, own);
	} else {
		list_del(&cow->folio->lru);
		end_orphan(region->service, cow);
		frame->folio = cow->folio;
	}
	copy = cow->copy;
	cow->copy = (struct vmp_copy){};
	spin_unlock(&region->service->cow_lock);

	if (frame->folio != own)
		folio_put(own);
	vmp_account_uncharge_copy(&region->account, &slot->copy);
	vmp_account_charge_copy(&region->account, &copy);
	vmp_slot_set_copy(space, slot, copy);
	return true;
}

bool vmp_cow_unbind(struct vmp_frame *frame, bool reused)
{
	struct vmp_service *service = vmp_frame_region(frame)->service;
	struct vmp_cow *cow = vmp_frame_cow(frame);
	struct vmp_copy copy = frame->copy;
	bool shared;

	spin_lock(&service->cow_lock);
	if (reused && vmp_frame_has_other_users(frame)) {
		spin_unlock(&service->cow_lock);
		return false;
	}
	shared = cow->owners > 1;
	cow->copy = copy;
	detach_folio(cow);
	spin_unlock(&service->cow_lock);

	vmp_frame_unbind(frame);
	if (shared)
		vmp_slot_set_copy(frame->space, frame->slot, reference_to(cow, &copy, false));
	else
		vmp_cow_free(service, cow);
	return true;
}

/* Returns true if nobody else needs the holder's RAM. Relatives take references under the lock. */
static bool may_keep_folio(const struct vmp_frame *frame, bool has_reference)
{
	return atomic_read_acquire(&frame->folio->_refcount) == 1 + has_reference &&
	       (vmp_frame_cow(frame)->owners == 1 || frame->copy.kind != VMP_COPY_NONE);
}

/*
 * Takes a holder from the owners. The others get its stored copy, and its RAM unless it @keeps.
 * Returns true if that RAM has become an orphan.
 */
static bool leave_owners(struct vmp_frame *frame, bool keeps)
{
	struct vmp_service *service = vmp_frame_region(frame)->service;
	struct vmp_cow *cow = vmp_frame_cow(frame);

	if (cow->owners == 1) {
		detach_folio(cow);
		vmp_cow_free(service, cow);
		return false;
	}
	add_owners(service, cow, -1);
	cow->copy = vmp_frame_give_up_copy(frame);
	if (keeps) {
		folio_set_dirty(frame->folio);
		detach_folio(cow);
	} else {
		begin_orphan(service, cow, frame->space->rmap_inode);
	}
	return !keeps;
}

bool vmp_cow_unshare(struct vmp_frame *frame, struct vmp_frame **spare, bool has_reference)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct vmp_frame *new = *spare;
	bool keeps, orphaned = false;

	spin_lock(&region->service->cow_lock);
	keeps = may_keep_folio(frame, has_reference);
	if (keeps || new)
		orphaned = leave_owners(frame, keeps);
	spin_unlock(&region->service->cow_lock);
	if (!keeps && !new)
		return false;

	if (!keeps) {
		copy_page(folio_address(new->folio), folio_address(frame->folio));
		flush_dcache_folio(new->folio);
		folio_set_dirty(new->folio);
		swap(frame->folio, new->folio);
		vmp_count(VMP_PAGES_UNSHARED);
		*spare = NULL;
		vmp_frame_release(region, new, orphaned);
	}
	vmp_frame_set_exclusive(frame);
	return true;
}

bool vmp_cow_leave(struct vmp_frame *frame)
{
	struct vmp_service *service = vmp_frame_region(frame)->service;
	bool orphaned;

	spin_lock(&service->cow_lock);
	orphaned = leave_owners(frame, may_keep_folio(frame, false));
	spin_unlock(&service->cow_lock);
	return orphaned;
}

static struct vmp_cow *old_orphan(struct vmp_service *service, unsigned int age_ms)
{
	struct folio *folio = list_first_entry_or_null(&service->orphans, struct folio, lru);
	struct vmp_cow *cow = folio ? folio_get_private(folio) : NULL;

	return cow && (u32)vmp_wall_ms() - cow->orphaned_at_ms >= age_ms ? cow : NULL;
}

bool vmp_cow_has_old_orphan(struct vmp_service *service, unsigned int age_ms)
{
	bool found;

	spin_lock(&service->cow_lock);
	found = old_orphan(service, age_ms);
	spin_unlock(&service->cow_lock);
	return found;
}

struct vmp_cow *vmp_cow_isolate_orphan(struct vmp_service *service, unsigned int age_ms)
{
	struct vmp_cow *cow;

	spin_lock(&service->cow_lock);
	cow = old_orphan(service, age_ms);
	if (cow && folio_trylock(cow->folio)) {
		list_del(&cow->folio->lru);
		add_owners(service, cow, 1);
		ihold(cow->orphaned_in);
	} else {
		cow = NULL;
	}
	spin_unlock(&service->cow_lock);
	return cow;
}

void vmp_cow_putback_orphan(struct vmp_service *service, struct vmp_cow *cow, bool evict)
{
	struct inode *inode = cow->orphaned_in;
	struct folio *folio = cow->folio;

	spin_lock(&service->cow_lock);
	if (evict) {
		end_orphan(service, cow);
		detach_folio(cow);
	} else {
		list_orphan(service, cow);
	}
	folio_unlock(folio);
	spin_unlock(&service->cow_lock);

	if (evict)
		folio_put(folio);
	vmp_cow_put(service, cow);
	iput(inode);
}
