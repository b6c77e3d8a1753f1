// SPDX-License-Identifier: GPL-2.0
/*
 * Checks the simulator against the folder named by $VMPOLICY_TRACES, which holds
 * NAME.trace.gz and expected.tsv: a header, then rows that begin with a name,
 * a number of frames, and the faults of opt, fifo, lru and clock.
 */
#include <limits.h>
#include <math.h>

#include "kselftest_harness.h"

#include "workload.h"

#define MAX_ROWS	64
#define UNSET		"VMPOLICY_TRACES does not name a folder of reference traces"

struct row {
	struct trace trace;
	char name[64];
	unsigned long frames, opt, fifo, lru, clock;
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
		if (sscanf(line, "%63s %lu %lu %lu %lu %lu", row->name, &row->frames, &row->opt,
			   &row->fifo, &row->lru, &row->clock) != 6)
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

TEST(exact_columns)
{
	const char *folder = getenv("VMPOLICY_TRACES");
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
	}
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
		EXPECT_TRUE(ratio <= 0.79);
	}
}

TEST_HARNESS_MAIN
