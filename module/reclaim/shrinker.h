/* SPDX-License-Identifier: GPL-2.0 */
/* The shrinker, which gives frames back when the rest of the system runs short of memory. */
#ifndef VMP_RECLAIM_SHRINKER_H
#define VMP_RECLAIM_SHRINKER_H

/**
 * vmp_shrinker_init() - register the shrinker
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_shrinker_init(void);

/**
 * vmp_shrinker_exit() - unregister the shrinker, and wait for its running calls
 */
void vmp_shrinker_exit(void);

#endif /* VMP_RECLAIM_SHRINKER_H */
