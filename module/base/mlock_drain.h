/* SPDX-License-Identifier: GPL-2.0 */
/*
 * When a page leaves an mlocked mapping, the kernel puts it in a per-CPU batch,
 * with a reference. In newer kernels, munmap() and exit leave it there until
 * something else drains that CPU's batch. Meanwhile the frame looks held by I/O.
 */
#ifndef VMP_BASE_MLOCK_DRAIN_H
#define VMP_BASE_MLOCK_DRAIN_H

/**
 * vmp_drain_local_batches() - drain this CPU's batches, for mlock() and for the LRU lists
 */
void vmp_drain_local_batches(void);

/**
 * vmp_mlock_drain() - drain this CPU's batch now, and every CPU's soon
 *
 * Context: Does not wait, so reclaim may call it.
 */
void vmp_mlock_drain(void);

/**
 * vmp_mlock_drain_init() - set the per-CPU work up
 *
 * Return: 0.
 */
int vmp_mlock_drain_init(void);

/**
 * vmp_mlock_drain_exit() - wait for the per-CPU work
 */
void vmp_mlock_drain_exit(void);

#endif /* VMP_BASE_MLOCK_DRAIN_H */
