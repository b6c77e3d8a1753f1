/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints. Their fields are plain integers, so bpftrace needs no type information. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM vmpolicy

#if !defined(VMP_BASE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define VMP_BASE_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(vmpolicy_fault,
	TP_PROTO(u64 region, pgoff_t index, u32 kind, bool write, u64 latency_ns),
	TP_ARGS(region, index, kind, write, latency_ns),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, index)
		__field(u32, kind)
		__field(u32, write)
		__field(u64, latency_ns)
		__field(u64, offset)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->index = index;
		__entry->kind = kind;
		__entry->write = write;
		__entry->latency_ns = latency_ns;
		__entry->offset = (u64)index << PAGE_SHIFT;
	),
	TP_printk("region=%llu index=%llu kind=%s write=%u latency_ns=%llu",
		  __entry->region, __entry->index,
		  __print_symbolic(__entry->kind, { 0, "zero" }, { 1, "minor" }, { 2, "major" }),
		  __entry->write, __entry->latency_ns)
);

TRACE_EVENT(vmpolicy_evict,
	TP_PROTO(u64 region, pgoff_t index, bool dirty, u32 age, u32 idle_ms, u32 stored_bytes),
	TP_ARGS(region, index, dirty, age, idle_ms, stored_bytes),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, index)
		__field(u32, dirty)
		__field(u32, age)
		__field(u32, idle_ms)
		__field(u32, stored_bytes)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->index = index;
		__entry->dirty = dirty;
		__entry->age = age;
		__entry->idle_ms = idle_ms;
		__entry->stored_bytes = stored_bytes;
	),
	TP_printk("region=%llu index=%llu dirty=%u age=%u idle_ms=%u stored_bytes=%u",
		  __entry->region, __entry->index, __entry->dirty, __entry->age,
		  __entry->idle_ms, __entry->stored_bytes)
);

TRACE_EVENT(vmpolicy_age,
	TP_PROTO(u64 region, u64 virtual_time_ms, unsigned long sampled, unsigned long referenced,
		 unsigned long wss, unsigned long resident, u64 duration_ns),
	TP_ARGS(region, virtual_time_ms, sampled, referenced, wss, resident, duration_ns),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, virtual_time_ms)
		__field(u64, sampled)
		__field(u64, referenced)
		__field(u64, wss)
		__field(u64, resident)
		__field(u64, duration_ns)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->virtual_time_ms = virtual_time_ms;
		__entry->sampled = sampled;
		__entry->referenced = referenced;
		__entry->wss = wss;
		__entry->resident = resident;
		__entry->duration_ns = duration_ns;
	),
	TP_printk("region=%llu virtual_time_ms=%llu sampled=%llu referenced=%llu wss=%llu resident=%llu duration_ns=%llu",
		  __entry->region, __entry->virtual_time_ms, __entry->sampled,
		  __entry->referenced, __entry->wss, __entry->resident, __entry->duration_ns)
);

TRACE_EVENT(vmpolicy_resize,
	TP_PROTO(u64 region, unsigned long old_quota, unsigned long new_quota, unsigned long wss,
		 unsigned long fault_rate),
	TP_ARGS(region, old_quota, new_quota, wss, fault_rate),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, old_quota)
		__field(u64, new_quota)
		__field(u64, wss)
		__field(u64, fault_rate)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->old_quota = old_quota;
		__entry->new_quota = new_quota;
		__entry->wss = wss;
		__entry->fault_rate = fault_rate;
	),
	TP_printk("region=%llu old_quota=%llu new_quota=%llu wss=%llu fault_rate=%llu",
		  __entry->region, __entry->old_quota, __entry->new_quota, __entry->wss,
		  __entry->fault_rate)
);

TRACE_EVENT(vmpolicy_suspend,
	TP_PROTO(u64 region, bool suspended, unsigned long demand, unsigned long pool,
		 unsigned long wss),
	TP_ARGS(region, suspended, demand, pool, wss),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, wss)
		__field(u64, demand)
		__field(u64, pool)
		__field(u32, suspended)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->wss = wss;
		__entry->demand = demand;
		__entry->pool = pool;
		__entry->suspended = suspended;
	),
	TP_printk("region=%llu suspended=%u wss=%llu demand=%llu pool=%llu",
		  __entry->region, __entry->suspended, __entry->wss, __entry->demand,
		  __entry->pool)
);

TRACE_EVENT(vmpolicy_idle,
	TP_PROTO(u64 region, u64 pages, u64 wait_ms),
	TP_ARGS(region, pages, wait_ms),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, pages)
		__field(u64, wait_ms)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->pages = pages;
		__entry->wait_ms = wait_ms;
	),
	TP_printk("region=%llu pages=%llu wait_ms=%llu",
		  __entry->region, __entry->pages, __entry->wait_ms)
);

TRACE_EVENT(vmpolicy_wake,
	TP_PROTO(u64 region, u64 wss, u64 wait_ms),
	TP_ARGS(region, wss, wait_ms),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, wss)
		__field(u64, wait_ms)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->wss = wss;
		__entry->wait_ms = wait_ms;
	),
	TP_printk("region=%llu wss=%llu wait_ms=%llu",
		  __entry->region, __entry->wss, __entry->wait_ms)
);

TRACE_EVENT(vmpolicy_release,
	TP_PROTO(u64 region, u64 pages, u64 age_ms, s64 credit_ns),
	TP_ARGS(region, pages, age_ms, credit_ns),
	TP_STRUCT__entry(
		__field(u64, region)
		__field(u64, pages)
		__field(u64, age_ms)
		__field(s64, credit_ns)
	),
	TP_fast_assign(
		__entry->region = region;
		__entry->pages = pages;
		__entry->age_ms = age_ms;
		__entry->credit_ns = credit_ns;
	),
	TP_printk("region=%llu pages=%llu age_ms=%llu credit_ns=%lld",
		  __entry->region, __entry->pages, __entry->age_ms, __entry->credit_ns)
);

#endif /* VMP_BASE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH base
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
