// SPDX-License-Identifier: GPL-2.0
#include <linux/workqueue.h>

#include "base/mlock_drain.h"

static DEFINE_PER_CPU(struct work_struct, drain_work);

/*
 * lru_add_drain() drains the mlock batch too, but is not exported. Releasing a
 * batch of folios calls it first, and with an empty batch does nothing else.
 * A kernel that ceases to do so fails the tests of pages that were mlocked.
 */
void vmp_drain_local_batches(void)
{
	struct folio_batch empty;

	folio_batch_init(&empty);
	__folio_batch_release(&empty);
}

static void drain_this_cpu(struct work_struct *unused)
{
	vmp_drain_local_batches();
}

void vmp_mlock_drain(void)
{
	int cpu;

	vmp_drain_local_batches();
	for_each_online_cpu(cpu)
		schedule_work_on(cpu, per_cpu_ptr(&drain_work, cpu));
}

int vmp_mlock_drain_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		INIT_WORK(per_cpu_ptr(&drain_work, cpu), drain_this_cpu);
	return 0;
}

void vmp_mlock_drain_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		cancel_work_sync(per_cpu_ptr(&drain_work, cpu));
}
