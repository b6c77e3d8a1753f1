// SPDX-License-Identifier: GPL-2.0
/*
 * Each write to the debugfs file "clock" is one command:
 *
 *   stop			stops the clocks, and holds all background work
 *   advance MS [REGION...]	moves the wall clock, and these regions' CPU clocks
 *   start			lets both go on
 *
 * An advance stops wherever work falls due and waits for it, so the ticks, the
 * balancer and the daemons run as on a machine where they take no time.
 */
#include <linux/module.h>
#include <linux/string.h>

#include "api/stepping.h"
#include "control/balance.h"
#include "core/region_list.h"
#include "core/timers.h"

#define LONGEST_COMMAND	1024

/* This lock serializes the commands. It is taken before every other lock of the module. */
static DEFINE_MUTEX(stepping_lock);

/*
 * The clocks stop only while there is no region. An existing one would have work
 * on real timers, and may belong to a program that is not part of the test.
 */
static int stop_clocks(void)
{
	bool in_use;

	if (vmp_time_is_stopped())
		return 0;

	mutex_lock(&vmp_regions_lock);
	in_use = vmp_region_count;
	if (!in_use)
		vmp_time_stop();
	mutex_unlock(&vmp_regions_lock);
	if (in_use) {
		pr_err("the clock cannot be stopped while there are regions\n");
		return -EBUSY;
	}

	/* The balancer's real timer may still be pending from the last region. */
	vmp_balance_timer_cancel();
	vmp_balance_now();
	return 0;
}

static void start_clocks(void)
{
	if (vmp_time_is_stopped())
		vmp_work_start_time();
}

static int step_clocks(unsigned int ms, struct vmp_region **running, int count)
{
	for (;;) {
		int step = vmp_work_run_due();

		if (step < 0 || !ms)
			return min(step, 0);
		step = min_t(unsigned int, step, ms);
		ms -= step;
		vmp_wall_clock_step(step);
		for (int i = 0; i < count; i++) {
			mutex_lock(&running[i]->lock);
			vmp_cpu_clock_step(&running[i]->vtime.cpu, step);
			mutex_unlock(&running[i]->lock);
		}
	}
}

static struct vmp_region *get_region_named(const char *word)
{
	struct vmp_region *region;
	u64 id;

	if (kstrtou64(word, 10, &id)) {
		pr_err("advance takes the ids of regions after its milliseconds\n");
		return ERR_PTR(-EINVAL);
	}
	region = vmp_region_get_from(id, 0);
	if (region && region->id == id)
		return region;
	if (region)
		vmp_region_put(region);
	pr_err("there is no region %llu to advance\n", id);
	return ERR_PTR(-ESRCH);
}

static int advance_clocks(unsigned int ms, char **ids, int count)
{
	struct vmp_region **running;
	int found, err = 0;

	if (!vmp_time_is_stopped()) {
		pr_err("the clock must be stopped before it is advanced\n");
		return -EINVAL;
	}
	running = kcalloc(count, sizeof(*running), GFP_KERNEL);
	if (!running)
		return -ENOMEM;

	for (found = 0; found < count; found++) {
		running[found] = get_region_named(ids[found]);
		err = PTR_ERR_OR_ZERO(running[found]);
		if (err)
			break;
	}
	err = err ?: step_clocks(ms, running, count);
	while (found--)
		vmp_region_put(running[found]);
	kfree(running);
	return err;
}

static int run_command(char **words, int count)
{
	unsigned int ms;

	if (count == 1 && !strcmp(words[0], "stop"))
		return stop_clocks();
	if (count == 1 && !strcmp(words[0], "start")) {
		start_clocks();
		return 0;
	}
	if (count >= 2 && !strcmp(words[0], "advance") && !kstrtouint(words[1], 10, &ms))
		return advance_clocks(ms, words + 2, count - 2);
	pr_err("the clock takes stop, start, or advance MS [REGION...]\n");
	return -EINVAL;
}

static ssize_t write_clock(struct file *file, const char __user *buffer, size_t length,
			   loff_t *position)
{
	char *text, **words;
	int count, err;

	if (length > LONGEST_COMMAND)
		return -E2BIG;
	text = memdup_user_nul(buffer, length);
	if (IS_ERR(text))
		return PTR_ERR(text);
	words = argv_split(GFP_KERNEL, text, &count);
	kfree(text);
	if (!words)
		return -ENOMEM;

	err = mutex_lock_killable(&stepping_lock);
	if (!err) {
		err = run_command(words, count);
		mutex_unlock(&stepping_lock);
	}
	argv_free(words);
	return err ?: length;
}

const struct file_operations vmp_stepping_fops = {
	.owner = THIS_MODULE,
	.write = write_clock,
};
