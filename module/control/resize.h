/* SPDX-License-Identifier: GPL-2.0 */
/* Changing the sizes of the pool and the store while they are in use. */
#ifndef VMP_CONTROL_RESIZE_H
#define VMP_CONTROL_RESIZE_H

/**
 * vmp_resize_pool() - resize the pool, and evict pages until the regions fit in it
 * @bytes: the new pool_size
 *
 * Context: Called with the module's parameter lock held.
 * Return: 0; or, with the old size restored, -EINTR or -EBUSY. The cause of the
 * latter is logged.
 */
int vmp_resize_pool(long bytes);

/**
 * vmp_resize_store() - check that the store fits in a new size, after making room if need be
 * @bytes: the new store_size, which the caller then sets
 *
 * Context: Called with the module's parameter lock held.
 * Return: 0, or -EBUSY after logging the cause.
 */
int vmp_resize_store(long bytes);

#endif /* VMP_CONTROL_RESIZE_H */
