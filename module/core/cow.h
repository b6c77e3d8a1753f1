/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Copy-on-write: the pages that a fork has shared. Their contents never change.
 *
 * Each slot that has such a page is one of its owners. At most one owner, the
 * holder, has it in a frame, which ages and is evicted like any other. The others
 * map the holder's RAM read-only, and are charged no frame for it.
 *
 * If the holder writes to the page or discards it, the RAM becomes an orphan. It
 * stays in the pool until another owner adopts it, or reclaim/orphans.c stores it.
 *
 * A PTE of such a page may outlive all this, since it keeps its RAM alive and
 * cannot be written through. It only must not outlive a discard of its own slot.
 */
#ifndef VMP_CORE_COW_H
#define VMP_CORE_COW_H

#include "core/frame.h"

/**
 * struct vmp_cow - what the owners of a page have in common, under service->cow_lock
 * @owners: how many there are, counting a task that is storing the orphan
 * @copy: the stored copy. While there is a holder, its frame has that instead.
 * @folio: the holder's RAM, the orphan, or NULL. Its private field points back
 *	here, and its index is where other owners may map it. It is locked while
 *	it is being restored, or stored as an orphan.
 * @orphaned_in: for an orphan, the inode whose tree holds the owners' VMAs; or NULL
 * @orphaned_at_ms: the low bits of the wall time at which it joined the list
 * @referenced: an owner without the frame has used the page. This needs no lock.
 *
 * In the slot of an owner without the frame, the length and the overflowed flag
 * say what its region has been charged, which is the size that it last saw.
 */
struct vmp_cow {
	unsigned int owners;
	struct vmp_copy copy;
	struct folio *folio;
	struct inode *orphaned_in;
	u32 orphaned_at_ms;
	bool referenced;
};

/**
 * enum vmp_cow_place - where an owner without the frame finds the page
 * @VMP_COW_STORED: It is only in the store.
 * @VMP_COW_MOVING: Its folio is locked, and the owner has to wait for that.
 * @VMP_COW_HELD: It is in the holder's frame.
 * @VMP_COW_ORPHANED: It is an orphan.
 */
enum vmp_cow_place {
	VMP_COW_STORED,
	VMP_COW_MOVING,
	VMP_COW_HELD,
	VMP_COW_ORPHANED,
};

/* Returns true if a slot's page is in a relative's frame, or an orphan. That can change at once. */
static inline bool vmp_slot_is_in_relative(const struct vmp_slot *slot)
{
	return vmp_slot_cow(slot) && READ_ONCE(vmp_slot_cow(slot)->folio);
}

static inline bool vmp_slot_needs_restoring(const struct vmp_slot *slot)
{
	return vmp_slot_is_stored(slot) && !vmp_slot_is_in_relative(slot);
}

/* Called by an owner, with its region->lock held. Only a fork of that owner ends a false. */
static inline bool vmp_cow_has_other_owners(const struct vmp_cow *cow)
{
	return READ_ONCE(cow->owners) > 1;
}

/**
 * vmp_cow_alloc() - allocate what vmp_cow_share() needs for a page that is not shared yet
 * @service: the service
 * @gfp: how to allocate
 *
 * Return: the struct, for vmp_cow_free() if it is not used; or NULL.
 */
struct vmp_cow *vmp_cow_alloc(struct vmp_service *service, gfp_t gfp);

/**
 * vmp_cow_free() - free a struct that has no owners
 * @service: the service
 * @cow: the struct, or NULL
 */
void vmp_cow_free(struct vmp_service *service, struct vmp_cow *cow);

/**
 * vmp_cow_share() - give a page one more owner, without copying it
 * @space: the page's space
 * @slot: its slot. A frame must not be busy, and if it is not shared yet, must
 *	have no other users.
 * @duplicate: receives the copy for the new owner's slot
 * @spare: NULL, or a result of vmp_cow_alloc(). It is cleared if it is used.
 *
 * Context: Called with region->lock held, and keeps it.
 * Return: false if a spare was needed, and no memory could be had without waiting.
 */
bool vmp_cow_share(struct vmp_space *space, struct vmp_slot *slot, struct vmp_copy *duplicate,
		   struct vmp_cow **spare);

/**
 * vmp_cow_put() - leave a page's owners, and free it if no other is left
 * @service: the service
 * @cow: the page, of which the caller is not the holder
 */
void vmp_cow_put(struct vmp_service *service, struct vmp_cow *cow);

/* Gives up what a slot without a frame had, whether that is shared or not. */
static inline void vmp_copy_drop(struct vmp_service *service, struct vmp_copy *copy)
{
	if (copy->kind == VMP_COPY_COW)
		vmp_cow_put(service, copy->cow);
	else
		vmp_store_drop(&service->store, copy);
}

/**
 * vmp_cow_find() - look for a page in RAM
 * @service: the service
 * @cow: the page
 * @folio: unless the page is only stored, receives its folio with a reference
 *
 * Return: where the page is.
 */
enum vmp_cow_place vmp_cow_find(struct vmp_service *service, struct vmp_cow *cow,
				struct folio **folio);

/**
 * vmp_cow_peek_copy() - describe the stored copy of a page that has no holder
 * @service: the service
 * @cow: the page
 *
 * Return: a duplicate of the copy, whose object must not be used.
 */
struct vmp_copy vmp_cow_peek_copy(struct vmp_service *service, struct vmp_cow *cow);

/**
 * vmp_cow_age_copy() - call vmp_store_age() on the copy of a page, unless the page is in RAM
 * @service: the service
 * @cow: the page, of which the caller is an owner
 * @repack_only: for that call
 *
 * Return: the result of that call, or false.
 */
bool vmp_cow_age_copy(struct vmp_service *service, struct vmp_cow *cow, bool repack_only);

/**
 * vmp_cow_hold() - become a page's holder, before vmp_frame_bind()
 * @frame: an unbound frame
 * @space: the page's space
 * @index: the page's index
 * @slot: its slot, which receives the stored copy, if there is one
 * @place: %VMP_COW_STORED to restore the page, which leaves the folio locked;
 *	or %VMP_COW_ORPHANED to exchange the frame's RAM for the orphan
 *
 * Context: Called with region->lock held.
 * Return: false, with nothing changed, if the page is no longer in @place.
 */
bool vmp_cow_hold(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		  struct vmp_slot *slot, enum vmp_cow_place place);

/**
 * vmp_cow_unbind() - do as vmp_frame_unbind(), and leave the copy to all of the page's owners
 * @frame: a holder's frame, which has a copy
 * @reused: the frame's RAM is going to be written to
 *
 * Context: Called with region->lock held.
 * Return: false, with nothing changed, if @reused is set and a relative uses the RAM.
 */
bool vmp_cow_unbind(struct vmp_frame *frame, bool reused);

/**
 * vmp_cow_unshare() - give a holder a page of its own, which it may write to
 * @frame: the holder's frame, which is not busy
 * @spare: holds NULL, or an unbound frame whose RAM @frame gets if the relatives
 *	need its own. That frame is then freed, and *@spare set to NULL.
 * @has_reference: the caller has a reference of its own to the RAM of @frame
 *
 * Context: Called with region->lock held.
 * Return: false, with nothing changed, if a spare is needed and there is none.
 */
bool vmp_cow_unshare(struct vmp_frame *frame, struct vmp_frame **spare, bool has_reference);

/**
 * vmp_cow_leave() - leave the owners of a page that its holder is discarding
 * @frame: the holder's frame, which the caller then unbinds and frees
 *
 * Context: Called with region->lock held.
 * Return: true if its RAM has become an orphan, which vmp_frame_release() must be told.
 */
bool vmp_cow_leave(struct vmp_frame *frame);

/**
 * vmp_cow_has_old_orphan() - tell whether vmp_cow_isolate_orphan() would find one
 * @service: the service
 * @age_ms: how long the orphan must have been in the list
 *
 * Return: true if there is such an orphan.
 */
bool vmp_cow_has_old_orphan(struct vmp_service *service, unsigned int age_ms);

/**
 * vmp_cow_isolate_orphan() - take a service's oldest orphan off the list, in order to store it
 * @service: the service
 * @age_ms: how long it must have been in the list
 *
 * Until vmp_cow_putback_orphan(), the folio is locked, and the caller may use
 * the struct and its inode without the lock.
 *
 * Return: the orphan, or NULL.
 */
struct vmp_cow *vmp_cow_isolate_orphan(struct vmp_service *service, unsigned int age_ms);

/**
 * vmp_cow_putback_orphan() - end the work on an orphan
 * @service: the service
 * @cow: the result of vmp_cow_isolate_orphan()
 * @evict: free its RAM, since it has a stored copy. Otherwise it joins the list anew.
 *
 * Context: Called without any region->lock. May sleep.
 */
void vmp_cow_putback_orphan(struct vmp_service *service, struct vmp_cow *cow, bool evict);

/**
 * vmp_cow_init() - create the slab cache of &struct vmp_cow
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_cow_init(void);

/**
 * vmp_cow_exit() - destroy that cache
 */
void vmp_cow_exit(void);

#endif /* VMP_CORE_COW_H */
