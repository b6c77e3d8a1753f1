// SPDX-License-Identifier: GPL-2.0
/* vmpolicy: paging by a policy of the user's choice, into a compressed store. */
#include <linux/module.h>

#include "api/debugfs.h"
#include "api/device.h"
#include "api/parameters.h"
#include "api/procfs.h"
#include "base/counters.h"
#include "base/mlock_drain.h"
#include "base/work.h"
#include "control/balance.h"
#include "core/cow.h"
#include "core/timers.h"
#include "reclaim/cgroup.h"
#include "reclaim/shrinker.h"
#include "store/overflow.h"
#include "version.h"

/* The parts start in this order and stop in the reverse, so each may use those before it. */
static const struct {
	int (*init)(void);
	void (*exit)(void);
} parts[] = {
	{ vmp_counters_init, vmp_counters_exit },
	{ vmp_overflow_init, vmp_overflow_exit },
	{ vmp_store_init, vmp_store_exit },
	{ vmp_pagemap_init, vmp_pagemap_exit },
	{ vmp_frames_init, vmp_frames_exit },
	{ vmp_cow_init, vmp_cow_exit },
	{ vmp_mlock_drain_init, vmp_mlock_drain_exit },
	{ vmp_workqueue_init, vmp_workqueue_exit },
	{ vmp_balance_init, vmp_balance_timer_cancel },
	{ vmp_params_start, vmp_params_stop },
	{ vmp_shrinker_init, vmp_shrinker_exit },
	{ vmp_cgroup_init, vmp_cgroup_exit },
	{ vmp_procfs_init, vmp_procfs_exit },
	{ vmp_debugfs_init, vmp_debugfs_exit },
	{ vmp_device_init, vmp_device_exit },
};

static void stop_parts(int count)
{
	while (count--)
		parts[count].exit();
}

static int __init vmp_init(void)
{
	for (int i = 0; i < ARRAY_SIZE(parts); i++) {
		int err = parts[i].init();

		if (err) {
			stop_parts(i);
			return err;
		}
	}
	return 0;
}

static void __exit vmp_exit(void)
{
	stop_parts(ARRAY_SIZE(parts));
}

module_init(vmp_init);
module_exit(vmp_exit);

MODULE_DESCRIPTION("Paging by a policy of the user's choice, into a compressed store");
MODULE_VERSION(VMPOLICY_VERSION);
MODULE_LICENSE("GPL");
