// SPDX-License-Identifier: GPL-2.0
// selftest: numa
/* Frames are local to the CPU that faults. */
#include <linux/mempolicy.h>
#include <sched.h>
#include <sys/syscall.h>

#include "lib/harness.h"

VM_FIXTURE(numa);

static unsigned int node_of(struct page *page)
{
	unsigned int node;

	must(syscall(SYS_get_mempolicy, &node, NULL, 0, page, MPOL_F_NODE | MPOL_F_ADDR));
	return node;
}

VM_TEST(numa, frames_come_from_the_faulting_cpus_node)
{
	int fd = region_open();
	struct page *pages = map(fd, 64, MAP_SHARED);

	ASSERT_EQ(0, access("/sys/devices/system/node/node1", F_OK));
	/* First touches on the first CPU, and restores on each of the others. */
	for (int cpu = 0; cpu < sysconf(_SC_NPROCESSORS_ONLN); cpu++) {
		unsigned int node;

		run_on_cpu(cpu);
		must(getcpu(NULL, &node));
		fill(pages, 64, TEXT(cpu));
		for (size_t i = 0; i < 64; i++)
			ASSERT_EQ(node, node_of(pages + i));
		page_out(fd, pages, 64);
	}
}

VM_TEST_MAIN
