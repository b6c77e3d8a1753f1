/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paging daemon, which is a work item of each region. It cleans dirty pages
 * ahead of need, trims the region to its quota, and keeps frames spare for faults.
 */
#ifndef VMP_RECLAIM_DAEMON_H
#define VMP_RECLAIM_DAEMON_H

#include <linux/workqueue.h>

/**
 * vmp_daemon_work() - do what the daemon was woken for, until nothing is left
 * @work: the work_struct in region->daemon
 *
 * Context: Takes region->lock.
 */
void vmp_daemon_work(struct work_struct *work);

#endif /* VMP_RECLAIM_DAEMON_H */
