/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Traces a service's page references. Each space keeps only a window of the pages that it has
 * faulted on last mapped, so that a reference to any other page is a fault, and is logged.
 */
#ifndef VMP_FAULT_TRACER_H
#define VMP_FAULT_TRACER_H

#include "core/space.h"

#define VMP_NO_INDEX	ULONG_MAX

/**
 * vmp_tracer_open() - serve the TRACE ioctl
 * @service: the service
 * @request: the request
 *
 * Return: the reader's descriptor, or a negative errno.
 */
int vmp_tracer_open(struct vmp_service *service, const struct vmpolicy_trace *request);

/**
 * vmp_tracer_prepare() - wait for room in the trace, and give a space its window
 * @space: a space of a traced service
 * @may_retry: the fault can return and be taken again, as one from user mode can
 *
 * Context: Called without region->lock.
 * Return: false if the fault should do so, since the reader is still behind.
 */
bool vmp_tracer_prepare(struct vmp_space *space, bool may_retry);

/**
 * vmp_tracer_log() - log a fault, and put its page in the window
 * @space: the space
 * @index: the page
 * @write: whether the fault is a write
 *
 * Context: Called with region->lock held, after vmp_tracer_prepare().
 * Return: the page that has left the window, for the caller to unmap; or %VMP_NO_INDEX.
 */
pgoff_t vmp_tracer_log(struct vmp_space *space, pgoff_t index, bool write);

#endif /* VMP_FAULT_TRACER_H */
