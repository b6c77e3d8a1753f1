/* SPDX-License-Identifier: GPL-2.0 */
/* What the ioctls and procfs tell users about a whole service. */
#ifndef VMP_API_SERVICE_H
#define VMP_API_SERVICE_H

#include "core/region.h"

/**
 * vmp_inspect_service() - report a service's figures
 * @service: a service in vmp_services
 * @figures: receives the figures
 * @comm: TASK_COMM_LEN bytes that receive the name of the process in them
 *
 * Context: Called with vmp_regions_lock held. Takes each region's lock in turn.
 */
void vmp_inspect_service(struct vmp_service *service, struct vmpolicy_service *figures, char *comm);

/**
 * vmp_inspect_service_of() - carry out a GET_SERVICE ioctl
 * @region: a region of the service
 * @figures: the ioctl's argument
 *
 * Context: Takes vmp_regions_lock.
 * Return: 0, or a negative errno.
 */
int vmp_inspect_service_of(struct vmp_region *region, struct vmpolicy_service *figures);

#endif /* VMP_API_SERVICE_H */
