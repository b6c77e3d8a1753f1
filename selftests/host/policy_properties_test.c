// SPDX-License-Identifier: GPL-2.0
/* What must hold for every policy, on seeded random input. */
#include "kselftest_harness.h"

#include "fake_host.h"
#include "workload.h"

#define for_each_live(policy) \
	for (const struct vmp_policy *const *policy = vmp_policies; *policy; policy++)

static struct trace *mixture(uint32_t pages)
{
	struct trace *trace = workload_begin();

	for (int phase = 0; phase < 3; phase++) {
		workload_loop(trace, below(pages), 1 + below(pages), 2);
		workload_uniform(trace, below(pages), 1 + below(pages), 2 * pages);
		workload_skewed(trace, below(pages), pages, 2 * pages);
	}
	return trace;
}

TEST(no_policy_beats_opt)
{
	workload_seed();
	for (int round = 0; round < 60; round++) {
		uint32_t pages = 2 + below(round % 2 ? 20 : 300);
		struct trace *trace = mixture(pages);
		struct sim_config config = {
			.frames = 1 + below(pages), .tick = 5 + below(200), .tau = 1 + below(1000),
			.batch = 1 + below(32), .buffer = below(8), .clean_on_demand = below(2),
			.pff = round % 3 == 0, .pff_low = 400000, .pff_high = 600000,
		};
		uint64_t optimum = faults(trace, "opt", config.frames);
		struct sim_policy_info info;

		for (size_t i = 0; sim_policy_at(i, &info); i++) {
			config.policy = info.name;
			ASSERT_LE(optimum, run_config(trace, config).faults)
				TH_LOG("%s in round %d", info.name, round);
		}
	}
}

TEST(more_frames_never_hurt_lru_or_opt)
{
	workload_seed();
	for (int round = 0; round < 10; round++) {
		struct trace *trace = mixture(30);

		for (size_t frames = 1; frames < 60; frames++) {
			ASSERT_LE(faults(trace, "lru", frames + 1), faults(trace, "lru", frames));
			ASSERT_LE(faults(trace, "opt", frames + 1), faults(trace, "opt", frames));
		}
	}
}

/* Whatever a host may do between two victims. A pinned page is one that was removed. */
static void meddle(struct fake_host *host, int pages)
{
	int id = below(pages), action = below(100);
	struct fake_page *fake = &host->pages[id];

	if (action == 0) {
		fake_tick(host, "");
		while (fake_surplus(host) >= 0)
			;
	} else if (action == 1) {
		host->set.capacity = 1 + below(pages);
	} else if (action == 2) {
		host->always_referenced = !below(4);
	} else if (!fake->present) {
		/* A forked region inherits shadows from another clock. */
		if (action < 10)
			fake->shadow = random() * 3;
		fake_insert(host, id);
	} else if (action < 15) {
		fake_remove(host, &fake->page, false);
	} else {
		fake_use(host, id);
		fake->dirty = below(2);
	}
}

TEST(a_victim_is_present_and_found_in_bounded_steps)
{
	workload_seed();
	for_each_live(policy) {
		for (int pages = 1; pages <= 729; pages *= 3) {
			struct fake_host *host = fake_start((*policy)->name, pages, 1 + below(12));

			for (int step = 0; step < 20000; step++) {
				unsigned long count, keep = step % 5000 ? host->set.capacity : 0;

				meddle(host, pages);
				for (count = host->set.count; count > keep; count--) {
					host->tests = 0;
					ASSERT_LE(0, fake_evict(host))
						TH_LOG("%s", (*policy)->name);
					ASSERT_GE(4 * count + 2, host->tests)
						TH_LOG("%s", (*policy)->name);
				}
			}
			EXPECT_EQ(0, host->strays)
				TH_LOG("%s asked about an absent page", (*policy)->name);
		}
	}
}

/* The costly state: no tick, so that all pages are inside the window, and all of them dirty. */
TEST(a_victim_takes_a_few_tests_under_pressure)
{
	struct trace *trace = workload_begin();

	workload_seed();
	workload_loop(trace, 0, 4000, 5);
	workload_uniform(trace, 0, 4000, 20000);
	for (size_t i = 0; i < trace->count; i++)
		trace->refs[i] |= 1;

	for_each_live(policy) {
		struct sim_result result = run_config(trace, (struct sim_config){
			.policy = (*policy)->name, .frames = 2000, .tick = SIM_MAX_TIME, .batch = 32
		});
		unsigned int allowed = strcmp((*policy)->name, "adaptive") ? 4 : 8;

		EXPECT_GE(allowed * result.victims, result.bit_tests)
			TH_LOG("%s", (*policy)->name);
	}
}

TEST(wsclock_faults_no_more_than_clock_under_pressure)
{
	struct sim_config config = { .policy = "wsclock", .frames = 1000, .tau = SIM_MAX_TIME };
	struct trace *trace = workload_begin();

	workload_seed();
	workload_skewed(trace, 0, 6000, 60000);
	config.tick = SIM_MAX_TIME;
	EXPECT_EQ(faults(trace, "clock", 1000), run_config(trace, config).faults);
	config.tick = 1000;
	EXPECT_GE(faults(trace, "clock", 1000), run_config(trace, config).faults);
}

/* An instruction restarts after each fault, and ends only when it has all its pages. */
TEST(an_instruction_gets_its_six_pages)
{
	for_each_live(policy) {
		struct fake_host *host = fake_fill((*policy)->name, 8, 1000);
		int operand = 8, restarts = 0;

		for (int id = 0; id < 8; id++)
			host->pages[id].dirty = true;
		for (int tick = 0; tick < 10; tick++)
			fake_tick(host, "11111111");

		while (operand < 14 && restarts < 1000) {
			if (host->pages[operand].present) {
				fake_use(host, operand++);
				continue;
			}
			fake_evict(host);
			fake_insert(host, operand);
			operand = 8;
			restarts++;
		}
		EXPECT_EQ(14, operand)
			TH_LOG("%s", (*policy)->name);
	}
}

TEST_HARNESS_MAIN
