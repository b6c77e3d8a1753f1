// SPDX-License-Identifier: GPL-2.0
/*
 * A budget of slowdown, and the probes that measure costs for the report. On the
 * stopped clock each eviction and each refault costs 10 microseconds.
 */
#include "lib/harness.h"

#define COUNT		1024
#define HOT		200
#define PAGE_COST_NS	10000

static struct job *start_with_budget(uint32_t ppm, size_t hot)
{
	int fd = region_open();

	set_setting(fd, SLOWDOWN, .slowdown_ppm = ppm);
	return job_start(.pages = COUNT, .hot = hot, .fd = fd);
}

static uint64_t slowdown_so_far(const struct job *job)
{
	struct vmpolicy_stats stats = stats_of(job->fd);

	return stats.paging_ns / stats.virtual_time_ms;
}

STEPPED_FIXTURE(slowdown);

VM_TEST(slowdown, cold_pages_go_as_fast_as_the_budget_pays_for_them)
{
	/* That is 200 pages a second. */
	struct job *job = start_with_budget(2000, HOT);

	run_jobs(2000);
	EXPECT_GE(events("cold_evictions"), 300);
	EXPECT_LE(events("cold_evictions"), 400);
	run_jobs(4000);
	EXPECT_EQ(HOT, stats_of(job->fd).resident);
	EXPECT_EQ(0, stats_of(job->fd).faults_major);
	EXPECT_EQ((COUNT - HOT) * PAGE_COST_NS, stats_of(job->fd).paging_ns);
	EXPECT_LE(stats_of(job->fd).quota, 2 * HOT);
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(slowdown, follows_a_working_set_that_grows_and_shrinks)
{
	struct job *job = start_with_budget(10000, HOT);

	run_jobs(3000);
	job->hot = 3 * HOT;
	run_jobs(1000);
	EXPECT_GE(stats_of(job->fd).resident, 3 * HOT);
	EXPECT_LE(stats_of(job->fd).pages_restored, 2 * HOT + 64);
	job->hot = HOT / 2;
	EXPECT_TRUE(run_jobs_until(10000, stats_of(job->fd).resident == HOT / 2));
	EXPECT_LE(slowdown_so_far(job), 10000);
	EXPECT_TRUE(job_stop(job));
}

/* Beside its hot pages, the job reads ten others in each tick: 0.4% if all are refaults. */
static uint64_t resident_with_a_warm_tail(uint32_t ppm, uint64_t *slowdown)
{
	struct job *job = start_with_budget(ppm, HOT);
	unsigned int seed = 1;
	uint64_t resident;

	set_parameters("prefetch=0");
	for (int tick = 0; tick < 200; tick++) {
		for (int i = 0; i < 10; i++)
			(void)*(volatile char *)&job->memory[HOT + rand_r(&seed) % (COUNT - HOT)];
		run_jobs(tick_ms());
	}
	resident = stats_of(job->fd).resident;
	*slowdown = slowdown_so_far(job);
	job_kill(job);
	return resident;
}

VM_TEST(slowdown, warm_pages_go_only_as_far_as_their_faults_fit_the_budget)
{
	uint64_t slowdown;

	EXPECT_LE(resident_with_a_warm_tail(10000, &slowdown), HOT + 50);
	EXPECT_LE(slowdown, 10000);
	EXPECT_GE(resident_with_a_warm_tail(1000, &slowdown), COUNT * 3 / 4);
	EXPECT_LE(slowdown, 1050);
	EXPECT_GE(slowdown, 500);
}

VM_TEST(slowdown, can_be_set_on_a_running_service_and_taken_off)
{
	struct job *job = job_start(.pages = COUNT, .hot = HOT);
	struct vmpolicy_service service;

	run_jobs(500);
	set_setting(job->fd, SLOWDOWN, .slowdown_ppm = 50000);
	EXPECT_TRUE(run_jobs_until(1000, stats_of(job->fd).resident == HOT));
	must(vmpolicy_get_service(job->fd, VMPOLICY_REGION_SELF, &service));
	EXPECT_EQ(50000, service.max_slowdown_ppm);
	EXPECT_GT(service.total.slowdown_ppm, 4000);

	set_setting(job->fd, SLOWDOWN, .slowdown_ppm = 0);
	job->hot = HOT / 2;
	run_jobs(400);
	EXPECT_EQ(COUNT - HOT, events("cold_evictions"));
	EXPECT_EQ(EINVAL, error_of(vmpolicy_set_settings(job->fd, &(struct vmpolicy_settings){
		.mask = VMPOLICY_SET_SLOWDOWN, .slowdown_ppm = VMPOLICY_SLOWDOWN_MAX + 1,
	})));
}

VM_TEST(slowdown, ram_is_the_ceiling)
{
	struct job *job = start_with_budget(100, COUNT / 2);

	set_setting(job->fd, RAM, .ram_bytes = BYTES(COUNT / 2));
	run_jobs(200);
	EXPECT_LE(counter("total_bytes"), BYTES(COUNT / 2 + 16));
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(slowdown, data_that_does_not_compress_keeps_its_frames)
{
	int fd = region_open();
	struct page *pages;

	set_setting(fd, SLOWDOWN, .slowdown_ppm = 50000);
	pages = map_filled(fd, HOT, MAP_PRIVATE, NOISE(1));
	run_region(fd, 3000);
	EXPECT_EQ(HOT, stats_of(fd).resident);
	EXPECT_EQ(HOT, events("pages_compressed"));
	EXPECT_EQ(0, counter("store_bytes"));
	EXPECT_TRUE(holds(pages, HOT, NOISE(1)));
}

STEPPED_FIXTURE(probe);

VM_TEST(probe, cleans_a_page_and_leaves_it_resident)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 2, MAP_SHARED, TEXT(1));
	struct vmpolicy_probe probe = { .index = 1 };
	struct vmpolicy_page states[2];

	must(vmpolicy_probe(fd, &probe));
	must(vmpolicy_page_states(fd, pages, BYTES(2), states));
	EXPECT_EQ(VMPOLICY_PAGE_RESIDENT, states[1].state);
	EXPECT_EQ(0, states[1].flags);
	EXPECT_GT(probe.stored_bytes, 0);
	EXPECT_EQ(states[1].stored_bytes, probe.stored_bytes);
	EXPECT_EQ(1, counter("stored_pages"));
	EXPECT_EQ(EAGAIN, error_of(vmpolicy_probe(fd, &probe)));

	fill(pages, 2, TEXT(2));
	EXPECT_EQ(0, vmpolicy_probe(fd, &probe));
	EXPECT_TRUE(holds(pages, 2, TEXT(2)));
	EXPECT_EQ(0, stats_of(fd).faults_major);
}

VM_TEST(probe, refuses_pages_that_are_missing_or_held)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 2, MAP_SHARED, TEXT(1));
	const struct vmpolicy_probe probes[] = {
		{ .index = 0 }, { .index = 1 }, { .index = 2 }, { .index = ~0ULL }, { .space = 1 },
	};

	must(vmpolicy_advise(fd, pages, BYTES(1), VMPOLICY_ADVISE_PIN));
	must(mlock(pages + 1, BYTES(1)));
	for (size_t i = 0; i < ARRAY_SIZE(probes); i++) {
		struct vmpolicy_probe probe = probes[i];

		EXPECT_EQ(EAGAIN, error_of(vmpolicy_probe(fd, &probe)));
	}
	EXPECT_EQ(EINVAL, error_of(vmpolicy_probe(fd, &(struct vmpolicy_probe){ .reserved = 1 })));
	EXPECT_EQ(0, counter("stored_pages"));
}

VM_TEST_MAIN
