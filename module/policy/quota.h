/* SPDX-License-Identifier: GPL-2.0 */
/* How many frames each region gets. All sizes are in frames. */
#ifndef VMP_QUOTA_H
#define VMP_QUOTA_H

#include <linux/types.h>

enum vmp_allocation {
	VMP_ALLOCATION_PFF,
	VMP_ALLOCATION_EQUAL,
	VMP_ALLOCATION_PROPORTIONAL,
	VMP_ALLOCATION_FIXED,
	VMP_ALLOCATION_NONE,
};

/* Faults per second of virtual time. */
struct vmp_pff {
	unsigned long low;
	unsigned long high;
};

/* What one region has and needs. */
struct vmp_claim {
	unsigned long quota;	/* in and out */
	unsigned long minimum;
	unsigned long limit;	/* 0: none */
	unsigned long touched;
	unsigned long wss;
	unsigned long fault_rate;
	bool measured;		/* it has ticked since the last assignment */
	bool shrink_backoff;		/* see vmp_backoff_update() */
	bool asleep;		/* its tasks are not running, so its figures are old */
	bool idle;		/* and have not been for long */
	unsigned long floor;	/* scratch */
};

/* Remembers shrinking that went wrong. Starts zeroed; times are virtual. */
struct vmp_backoff {
	unsigned long low_rate_time;	/* time below pff_low */
	unsigned long delay;	/* calm needed before shrinking */
};

/* Call once a tick. True while the quota should not shrink yet. */
bool vmp_backoff_update(struct vmp_backoff *backoff, const struct vmp_pff *pff,
			unsigned long fault_rate, unsigned long elapsed, unsigned long tau);

/* A working set, with room for the buffer and for a little change. */
static inline unsigned long vmp_with_headroom(unsigned long wss)
{
	return wss + wss / 8 + 16;
}

/* The quota that a region would move to if it had the pool to itself. */
unsigned long vmp_pff_step(const struct vmp_pff *pff, const struct vmp_claim *claim);

/*
 * Sets every claim's quota. But for %VMP_ALLOCATION_NONE and for limits under
 * %VMP_ALLOCATION_FIXED, they add up to at most @pool if the minimums do.
 */
void vmp_quota_assign(enum vmp_allocation allocation, const struct vmp_pff *pff,
		      struct vmp_claim *claims, unsigned int count, unsigned long pool);

#endif /* VMP_QUOTA_H */
