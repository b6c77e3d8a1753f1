/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/vmpolicy.
 *
 * The size of each argument is part of its command number, so a struct can
 * grow at its end: the module accepts any size from today's up, provided that
 * the bytes it does not know are zero (E2BIG otherwise). Reserved fields and
 * unknown flags must be zero (EINVAL otherwise).
 */
#ifndef _UAPI_VMPOLICY_H
#define _UAPI_VMPOLICY_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define VMPOLICY_DEVICE		"/dev/vmpolicy"
#define VMPOLICY_NAME_LEN	16

/* The end of the offsets that MAP_SHARED can map. */
#define VMPOLICY_MAX_BYTES	(1ULL << 44)
/* The most entries that one PAGE_STATES or SCAN call returns. */
#define VMPOLICY_MAX_ENTRIES	(1U << 20)

/*
 * MAP_PRIVATE ignores its offset, unless that is one of these. The mapping then
 * goes where the caller's other private mappings of that origin are, through any
 * descriptor of the device. If it has none and the descriptor is of another
 * origin, mmap() fails with ESRCH.
 *
 * MAP_SHARED with such an offset goes to the same region, and gives new memory that
 * only forks share, as MAP_SHARED | MAP_ANONYMOUS does.
 */
#define VMPOLICY_ORIGIN_SHIFT	16
#define VMPOLICY_ORIGIN_BITS	40
#define VMPOLICY_OFFSET_OF_ORIGIN(origin) \
	(0xd6ULL << 56 | (__u64)(origin) << VMPOLICY_ORIGIN_SHIFT)

/*
 * A `region` field takes one of these, or the id of a region. An id needs the
 * user who opened that region, or CAP_SYS_ADMIN (EPERM; ESRCH if it is gone).
 */
#define VMPOLICY_REGION_SELF	0ULL	/* the descriptor's region */
#define VMPOLICY_REGION_PRIVATE	(~0ULL)	/* where the caller's MAP_PRIVATE of it goes */

enum vmpolicy_region_state {
	VMPOLICY_RUNNING,
	VMPOLICY_IDLE,		/* its tasks have had no CPU time for long */
	VMPOLICY_SUSPENDED,
};

/* The `kind` of the vmpolicy_fault tracepoint. */
enum vmpolicy_fault_kind {
	VMPOLICY_FAULT_ZERO,	/* first touch */
	VMPOLICY_FAULT_MINOR,	/* the page still had its frame */
	VMPOLICY_FAULT_MAJOR,	/* restored from the store */
};

/* Sizes are in the machine's pages unless their names say otherwise. */
struct vmpolicy_stats {
	__u64 region;		/* in: which region; out: its id */
	__u64 origin;		/* the opened region that it was forked from, or its own id */
	__u32 pid;
	__u32 state;		/* enum vmpolicy_region_state */
	__u64 virtual_time_ms;
	__u64 touched;		/* resident or stored */
	__u64 resident;		/* frames held, pinned and buffered ones included */
	__u64 wss;
	__u64 quota;
	__u64 pinned;
	__u64 stored;		/* touched, and in none of its own frames */
	__u64 store_bytes;	/* its compressed data and page map */
	__u64 fault_rate;	/* pages brought in per second of virtual time */
	__u64 faults_zero;
	__u64 faults_minor;
	__u64 faults_major;
	__u64 evictions;
	__u64 pages_compressed;
	__u64 pages_restored;	/* by faults, read-ahead and will-need */
	__u64 readahead_pages;
	__u64 readahead_used;
	__u64 readahead_unused;
	__u64 suspensions;
	__u64 peak_touched;
	__u64 peak_resident;
	__u64 peak_wss;
	__u64 peak_bytes;	/* the most that frames, store_bytes and overflow took */
	__u64 overflow_pages;	/* those of its pages that have a copy in overflow */
	__u64 service_overflowed; /* pages that have gone there, from all regions of its origin */
	__u64 paging_ns;	/* the CPU time that faults, cleaning and sampling have cost */
	__u64 slowdown_ppm;	/* that, lately, in millionths of its other CPU time */
	__u64 reserved[2];
};

/*
 * A service is an opened region with all those forked from it. `total.region` takes
 * any of them, or their origin even if that has gone, and returns the origin.
 *
 * In `total`, a page that a fork has shared counts once, except in `wss`. The events
 * and the peaks include regions that have ended. `pid` is that of the oldest region
 * whose process lives, `state` the most active, and `fault_rate` the highest.
 */
struct vmpolicy_service {
	struct vmpolicy_stats total;
	__u64 regions;
	__u64 used_bytes;	/* the RAM of its frames, store and metadata */
	__u64 ram_bytes;	/* the setting that bounds that, or 0 */
	__u64 max_slowdown_ppm;	/* the setting slowdown_ppm */
	__u64 reserved[4];
};

#define VMPOLICY_SET_POLICY	(1U << 0)
#define VMPOLICY_SET_LIMIT	(1U << 1)
#define VMPOLICY_SET_MINIMUM	(1U << 2)
#define VMPOLICY_SET_STORE_CAP	(1U << 3)
#define VMPOLICY_SET_PRIORITY	(1U << 4)
#define VMPOLICY_SET_TAU	(1U << 5)
#define VMPOLICY_SET_BATCH	(1U << 6)
#define VMPOLICY_SET_PREFETCH	(1U << 7)
#define VMPOLICY_SET_SUSPENDED	(1U << 8)
#define VMPOLICY_SET_OVERFLOW	(1U << 9)
#define VMPOLICY_SET_FRUGAL	(1U << 10)
#define VMPOLICY_SET_RAM	(1U << 11)
#define VMPOLICY_SET_SLOWDOWN	(1U << 12)
#define VMPOLICY_SET_ALL	((1U << 13) - 1)

/* In tau_ms, batch and prefetch: follow the module parameter. */
#define VMPOLICY_INHERIT	(~0U)
#define VMPOLICY_PRIORITY_MAX	100
#define VMPOLICY_SLOWDOWN_MAX	1000000

/* What becomes of a page that the store cannot take. */
enum vmpolicy_overflow {
	VMPOLICY_OVERFLOW_REFUSE,	/* it keeps its frame, and faults get SIGBUS */
	VMPOLICY_OVERFLOW_SYSTEM,	/* it becomes ordinary memory, which the kernel can swap */
};

/*
 * SET_SETTINGS changes the fields named in `mask`, all or none, and needs a
 * descriptor that is open for writing. Raising `minimum`, or `priority` above
 * zero, needs CAP_SYS_RESOURCE. An unknown policy gets EINVAL.
 *
 * SET_SERVICE does the same to every region of a service, which `region` names as in
 * struct vmpolicy_service. That, and any change of `ram_bytes` or `slowdown_ppm`, needs
 * the user who opened the service, the descriptor that this gave, or CAP_SYS_ADMIN.
 */
struct vmpolicy_settings {
	__u64 region;		/* in: which region; out: its id */
	__u32 mask;		/* VMPOLICY_SET_*; GET_SETTINGS wants zero */
	__s32 priority;		/* load control suspends the lowest first */
	char policy[VMPOLICY_NAME_LEN];
	__u64 limit;		/* most resident pages; 0 is no limit */
	__u64 minimum;		/* pages guaranteed, if more than min_frames */
	__u64 store_cap_bytes;	/* growth stops at this store_bytes; 0 is no cap */
	__u32 tau_ms;
	__u32 batch;
	__u32 prefetch;
	__u32 suspended;	/* 1 holds the region suspended until set to 0 */
	__u16 overflow;		/* enum vmpolicy_overflow */
	__u16 frugal;		/* 1: take no frame or copy that ordinary memory would do without */
	__u32 slowdown_ppm;	/* shrink the whole service until paging costs this; 0 is off */
	__u64 ram_bytes;	/* most RAM for the whole service; 0 is no limit */
	__u32 reserved[4];
};

enum vmpolicy_advice {
	/* The first three steer read-ahead; the last eight such ranges are kept. */
	VMPOLICY_ADVISE_NORMAL,
	VMPOLICY_ADVISE_SEQUENTIAL,
	VMPOLICY_ADVISE_RANDOM,
	VMPOLICY_ADVISE_WILLNEED,	/* restore now, as far as the quota allows */
	VMPOLICY_ADVISE_PAGEOUT,	/* evict now, but for pages that are held */
	VMPOLICY_ADVISE_DISCARD,	/* forget: the range reads as zeroes again */
	VMPOLICY_ADVISE_PIN,		/* bring in and keep; pins do not nest */
	VMPOLICY_ADVISE_UNPIN,
};

/*
 * A range of the caller's addresses, all of it mapped from the device through
 * any descriptor (ENOMEM otherwise, or EINVAL if it is also longer than
 * VMPOLICY_MAX_BYTES). `address` is page-aligned, and `length` is rounded up.
 */
struct vmpolicy_advise {
	__u64 address;
	__u64 length;
	__u32 advice;		/* enum vmpolicy_advice */
	__u32 flags;		/* none yet */
	__u64 reserved;
};

enum vmpolicy_page_state {
	VMPOLICY_PAGE_HOLE,
	VMPOLICY_PAGE_RESIDENT,
	VMPOLICY_PAGE_BUFFERED,	/* unmapped, but still in its frame */
	VMPOLICY_PAGE_STORED,
};

#define VMPOLICY_PAGE_DIRTY		(1U << 0)	/* the store has no current copy */
#define VMPOLICY_PAGE_PINNED		(1U << 1)
#define VMPOLICY_PAGE_SAME_FILLED	(1U << 2)
#define VMPOLICY_PAGE_INCOMPRESSIBLE	(1U << 3)
#define VMPOLICY_PAGE_FORK_SHARED	(1U << 4)	/* a forked relative has it too */
#define VMPOLICY_PAGE_OVERFLOW		(1U << 5)	/* its copy is in ordinary memory */
#define VMPOLICY_PAGE_IN_RELATIVE	(1U << 6)	/* STORED, but a relative has it in RAM */

struct vmpolicy_page {
	__u64 index;		/* in pages; MAP_SHARED: the offset; MAP_PRIVATE: the address */
	__u32 idle_ms;		/* virtual time since it was last seen in use */
	__u32 space;		/* 0: MAP_SHARED; else a MAP_PRIVATE, or new shared memory */
	__u16 stored_bytes;
	__u8 state;		/* enum vmpolicy_page_state */
	__u8 flags;		/* VMPOLICY_PAGE_* */
	__u8 age;
	__u8 reserved[3];
};

/* Fills one struct vmpolicy_page for every page of a range, as in vmpolicy_advise. */
struct vmpolicy_page_states {
	__u64 address;
	__u64 length;
	__u64 pages;		/* pointer to the array */
	__u64 reserved;
};

/*
 * Lists a region's touched pages in order, from (space, index) on, and moves
 * these two past the last one returned. `count` is zero at the end.
 */
struct vmpolicy_scan {
	__u64 region;
	__u64 pages;		/* pointer to an array of struct vmpolicy_page */
	__u64 index;
	__u32 space;
	__u32 count;		/* in: room in the array; out: entries filled */
	__u64 reserved;
};

/*
 * Returns a new close-on-exec descriptor for the region of the caller's
 * MAP_PRIVATE mapping at `address`, for a program that has lost its own. The
 * new descriptor refuses MAP_SHARED.
 */
struct vmpolicy_reopen {
	__u64 address;
	__u64 reserved;
};

/*
 * Does for MAP_PRIVATE what madvise() does only for anonymous memory. `advice` is
 * MADV_FREE, MADV_PAGEOUT or MADV_WIPEONFORK. The range may hold other mappings
 * and gaps, and the errors are those of madvise(). MADV_WIPEONFORK cannot split a
 * mapping, and gets ERANGE at one that reaches out of the range.
 */
struct vmpolicy_madvise {
	__u64 address;
	__u64 length;
	__u32 advice;
	__u32 reserved[3];
};

/*
 * Measures what it would cost to evict a page of a region and to restore it. The page
 * stays resident, but is clean afterwards, so SCAN shows whether it is written again.
 * One that is not resident and dirty, or cannot be evicted now, gets EAGAIN. It needs
 * a descriptor that is open for writing.
 */
struct vmpolicy_probe {
	__u64 region;
	__u64 index;		/* with `space`, as in struct vmpolicy_page */
	__u32 space;
	__u32 stored_bytes;	/* out */
	__u32 evict_ns;		/* out: the CPU time to unmap, compress and store it */
	__u32 restore_ns;	/* out: the CPU time to read it from the store */
	__u64 reserved;
};

#define VMPOLICY_TRACE_MIN_WINDOW	8
#define VMPOLICY_TRACE_MAX_WINDOW	1024
/* The most references that wait to be read. */
#define VMPOLICY_TRACE_CAPACITY		65536

/*
 * Starts to trace the service of a region, which must not have touched a page or been
 * traced before (EBUSY), and needs the same privilege as SET_SERVICE. Each space then
 * keeps only the last `window` pages that it has faulted on mapped.
 *
 * Returns a close-on-exec descriptor, and closing that ends the trace. Reading it gives
 * whole struct vmpolicy_reference, EAGAIN if there is none, and EOVERFLOW once one has
 * been lost. poll() waits for a batch. Faults wait for a reader that falls behind, but
 * those within a system call only for a second.
 */
struct vmpolicy_trace {
	__u64 region;
	__u32 window;
	__u32 flags;		/* none yet */
	__u64 reserved;
};

/* A page has entered the window, or a private page is written for the first time since. */
struct vmpolicy_reference {
	__u64 index;		/* as in struct vmpolicy_page */
	__u32 space;		/* counts the service's spaces from 0, by their first reference */
	__u32 write;
};

#define VMPOLICY_IOC_TYPE		0xb9
#define VMPOLICY_IOC_GET_STATS		_IOWR(VMPOLICY_IOC_TYPE, 0x40, struct vmpolicy_stats)
#define VMPOLICY_IOC_GET_SETTINGS	_IOWR(VMPOLICY_IOC_TYPE, 0x41, struct vmpolicy_settings)
#define VMPOLICY_IOC_SET_SETTINGS	_IOW(VMPOLICY_IOC_TYPE, 0x42, struct vmpolicy_settings)
#define VMPOLICY_IOC_ADVISE		_IOW(VMPOLICY_IOC_TYPE, 0x43, struct vmpolicy_advise)
#define VMPOLICY_IOC_PAGE_STATES	_IOW(VMPOLICY_IOC_TYPE, 0x44, struct vmpolicy_page_states)
#define VMPOLICY_IOC_SCAN		_IOWR(VMPOLICY_IOC_TYPE, 0x45, struct vmpolicy_scan)
#define VMPOLICY_IOC_REOPEN		_IOW(VMPOLICY_IOC_TYPE, 0x46, struct vmpolicy_reopen)
#define VMPOLICY_IOC_MADVISE		_IOW(VMPOLICY_IOC_TYPE, 0x47, struct vmpolicy_madvise)
#define VMPOLICY_IOC_GET_SERVICE	_IOWR(VMPOLICY_IOC_TYPE, 0x48, struct vmpolicy_service)
#define VMPOLICY_IOC_SET_SERVICE	_IOW(VMPOLICY_IOC_TYPE, 0x49, struct vmpolicy_settings)
#define VMPOLICY_IOC_PROBE		_IOWR(VMPOLICY_IOC_TYPE, 0x4a, struct vmpolicy_probe)
#define VMPOLICY_IOC_TRACE		_IOW(VMPOLICY_IOC_TYPE, 0x4b, struct vmpolicy_trace)

#endif /* _UAPI_VMPOLICY_H */
