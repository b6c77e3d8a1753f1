/* SPDX-License-Identifier: GPL-2.0 */
/* Module-wide counters and histograms, kept per CPU. */
#ifndef VMP_BASE_COUNTERS_H
#define VMP_BASE_COUNTERS_H

#include <linux/percpu.h>

#include "uapi/vmpolicy.h"

enum vmp_counter {
	/* These count what exists now, and go up and down. */
	VMP_SUSPENDED_REGIONS,
	VMP_BUFFERED_PAGES,
	VMP_PINNED_PAGES,
	VMP_LOCKED_PAGES,
	VMP_STORED_PAGES,
	VMP_SAME_FILLED_PAGES,
	VMP_INCOMPRESSIBLE_PAGES,
	VMP_KEPT_COPIES,
	VMP_COMPRESSED_BYTES,
	VMP_DESCRIPTOR_BYTES,
	VMP_OVERFLOW_PAGES,
	VMP_ORPHAN_PAGES,
	VMP_CLUSTERED_PAGES,
	/* These count events. The first three are in the order of enum vmpolicy_fault_kind. */
	VMP_FAULTS_ZERO,
	VMP_FAULTS_MINOR,
	VMP_FAULTS_MAJOR,
	VMP_BUFFER_RESCUES,
	VMP_EVICTIONS,
	VMP_PAGES_COMPRESSED,
	VMP_PAGES_RESTORED,
	VMP_PAGES_CLEANED,
	VMP_PAGES_OVERFLOWED,
	VMP_COPIES_DROPPED,
	VMP_READAHEAD_PAGES,
	VMP_READAHEAD_USED,
	VMP_READAHEAD_UNUSED,
	VMP_DIRECT_RECLAIMS,
	VMP_DAEMON_RECLAIMS,
	VMP_SHRINKER_PAGES,
	VMP_TICKS,
	VMP_TLB_FLUSHES,
	VMP_COMPACTIONS,
	VMP_STORE_OVERDRAFTS,
	VMP_SNAPSHOTS,
	VMP_PAGES_UNSHARED,
	VMP_SUSPENSIONS,
	VMP_IDLE_EVICTIONS,
	VMP_WAKEUPS,
	VMP_COLD_EVICTIONS,
	VMP_PAGES_RECOMPRESSED,
	VMP_PAGES_PATCHED,
	VMP_BATCH_UNMAPPED,
	VMP_DROPPED_BEHIND,
	VMP_SKIPPED_LOCKED,
	VMP_SKIPPED_IO,
	VMP_SKIPPED_STORE_FULL,
	VMP_SKIPPED_NO_MEMORY,
	VMP_REFUSED_STORE_FULL,
	VMP_REFUSED_STORE_CAP,
	VMP_REFUSED_POOL_HELD,
	VMP_REFUSED_NO_MEMORY,
	VMP_REFUSED_CORRUPT,
	VMP_REFUSED_SNAPSHOT,
	VMP_REFUSED_RANGE,
	VMP_COUNTERS
};

#define VMP_FAULT_KINDS		(VMPOLICY_FAULT_MAJOR + 1)
#define VMP_LATENCY_BUCKETS	36
#define VMP_SIZE_STEP		128
#define VMP_SIZE_BUCKETS	(PAGE_SIZE / VMP_SIZE_STEP)

/**
 * struct vmp_counters - one CPU's share of the counts, which needs no lock
 * @count: the counters
 * @latency: the faults of each kind; bucket n has those that took under 2^n ns
 * @compressed_size: the pages compressed, in buckets of %VMP_SIZE_STEP bytes
 */
struct vmp_counters {
	long count[VMP_COUNTERS];
	long latency[VMP_FAULT_KINDS][VMP_LATENCY_BUCKETS];
	long compressed_size[VMP_SIZE_BUCKETS];
};

extern struct vmp_counters __percpu *vmp_counters;
extern const char *const vmp_counter_names[VMP_COUNTERS];

static inline void vmp_count_add(enum vmp_counter counter, long amount)
{
	this_cpu_add(vmp_counters->count[counter], amount);
}

static inline void vmp_count(enum vmp_counter counter)
{
	vmp_count_add(counter, 1);
}

/**
 * vmp_percpu_sum() - add up one cell of &struct vmp_counters over all CPUs
 * @cell: the cell
 *
 * Return: the sum, which is never negative.
 */
unsigned long vmp_percpu_sum(const long __percpu *cell);

static inline unsigned long vmp_counter_read(enum vmp_counter counter)
{
	return vmp_percpu_sum(&vmp_counters->count[counter]);
}

/**
 * vmp_counters_init() - allocate the counters
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_counters_init(void);

/**
 * vmp_counters_exit() - free the counters
 */
void vmp_counters_exit(void);

#endif /* VMP_BASE_COUNTERS_H */
