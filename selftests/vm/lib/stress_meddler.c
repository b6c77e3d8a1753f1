// SPDX-License-Identifier: GPL-2.0
/* What an administrator might do while the stress test's actors run. */
#include <stdlib.h>
#include <string.h>

#include "machine.h"
#include "module.h"
#include "stress.h"

/* Room for what all actors and their children can pin, lock and hold at once. */
#define SMALLEST_POOL	256
#define SMALLEST_LIMIT	128

static void change_a_parameter(uint64_t *random)
{
	static const char *const changes[] = {
		"allocation=pff", "allocation=equal", "allocation=proportional", "allocation=fixed",
		"allocation=none", "scope=local", "scope=global", "cleaning=ahead",
		"cleaning=demand", "keep_copies=Y", "keep_copies=N", "load_control=Y",
		"load_control=N", "batch=1", "batch=64", "prefetch=0", "prefetch=64",
		"free_high=0", "free_high=128",
		"tau_ms=10 tick_ms=2", "tau_ms=500 tick_ms=20", "idle_ms=10", "idle_ms=30000",
		"heap_codecs=Y", "heap_codecs=N", "recompress=Y", "recompress=N",
		"patch_copies=Y", "patch_copies=N",
		"compressor=lz4", "compressor=zstd", "compressor=lzo-rle", NULL
	};

	set_parameters("%s", random_name(random, changes));
	set_parameters("policy=%s", random_name(random, live_policies));
}

static void resize_the_pool(uint64_t *random)
{
	size_t frames = SMALLEST_POOL << random_below(random, 4);
	int error = try_parameter("pool_size", "%zu", BYTES(frames));

	if (error && error != EBUSY)
		die("%s", vmpolicy_error());
	if (!error && counter("resident_pages") > frames)
		die("the pool holds more than its %zu frames", frames);
}

/* By the time that its id is used, the region may be gone. */
static uint64_t any_region(uint64_t *random)
{
	struct vmpolicy_table table;
	uint64_t id;

	must(vmpolicy_read_regions(&table));
	id = vmpolicy_table_number(&table, random_below(random, table.rows), "id");
	vmpolicy_table_free(&table);
	return id;
}

static void apply(int fd, const struct vmpolicy_settings *settings)
{
	if (vmpolicy_set_settings(fd, settings) && errno != ESRCH)
		die("%s", vmpolicy_error());
}

static void change_a_region(int fd, uint64_t *random)
{
	struct vmpolicy_settings settings = {
		.region = any_region(random),
		.mask = VMPOLICY_SET_POLICY | VMPOLICY_SET_LIMIT | VMPOLICY_SET_PRIORITY,
	};

	settings.limit = SMALLEST_LIMIT * random_below(random, 4);
	settings.priority = (int)random_below(random, 3) - 1;
	strcpy(settings.policy, random_name(random, live_policies));
	apply(fd, &settings);
}

/* The cap comes second, so that no fault sees it while the region would still be refused. */
static void make_a_region_overflow(int fd, uint64_t *random)
{
	struct vmpolicy_settings settings = {
		.region = any_region(random),
		.mask = VMPOLICY_SET_OVERFLOW,
		.overflow = VMPOLICY_OVERFLOW_SYSTEM,
		.store_cap_bytes = BYTES(8) * random_below(random, 3),
	};

	apply(fd, &settings);
	settings.mask = VMPOLICY_SET_STORE_CAP;
	apply(fd, &settings);
}

/* The service overflows first, so that no fault is refused for the budget. */
static void change_a_service(int fd, uint64_t *random)
{
	struct vmpolicy_settings settings = {
		.region = any_region(random),
		.mask = VMPOLICY_SET_OVERFLOW | VMPOLICY_SET_FRUGAL | VMPOLICY_SET_SLOWDOWN,
		.overflow = VMPOLICY_OVERFLOW_SYSTEM,
		.frugal = random_below(random, 2),
		.slowdown_ppm = VMPOLICY_SLOWDOWN_MAX / 2 * random_below(random, 3),
		.ram_bytes = BYTES(SMALLEST_LIMIT) * random_below(random, 4),
	};

	for (int step = 0; step < 2; step++, settings.mask = VMPOLICY_SET_RAM)
		if (vmpolicy_set_service(fd, &settings) && errno != ESRCH)
			die("%s", vmpolicy_error());
}

/* Lowering the limit reclaims at once, which sends overflow to swap if there is any. */
static void squeeze_the_cgroup(uint64_t *random)
{
	static bool swapping;

	if (!random_below(random, 4)) {
		swapping ? swap_stop() : swap_start();
		swapping = !swapping;
	}
	must(write_file(CGROUP "/memory.high", "%lu",
			number_in_file(CGROUP "/memory.current", "") / 2));
	usleep(random_below(random, 50000));
	must(write_file(CGROUP "/memory.high", "max"));
	write_file(CGROUP "/memory.reclaim", "%zu", BYTES(1 + random_below(random, 256)));
}

static void suspend_a_region(int fd, uint64_t *random)
{
	struct vmpolicy_settings settings = {
		.region = any_region(random),
		.mask = VMPOLICY_SET_SUSPENDED,
		.suspended = 1,
	};

	apply(fd, &settings);
	usleep(random_below(random, 50000));
	settings.suspended = 0;
	apply(fd, &settings);
}

static void read_the_details(int fd, uint64_t *random)
{
	struct vmpolicy_scan cursor = { .region = any_region(random) };
	struct vmpolicy_page pages[64];

	free(read_file("/proc/vmpolicy/services"));
	free(read_file(DEBUGFS_DIR "/pages"));
	free(read_file(DEBUGFS_DIR "/ages"));
	free(read_file(DEBUGFS_DIR "/fault_latency"));
	free(read_file(DEBUGFS_DIR "/compressed_size"));
	while (vmpolicy_scan(fd, &cursor, pages, 64) > 0)
		vmpolicy_probe(fd, &(struct vmpolicy_probe){
			.region = cursor.region, .index = pages[0].index, .space = pages[0].space,
		});
}

void stress_meddle(struct stress *stress, uint64_t *random)
{
	size_t choice = random_below(random, 20);

	if (choice < 5)
		change_a_parameter(random);
	else if (choice < 7)
		resize_the_pool(random);
	else if (choice < 11)
		change_a_region(stress->shared_fd, random);
	else if (choice < 12)
		suspend_a_region(stress->shared_fd, random);
	else if (choice < 15)
		read_the_details(stress->shared_fd, random);
	else if (choice < 17)
		make_a_region_overflow(stress->shared_fd, random);
	else if (choice < 19)
		change_a_service(stress->shared_fd, random);
	else
		squeeze_the_cgroup(random);
	if (counter("resident_pages") > counter("pool_frames"))
		die("the pool holds more frames than it has");
}
