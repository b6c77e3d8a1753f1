// SPDX-License-Identifier: GPL-2.0
/*
 * Checks the simulator's counts on long traces: generated ones, and those in the
 * folder named by $VMPOLICY_TRACES. That holds NAME.trace.gz and expected.tsv: a
 * header, then rows that begin with a name, a number of frames, and the faults
 * of opt, fifo, lru and clock, and then libCacheSim's for ARC, LIRS, S3-FIFO and
 * SIEVE.
 */
#include <limits.h>
#include <math.h>

#include "kselftest_harness.h"

#include "trace/read.h"
#include "workload.h"

#define MAX_ROWS	64
#define UNSET		"VMPOLICY_TRACES does not name a folder of reference traces"

struct row {
	struct trace trace;
	char name[64];
	unsigned long frames, opt, fifo, lru, clock, arc, lirs, s3_fifo, sieve;
};

static struct row rows[MAX_ROWS];

/* Returns the number of rows, or 0 after saying what is wrong. */
static int read_rows(const char *folder)
{
	char path[PATH_MAX], line[256], error[TRACE_ERROR_SIZE];
	struct trace_options options = { .unit = TRACE_UNIT_PAGES };
	struct row *row = rows;
	FILE *table;

	snprintf(path, sizeof(path), "%s/expected.tsv", folder);
	table = fopen(path, "r");
	if (!table) {
		perror(path);
		return 0;
	}
	while (row < rows + MAX_ROWS && fgets(line, sizeof(line), table)) {
		if (sscanf(line, "%63s %lu %lu %lu %lu %lu %lu %lu %lu %lu", row->name,
			   &row->frames, &row->opt, &row->fifo, &row->lru, &row->clock, &row->arc,
			   &row->lirs, &row->s3_fifo, &row->sieve) != 10)
			continue;
		snprintf(path, sizeof(path), "%s/%s.trace.gz", folder, row->name);
		if (trace_read_path(&row->trace, path, &options, error)) {
			fprintf(stderr, "%s\n", error);
			row = rows;
			break;
		}
		row++;
	}
	fclose(table);
	return row - rows;
}

enum rule { OPT, FIFO, LRU, CLOCK };

struct slot {
	uint32_t page;
	size_t key;	/* the victim has the lowest; under CLOCK, the reference bit */
};

static size_t next_use(const struct trace *trace, size_t now)
{
	uint32_t page = trace_ref_page(trace->refs[now]);

	while (++now < trace->count && trace_ref_page(trace->refs[now]) != page)
		;
	return now;
}

static size_t choose_victim(struct slot *slots, size_t frames, enum rule rule, size_t *hand)
{
	size_t victim = 0;

	if (rule == CLOCK) {
		while (slots[*hand % frames].key)
			slots[(*hand)++ % frames].key = 0;
		return (*hand)++ % frames;
	}
	for (size_t i = 1; i < frames; i++)
		if (slots[i].key < slots[victim].key)
			victim = i;
	return victim;
}

/* The textbook's definitions by linear search, which share no code with the simulator. */
static uint64_t plain_faults(const struct trace *trace, enum rule rule, size_t frames)
{
	struct slot *slots = calloc(frames, sizeof(*slots));
	size_t used = 0, hand = 0, count = 0;

	for (size_t now = 0; now < trace->count; now++) {
		uint32_t page = trace_ref_page(trace->refs[now]);
		size_t at = 0;

		while (at < used && slots[at].page != page)
			at++;
		if (at == used) {
			at = used < frames ? used++ : choose_victim(slots, frames, rule, &hand);
			slots[at] = (struct slot){ page, now };
			count++;
		}
		if (rule != FIFO)
			slots[at].key = rule == OPT ? trace->count - next_use(trace, now) : now + 1;
	}
	free(slots);
	return count;
}

TEST(generated_traces_have_the_faults_of_the_definitions)
{
	struct trace *trace = workload_begin();

	workload_seed();
	workload_skewed(trace, 0, 400, 4000);
	workload_loop(trace, 100, 150, 10);
	workload_uniform(trace, 200, 300, 4000);
	for (size_t frames = 1; frames < 400; frames = frames * 3 + 1) {
		EXPECT_EQ(plain_faults(trace, OPT, frames), faults(trace, "opt", frames));
		EXPECT_EQ(plain_faults(trace, FIFO, frames), faults(trace, "fifo", frames));
		EXPECT_EQ(plain_faults(trace, LRU, frames), faults(trace, "lru", frames));
		EXPECT_EQ(plain_faults(trace, CLOCK, frames), faults(trace, "clock", frames));
	}
}

static double ratio_to(unsigned long column, const struct row *row, const char *policy)
{
	return (double)faults(&row->trace, policy, row->frames) / column;
}

TEST(columns)
{
	const char *folder = getenv("VMPOLICY_TRACES");
	double s3_fifo_logs = 0, sieve_logs = 0;
	int count;

	if (!folder)
		SKIP(return, UNSET);
	count = read_rows(folder);
	ASSERT_LT(0, count);
	for (struct row *row = rows; row < rows + count; row++) {
		EXPECT_EQ(row->opt, faults(&row->trace, "opt", row->frames));
		EXPECT_EQ(row->fifo, faults(&row->trace, "fifo", row->frames));
		EXPECT_EQ(row->lru, faults(&row->trace, "lru", row->frames));
		EXPECT_EQ(row->clock, faults(&row->trace, "clock", row->frames));
		EXPECT_TRUE(fabs(ratio_to(row->arc, row, "arc") - 1) <= 0.02)
			TH_LOG("%s in %lu frames", row->name, row->frames);
		EXPECT_TRUE(fabs(ratio_to(row->lirs, row, "lirs") - 1) <= 0.02)
			TH_LOG("%s in %lu frames", row->name, row->frames);
		s3_fifo_logs += fabs(log(ratio_to(row->s3_fifo, row, "s3-fifo")));
		sieve_logs += fabs(log(ratio_to(row->sieve, row, "sieve")));
	}
	/* These two see only reference bits, so single rows can be far from the originals. */
	EXPECT_TRUE(s3_fifo_logs / count <= 0.05);
	EXPECT_TRUE(sieve_logs / count <= 0.05);
}

TEST(adaptive_bounds)
{
	static const struct sim_config settings[] = {
		{ .policy = "adaptive" },
		{ .policy = "adaptive", .tick = SIM_MAX_TIME },
		{ .policy = "adaptive", .batch = 32, .buffer = 64 },
	};
	const char *folder = getenv("VMPOLICY_TRACES");
	int count;

	if (!folder)
		SKIP(return, UNSET);
	count = read_rows(folder);
	ASSERT_LT(0, count);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		struct sim_config config = settings[i];
		double logs = 0, ratio;

		for (struct row *row = rows; row < rows + count; row++) {
			config.frames = row->frames;
			ratio = (double)run_config(&row->trace, config).faults / row->clock;
			EXPECT_TRUE(ratio <= 1.10)
				TH_LOG("%s in %lu frames: %.3f", row->name, row->frames, ratio);
			logs += log(ratio);
		}
		ratio = exp(logs / count);
		TH_LOG("geometric mean %.3f of CLOCK's faults", ratio);
		EXPECT_TRUE(ratio <= (i ? 0.78 : 0.77));
	}
}

TEST_HARNESS_MAIN
