/* SPDX-License-Identifier: GPL-2.0 */
/* Moving the pages that have stayed in the store for a while into clusters; see store/cluster.h. */
#ifndef VMP_RECLAIM_RECOMPRESS_H
#define VMP_RECLAIM_RECOMPRESS_H

#include "core/region.h"

/**
 * struct vmp_recompress_pass - one stretch of a scan of a region's stored pages
 * @cursor: where the scan goes on. It is zeroed at the end.
 * @most: how many pages to recompress at most
 * @repack_only: only the pages of clusters that have lost members
 * @ended: is set at the end of the scan
 */
struct vmp_recompress_pass {
	struct vmp_cursor cursor;
	unsigned long most;
	bool repack_only;
	bool ended;
};

/**
 * vmp_recompress() - go on with a scan, and recompress the pages that the last one found too
 * @region: the region
 * @pass: what to do
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: true if the scan should go on soon; false if it has ended, or memory is short.
 */
bool vmp_recompress(struct vmp_region *region, struct vmp_recompress_pass *pass);

/**
 * vmp_recompress_repack() - free the room of some members that clusters have lost
 * @service: the service whose clusters to repack, or NULL for all
 * @most: about how many pages of each region to repack. Each goes on where it last stopped.
 *
 * Context: Called without any region->lock or busy frame.
 * Return: false if every region has reached its end or failed, and will start again next time.
 */
bool vmp_recompress_repack(const struct vmp_service *service, unsigned long most);

#endif /* VMP_RECLAIM_RECOMPRESS_H */
