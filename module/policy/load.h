/* SPDX-License-Identifier: GPL-2.0 */
/* Load control: which regions run while the working sets do not all fit. */
#ifndef VMP_LOAD_H
#define VMP_LOAD_H

#include <linux/types.h>

/* A region whose tasks want to run. Times are by the wall clock. */
struct vmp_load {
	unsigned long wss;
	unsigned long for_ms;	/* how long it has been running, or suspended */
	unsigned long restore_ms; /* the part of its turn, so far, that went on paging it in */
	unsigned long process;	/* suspending one region stops its process's others too */
	int priority;
	bool thrashing;		/* it has long been faulting for want of pool */
	bool suspended;		/* in and out */
};

/* The frames that the running regions need. */
unsigned long vmp_load_demand(const struct vmp_load *loads, unsigned int count);

/* Suspends at most one region and resumes at most one. */
void vmp_load_control(struct vmp_load *loads, unsigned int count, unsigned long pool,
		      unsigned long turn_ms);

#endif /* VMP_LOAD_H */
