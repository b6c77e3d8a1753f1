// SPDX-License-Identifier: GPL-2.0
/* The simulator against the textbooks, and against slow definitions of what it computes. */
#include "kselftest_harness.h"

#include "workload.h"

static const struct {
	const char *string;
	size_t frames;
	uint64_t opt, fifo, lru, clock;
} textbook[] = {
	{ "ACEDCDABADAC", 3, 6, 7, 7, 7 },
	{ "ABCDEABFGABCDFG", 4, 9, 11, 13, 12 },
	{ "ABCDEABFGABCDFG", 5, 8, 13, 11, 13 },
	{ "ABCDEABFGABCDFG", 6, 7, 11, 9, 11 },
	{ "70120304230321201701", 3, 9, 15, 12, 14 },
	{ "123412512345", 3, 7, 9, 10, 9 },
	{ "123412512345", 4, 6, 10, 8, 10 },
	{ "12342156212376321236", 3, 11, 16, 15, 16 },
	{ "12342156212376321236", 4, 8, 14, 10, 14 },
	{ "12342156212376321236", 5, 7, 10, 8, 9 },
};

TEST(textbook_values)
{
	for (size_t i = 0; i < ARRAY_SIZE(textbook); i++) {
		struct trace *trace = workload_of(textbook[i].string);

		EXPECT_EQ(textbook[i].opt, faults(trace, "opt", textbook[i].frames));
		EXPECT_EQ(textbook[i].fifo, faults(trace, "fifo", textbook[i].frames));
		EXPECT_EQ(textbook[i].lru, faults(trace, "lru", textbook[i].frames));
		EXPECT_EQ(textbook[i].clock, faults(trace, "clock", textbook[i].frames));
	}
	EXPECT_EQ(7, faults(workload_of("ACEDCDABADAC"), "lfu", 3));
}

TEST(beladys_anomaly)
{
	struct trace *trace = workload_of("123412512345");

	EXPECT_LT(faults(trace, "fifo", 3), faults(trace, "fifo", 4));
}

/* Appends the frames, then the evicted page, or * for a fault without one. */
static void describe_step(const struct sim_step *step, void *context)
{
	char *end = strchr(context, '\0');

	for (size_t slot = 0; slot < step->slot_count; slot++)
		*end++ = step->slots[slot] == SIM_NO_PAGE ? '.' : step->slots[slot];
	if (step->fault)
		*end++ = step->evicted == SIM_NO_PAGE ? '*' : step->evicted - 'A' + 'a';
	strcpy(end, " ");
}

static const char *steps(const char *policy, size_t frames, const char *string)
{
	static char text[256];

	text[0] = '\0';
	run_config(workload_of(string), (struct sim_config){
		.policy = policy, .frames = frames, .step = describe_step, .context = text
	});
	return text;
}

TEST(a_page_takes_its_victims_frame)
{
	EXPECT_STREQ("A..* AB.* ABC* ABC DBCa DACb ", steps("fifo", 3, "ABCADA"));
	EXPECT_STREQ("A..* AB.* ABC* ABC ADCb ADC ", steps("lru", 3, "ABCADA"));
}

TEST(counts_survive_eviction_and_ties_go_by_fifo)
{
	EXPECT_STREQ("A.* AB* CBa CAb DAc BAd ", steps("lfu", 2, "ABCADB"));
	EXPECT_STREQ("A.* AB* CBa CAb CDa BDc ", steps("mfu", 2, "ABCADB"));
}

TEST(only_dirty_victims_are_written)
{
	struct sim_config config = { .policy = "fifo", .frames = 2 };

	EXPECT_EQ(0, run_config(workload_of("ABCABC"), config).writebacks);
	EXPECT_EQ(1, run_config(workload_of("aaBCABCAb"), config).writebacks);
	EXPECT_EQ(2, run_config(workload_of("aBCaBC"), config).writebacks);
}

TEST(cleaning_ahead_writes_a_page_that_stays)
{
	struct sim_config config = { .policy = "clock-dirty", .frames = 3, .tick = 100 };
	struct trace *trace = workload_of("aBCDAE");

	EXPECT_EQ(1, run_config(trace, config).writebacks);
	config.clean_on_demand = true;
	EXPECT_EQ(0, run_config(trace, config).writebacks);
}

TEST(the_buffer_rescues_pages_without_a_fault)
{
	struct sim_config config = { .policy = "fifo", .frames = 640, .batch = 16, .buffer = 16 };
	struct trace *trace = workload_begin();
	struct sim_result result;

	workload_loop(trace, 0, 641, 1);
	workload_loop(trace, 1, 640, 1);
	result = run_config(trace, config);
	EXPECT_EQ(641, result.faults);
	EXPECT_LE(16, result.rescues);
	EXPECT_EQ(640, result.peak_resident);
}

static size_t slow_working_set(const struct trace *trace, size_t position, size_t tau)
{
	uint64_t seen = 0;

	for (size_t at = position > tau ? position - tau : 0; at < position; at++)
		seen |= 1ULL << trace_ref_page(trace->refs[at]);
	return __builtin_popcountll(seen);
}

static void keep_size(size_t position, size_t pages, void *context)
{
	((size_t *)context)[position] = pages;
}

TEST(the_working_set_follows_its_definition)
{
	struct trace *trace = workload_begin();
	size_t sizes[501] = { 0 };

	workload_seed();
	workload_skewed(trace, 0, 64, 500);
	ASSERT_EQ(0, sim_working_set(trace, 40, 7, keep_size, sizes));
	for (size_t at = 1; at <= 500; at++)
		EXPECT_EQ(at % 7 && at < 500 ? 0 : slow_working_set(trace, at, 40), sizes[at]);
}

TEST(the_tau_curve_follows_its_definition)
{
	struct sim_tau_point points[] = {
		{ .tau = 1 }, { .tau = 2 }, { .tau = 33 }, { .tau = 900 },
	};
	struct trace *trace = workload_begin();

	workload_seed();
	workload_skewed(trace, 0, 64, 500);
	ASSERT_EQ(0, sim_tau_curve(trace, points, ARRAY_SIZE(points)));
	for (size_t i = 0; i < ARRAY_SIZE(points); i++) {
		size_t tau = points[i].tau, misses = 0, sum = 0;

		for (size_t at = 0; at < trace->count; at++) {
			misses += slow_working_set(trace, at + 1, tau + 1) -
				  slow_working_set(trace, at, tau);
			sum += slow_working_set(trace, at + 1, tau);
		}
		EXPECT_EQ(misses, points[i].faults);
		EXPECT_EQ(sum, (size_t)(points[i].mean_pages * trace->count + 0.5));
	}
}

static void keep_sample(const struct sim_sample *sample, void *context)
{
	((struct sim_sample *)context)[(sample->position - 1) / 60000] = *sample;
}

TEST(pff_follows_the_phases)
{
	static const uint32_t sizes[] = { 100, 600, 100 };
	struct trace *trace = workload_begin();
	struct sim_sample ends[3];

	for (int phase = 0; phase < 3; phase++)
		workload_loop(trace, 0, sizes[phase], 60000 / sizes[phase]);
	run_config(trace, (struct sim_config){
		.policy = "wsclock", .frames = 4000, .tick = 500, .tau = 2000, .pff = true,
		.sample = keep_sample, .context = ends
	});
	for (int phase = 0; phase < 3; phase++) {
		EXPECT_EQ(sizes[phase], ends[phase].wss);
		EXPECT_EQ(0, ends[phase].fault_rate);
		EXPECT_LE(sizes[phase], ends[phase].resident);
		EXPECT_GE(sizes[phase] * 5 / 4 + 64, ends[phase].quota);
	}
}

TEST(bad_settings_are_refused)
{
	static const struct sim_config bad[] = {
		{ .frames = 1 },
		{ .policy = "none", .frames = 1 },
		{ .policy = "clock" },
		{ .policy = "clock", .frames = 1, .batch = SIM_MAX_BATCH + 1 },
		{ .policy = "clock", .frames = 1, .tau = SIM_MAX_TIME + 1 },
		{ .policy = "clock", .frames = 1, .pff_low = 2, .pff_high = 1 },
	};
	struct sim_tau_point unsorted[] = { { .tau = 2 }, { .tau = 2 } };
	struct trace *trace = workload_of("AB");
	struct sim_result result;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, sim_run(trace, &bad[i], &result));
	EXPECT_EQ(-EINVAL, sim_tau_curve(trace, unsorted, 2));
	EXPECT_EQ(-EINVAL, sim_working_set(trace, 0, 1, keep_size, NULL));
}

TEST(frames_beyond_the_trace_cost_nothing)
{
	struct sim_policy_info info;

	for (size_t i = 0; sim_policy_at(i, &info); i++)
		EXPECT_EQ(3, faults(workload_of("ABCABC"), info.name, 1UL << 40));
}

TEST_HARNESS_MAIN
