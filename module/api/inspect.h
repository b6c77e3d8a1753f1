/* SPDX-License-Identifier: GPL-2.0 */
/* What users are told about regions and pages. These take the region's lock. */
#ifndef VMP_INSPECT_H
#define VMP_INSPECT_H

#include "core/region.h"

/* @comm, if not NULL, has room for TASK_COMM_LEN. */
void vmp_inspect_region(struct vmp_region *region, struct vmpolicy_stats *stats, char *comm);

/* Lists up to @room touched pages from (*@space, *@index) on, and moves those past them. */
unsigned int vmp_inspect_pages(struct vmp_region *region, u32 *space, u64 *index,
			       struct vmpolicy_page *pages, unsigned int room);

int vmp_inspect_scan(struct vmp_region *region, struct vmpolicy_scan *scan);
int vmp_inspect_page_states(const struct vmpolicy_page_states *request);

#endif /* VMP_INSPECT_H */
