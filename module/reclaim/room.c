// SPDX-License-Identifier: GPL-2.0
#include "reclaim/copies.h"
#include "reclaim/recompress.h"
#include "reclaim/room.h"

#define FIRST_REPACKED	32UL

/* The first pass may start anywhere, so only a second one in a row is sure to have been whole. */
static bool repack_more(const struct vmp_service *service, struct vmp_room_search *search)
{
	bool had_ended = search->repack_ended;

	search->repacked = clamp(2 * search->repacked, FIRST_REPACKED, ULONG_MAX / 2);
	search->repack_ended = !vmp_recompress_repack(service, search->repacked);
	return !had_ended || !search->repack_ended;
}

static void take_step(const struct vmp_service *service, struct vmp_room_search *search)
{
	search->exhausted = !vmp_copies_make_room(service, &search->copies_dropped) &&
			    !repack_more(service, search);
}

bool vmp_make_room(struct vmp_region *region, struct vmp_room_search *search)
{
	const struct vmp_service *service = vmp_copies_in_the_way_of(region);

	if (search->exhausted)
		return false;
	mutex_unlock(&region->lock);
	take_step(service, search);
	mutex_lock(&region->lock);
	return true;
}

void vmp_make_all_room(void)
{
	struct vmp_room_search search = {};

	while (!search.exhausted)
		take_step(NULL, &search);
}
