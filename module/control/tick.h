/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A region's periodic work. A tick advances the virtual time, measures the fault
 * rate and the working set, and acts on what the balancer has decided.
 */
#ifndef VMP_CONTROL_TICK_H
#define VMP_CONTROL_TICK_H

#include <linux/workqueue.h>

/**
 * vmp_tick_work() - run one tick of a region, and queue the next
 * @work: the work_struct in region->tick
 *
 * Context: Takes region->lock.
 */
void vmp_tick_work(struct work_struct *work);

#endif /* VMP_CONTROL_TICK_H */
