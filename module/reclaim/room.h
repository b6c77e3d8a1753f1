/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making room in a full store, for a task that would otherwise be refused. Two things in
 * the store are not needed: the copies of resident pages, and dropped members of clusters.
 */
#ifndef VMP_RECLAIM_ROOM_H
#define VMP_RECLAIM_ROOM_H

#include "core/region.h"

/**
 * struct vmp_room_search - how far the search for one need has come; it starts zeroed
 * @copies_dropped: for vmp_copies_make_room()
 * @repacked: how many pages the last step has asked vmp_recompress_repack() for
 * @repack_ended: that call has reached the end of every region
 * @exhausted: everything has been tried
 */
struct vmp_room_search {
	unsigned long copies_dropped;
	unsigned long repacked;
	bool repack_ended;
	bool exhausted;
};

/**
 * vmp_make_room() - take the next step, the cheapest first
 * @region: the region that has found the store full
 * @search: the steps so far
 *
 * Each step does twice as much as the last, so a task pays for the room that it needs.
 *
 * Context: Called with region->lock held, and no busy frame. May drop and retake the lock.
 * Return: true if the caller should try again. That includes once after the last
 * step, even a fruitless one, since another task may have made the room.
 */
bool vmp_make_room(struct vmp_region *region, struct vmp_room_search *search);

/**
 * vmp_make_all_room() - take every step, in the whole store
 *
 * Context: Called without any region->lock or busy frame, and not in a fault.
 */
void vmp_make_all_room(void);

#endif /* VMP_RECLAIM_ROOM_H */
