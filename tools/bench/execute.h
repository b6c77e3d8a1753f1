/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef BENCH_EXECUTE_H
#define BENCH_EXECUTE_H

#include <stdbool.h>
#include <stddef.h>

#include "bench/bench.h"

#define MAX_SETTINGS	32

struct bench_request {
	struct bench bench;
	char *settings[MAX_SETTINGS];
	size_t setting_count;
	const char *plot;
	bool json;
};

int bench_execute(struct bench_request *request);

#endif /* BENCH_EXECUTE_H */
