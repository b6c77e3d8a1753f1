// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>

#include "control/balance.h"
#include "control/resize.h"
#include "core/budget.h"
#include "reclaim/room.h"
#include "reclaim/target.h"

#define RETRY_MS	10
#define RETRIES		100

/* Minimums too have to fit in the pool, so if there is no target, any region will do. */
static bool free_some_frames(struct vmp_budget *budget)
{
	struct vmp_region *target = vmp_target_select_any(NULL);

	return (target && vmp_target_shrink(target, budget)) || vmp_target_shrink_any(NULL, budget);
}

static int drain_pool(void)
{
	bool made_room = false;
	int retries = 0;

	while (vmp_pool_used() > vmp_pool_size()) {
		struct vmp_budget budget = vmp_budget_whole_store();

		if (fatal_signal_pending(current))
			return -EINTR;
		if (free_some_frames(&budget)) {
			retries = 0;
		} else if (budget.full && !made_room) {
			vmp_make_all_room();
			made_room = true;
		} else if (!budget.full && retries++ < RETRIES) {
			msleep(RETRY_MS);
		} else {
			pr_err("pool_size cannot shrink so far: %s\n",
			       budget.full ? "the store is full; raise store_size" :
					     "too many frames are held");
			return -EBUSY;
		}
		cond_resched();
	}
	return 0;
}

int vmp_resize_pool(long bytes)
{
	unsigned long old = vmp_pool_size(), frames = bytes >> PAGE_SHIFT;
	int err;

	if (frames < old && vmp_pool_held() > vmp_pool_max_held(frames)) {
		pr_err("pool_size cannot shrink so far: %lu frames are pinned or locked\n",
		       vmp_pool_held());
		return -EBUSY;
	}

	vmp_pool_set_size(frames);
	vmp_balance_now();
	err = drain_pool();
	if (err) {
		vmp_pool_set_size(old);
		vmp_balance_now();
	}
	return err;
}

int vmp_resize_store(long bytes)
{
	long old = vmp_param(store_size), usage;

	if (bytes >= old)
		return 0;
	if (vmp_store_usage() > bytes)
		vmp_make_all_room();

	usage = vmp_store_usage();
	if (usage <= bytes)
		return 0;
	pr_err("store_size cannot shrink below the %ldK in use\n", DIV_ROUND_UP(usage, SZ_1K));
	return -EBUSY;
}
