/* SPDX-License-Identifier: GPL-2.0 */
/* The PROBE ioctl, which measures what paging a page would cost. */
#ifndef VMP_API_PROBE_H
#define VMP_API_PROBE_H

#include "core/region.h"

/**
 * vmp_probe() - clean a page, and time that and its restoring
 * @region: the page's region
 * @probe: the request, which receives the results
 *
 * Return: 0, -EINVAL, -ENOMEM, or -EAGAIN if the page cannot be cleaned now.
 */
int vmp_probe(struct vmp_region *region, struct vmpolicy_probe *probe);

#endif /* VMP_API_PROBE_H */
