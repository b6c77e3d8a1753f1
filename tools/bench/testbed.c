// SPDX-License-Identifier: GPL-2.0
/* Sets the machine up for one run, and puts it back. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bench/testbed.h"
#include "util/override.h"

#define CGROUP_ROOT	"/sys/fs/cgroup"
#define MGLRU		"/sys/kernel/mm/lru_gen/enabled"
#define ZSWAP		"/sys/module/zswap/parameters/"
/* Swap and store get room to spare, so they limit no side. The RAM they take is measured. */
#define SPARE_BYTES	(16UL << 20)
#define EXIT_TRIES	3000
#define EXIT_PAUSE_US	10000

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

const char *testbed_missing_feature(const struct side *side)
{
	if (side_is_peer(side) && !zram_load())
		return "zram";
	if (side->kind == SIDE_ZRAM && side->mglru && !exists(MGLRU))
		return "MGLRU";
	if (side->kind == SIDE_ZSWAP && !exists(ZSWAP "enabled"))
		return "zswap";
	return NULL;
}

static int write_cgroup(const struct testbed *testbed, const char *file, const char *value)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", testbed->cgroup, file);
	return write_setting(path, value) ? cli_error("cannot write to %s: %m", path) : 0;
}

static int make_cgroup(struct testbed *testbed)
{
	char path[sizeof(testbed->cgroup)];

	snprintf(path, sizeof(path), CGROUP_ROOT "/vmpolicy-bench.%d", getpid());
	if (mkdir(path, 0755))
		return cli_error("cannot make the cgroup %s: %m", path);
	memcpy(testbed->cgroup, path, sizeof(path));
	return EXIT_SUCCESS;
}

static int set_up_zswap(struct testbed *testbed, const char *compressor)
{
	testbed->zswap_before = meter_read_zswap();
	/* Kernels that have no choice of allocator use zsmalloc. */
	return (exists(ZSWAP "zpool") && override(ZSWAP "zpool", "zsmalloc")) ||
	       override(ZSWAP "compressor", "%s", compressor) ||
	       override(ZSWAP "max_pool_percent", "100") || override(ZSWAP "enabled", "Y");
}

/* zswap needs a swap device behind it, and zram is the fastest there is. */
static int set_up_peer(struct testbed *testbed, const char *compressor, uint64_t limit,
		       uint64_t data)
{
	char text[32];

	if (override("/proc/sys/vm/page-cluster", "0") ||
	    (exists(MGLRU) && override(MGLRU, testbed->side->mglru ? "0x0007" : "0x0000")))
		return EXIT_FAILURE;
	if (testbed->side->kind == SIDE_ZSWAP ? set_up_zswap(testbed, compressor) :
	    exists(ZSWAP "enabled") && override(ZSWAP "enabled", "N"))
		return EXIT_FAILURE;
	snprintf(text, sizeof(text), "%" PRIu64, limit);
	return zram_add(&testbed->zram, compressor, 4 * data + SPARE_BYTES) ||
	       write_cgroup(testbed, "memory.max", text);
}

static int set_up_module(const struct side *side, uint64_t limit, uint64_t data)
{
	return override("pool_size", "%" PRIu64, limit) ||
	       override("store_size", "%" PRIu64, 2 * data + SPARE_BYTES) ||
	       override("policy", "%s", side->policy) ||
	       override("keep_copies", side->keep_copies ? "Y" : "N");
}

int testbed_set_up(struct testbed *testbed, const struct bench *bench, const struct side *side,
		   uint64_t limit, uint64_t data)
{
	*testbed = (struct testbed){ .side = side, .overrides = override_mark() };
	if (make_cgroup(testbed))
		return EXIT_FAILURE;
	if (side_is_peer(side))
		return set_up_peer(testbed, bench->compressor, limit, data);
	return side->kind == SIDE_VMPOLICY ? set_up_module(side, limit, data) : EXIT_SUCCESS;
}

static int remove_cgroup(const struct testbed *testbed)
{
	if (meter_cgroup_field(testbed, "cgroup.events", "populated"))
		write_cgroup(testbed, "cgroup.kill", "1");
	for (int tries = 0; rmdir(testbed->cgroup); tries++) {
		if (errno != EBUSY || tries == EXIT_TRIES)
			return cli_error("cannot remove the cgroup %s: %m", testbed->cgroup);
		usleep(EXIT_PAUSE_US);
	}
	return EXIT_SUCCESS;
}

int testbed_tear_down(struct testbed *testbed)
{
	int status = *testbed->cgroup ? remove_cgroup(testbed) : EXIT_SUCCESS;

	status |= zram_remove(&testbed->zram);
	if (testbed->side->kind == SIDE_VMPOLICY)
		status |= override_check_module_unused();
	return status | override_undo(testbed->overrides);
}

int testbed_enter(const struct testbed *testbed)
{
	return write_cgroup(testbed, "cgroup.procs", "0");
}

bool testbed_saw_oom_kill(const struct testbed *testbed)
{
	return meter_cgroup_field(testbed, "memory.events", "oom_kill");
}

static bool memory_controller_is_on(void)
{
	char controllers[256];

	return !read_setting(CGROUP_ROOT "/cgroup.subtree_control", controllers,
			     sizeof(controllers)) && strstr(controllers, "memory");
}

static bool controller_enabled_here;

int testbed_init(void)
{
	if (memory_controller_is_on())
		return EXIT_SUCCESS;
	if (write_setting(CGROUP_ROOT "/cgroup.subtree_control", "+memory"))
		return cli_error("cannot use the memory controller: %m; %s",
				 "the benchmark needs cgroup v2 at " CGROUP_ROOT);
	controller_enabled_here = true;
	return EXIT_SUCCESS;
}

void testbed_exit(void)
{
	zram_unload();
	if (controller_enabled_here &&
	    write_setting(CGROUP_ROOT "/cgroup.subtree_control", "-memory"))
		cli_warning("cannot turn the memory controller off again: %m");
	controller_enabled_here = false;
}
