// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"

struct vmp_counters __percpu *vmp_counters __read_mostly;

const char *const vmp_counter_names[VMP_COUNTERS] = {
	[VMP_SUSPENDED_REGIONS] = "suspended_regions",
	[VMP_BUFFERED_PAGES] = "buffered_pages",
	[VMP_PINNED_PAGES] = "pinned_pages",
	[VMP_LOCKED_PAGES] = "locked_pages",
	[VMP_STORED_PAGES] = "stored_pages",
	[VMP_SAME_FILLED_PAGES] = "same_filled_pages",
	[VMP_INCOMPRESSIBLE_PAGES] = "incompressible_pages",
	[VMP_KEPT_COPIES] = "kept_copies",
	[VMP_COMPRESSED_BYTES] = "compressed_bytes",
	[VMP_DESCRIPTOR_BYTES] = "descriptor_bytes",
	[VMP_OVERFLOW_PAGES] = "overflow_pages",
	[VMP_ORPHAN_PAGES] = "orphan_pages",
	[VMP_CLUSTERED_PAGES] = "clustered_pages",
	[VMP_FAULTS_ZERO] = "faults_zero",
	[VMP_FAULTS_MINOR] = "faults_minor",
	[VMP_FAULTS_MAJOR] = "faults_major",
	[VMP_BUFFER_RESCUES] = "buffer_rescues",
	[VMP_EVICTIONS] = "evictions",
	[VMP_PAGES_COMPRESSED] = "pages_compressed",
	[VMP_PAGES_RESTORED] = "pages_restored",
	[VMP_PAGES_CLEANED] = "pages_cleaned",
	[VMP_PAGES_OVERFLOWED] = "pages_overflowed",
	[VMP_COPIES_DROPPED] = "copies_dropped",
	[VMP_READAHEAD_PAGES] = "readahead_pages",
	[VMP_READAHEAD_USED] = "readahead_used",
	[VMP_READAHEAD_UNUSED] = "readahead_unused",
	[VMP_DIRECT_RECLAIMS] = "direct_reclaims",
	[VMP_DAEMON_RECLAIMS] = "daemon_reclaims",
	[VMP_SHRINKER_PAGES] = "shrinker_pages",
	[VMP_TICKS] = "ticks",
	[VMP_TLB_FLUSHES] = "tlb_flushes",
	[VMP_COMPACTIONS] = "compactions",
	[VMP_STORE_OVERDRAFTS] = "store_overdrafts",
	[VMP_SNAPSHOTS] = "snapshots",
	[VMP_PAGES_UNSHARED] = "pages_unshared",
	[VMP_SUSPENSIONS] = "suspensions",
	[VMP_IDLE_EVICTIONS] = "idle_evictions",
	[VMP_WAKEUPS] = "wakeups",
	[VMP_COLD_EVICTIONS] = "cold_evictions",
	[VMP_PAGES_RECOMPRESSED] = "pages_recompressed",
	[VMP_PAGES_PATCHED] = "pages_patched",
	[VMP_BATCH_UNMAPPED] = "batch_unmapped",
	[VMP_DROPPED_BEHIND] = "dropped_behind",
	[VMP_SKIPPED_LOCKED] = "skipped_locked",
	[VMP_SKIPPED_IO] = "skipped_io",
	[VMP_SKIPPED_STORE_FULL] = "skipped_store_full",
	[VMP_SKIPPED_NO_MEMORY] = "skipped_no_memory",
	[VMP_REFUSED_STORE_FULL] = "refused_store_full",
	[VMP_REFUSED_STORE_CAP] = "refused_store_cap",
	[VMP_REFUSED_POOL_HELD] = "refused_pool_held",
	[VMP_REFUSED_NO_MEMORY] = "refused_no_memory",
	[VMP_REFUSED_CORRUPT] = "refused_corrupt",
	[VMP_REFUSED_SNAPSHOT] = "refused_snapshot",
	[VMP_REFUSED_RANGE] = "refused_range",
};

/* A sum can see a decrement on one CPU and miss its increment on another. */
unsigned long vmp_percpu_sum(const long __percpu *cell)
{
	long sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(*per_cpu_ptr(cell, cpu));
	return max(sum, 0L);
}

int vmp_counters_init(void)
{
	vmp_counters = alloc_percpu(struct vmp_counters);
	return vmp_counters ? 0 : -ENOMEM;
}

void vmp_counters_exit(void)
{
	free_percpu(vmp_counters);
}
