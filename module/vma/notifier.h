/* SPDX-License-Identifier: GPL-2.0 */
/* How a private space hears of munmap(), MADV_DONTNEED, mremap(), clear_refs and exit. */
#ifndef VMP_VMA_NOTIFIER_H
#define VMP_VMA_NOTIFIER_H

#include "core/space.h"

/**
 * vmp_notifier_register() - start to follow the changes to a process's mappings
 * @space: a new private space
 *
 * Context: Called with the process's mmap_lock held for writing.
 * Return: 0 or -ENOMEM.
 */
int vmp_notifier_register(struct vmp_space *space);

/**
 * vmp_notifier_unregister() - stop, and wait for the notifications that are under way
 * @space: the space
 *
 * Context: Called without any region->lock.
 */
void vmp_notifier_unregister(struct vmp_space *space);

#endif /* VMP_VMA_NOTIFIER_H */
