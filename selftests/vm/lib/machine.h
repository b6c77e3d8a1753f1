/* SPDX-License-Identifier: GPL-2.0 */
/* The test machine's swap and its device for HMM, and a cgroup for tests. */
#ifndef SELFTESTS_MACHINE_H
#define SELFTESTS_MACHINE_H

#include "pages.h"

#define CGROUP "/sys/fs/cgroup/vmpolicy-test"

/* Swaps to a RAM disk, which no cgroup is charged for. */
void swap_start(void);
/* Does nothing if that disk is not in use. */
void swap_stop(void);

/* Opens a device that mirrors the process's page tables. Only the debug kernel has one. */
int mirror_open(void);
/* Has it do as fill(). It faults only for the pages that its mirror lacks. */
void mirror_fill(int device, struct page *pages, size_t count, uint64_t tag);

/* Makes CGROUP, with the memory controller. */
void cgroup_create(void);
void cgroup_join(pid_t process);
/* Makes it with that memory.max, and forks a child into it. */
pid_t fork_into_cgroup(size_t memory_max);
/* Waits until its processes have gone, and removes it if it exists. */
void cgroup_remove(void);
/* A line of its memory.stat. */
uint64_t cgroup_bytes(const char *name);

#endif /* SELFTESTS_MACHINE_H */
