// SPDX-License-Identifier: GPL-2.0
#include "reclaim/copies.h"
#include "reclaim/recompress.h"
#include "reclaim/room.h"

bool vmp_make_room(struct vmp_region *region, struct vmp_room_search *search)
{
	const struct vmp_service *service = vmp_copies_in_the_way_of(region);

	if (search->exhausted)
		return false;
	mutex_unlock(&region->lock);
	search->exhausted = !vmp_copies_make_room(service, &search->copies_dropped);
	if (search->exhausted)
		vmp_recompress_repack_all(service);
	mutex_lock(&region->lock);
	return true;
}

void vmp_make_all_room(const struct vmp_service *service)
{
	unsigned long dropped = 0;

	while (vmp_copies_make_room(service, &dropped))
		;
	vmp_recompress_repack_all(service);
}
