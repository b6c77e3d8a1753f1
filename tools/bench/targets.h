/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef BENCH_TARGETS_H
#define BENCH_TARGETS_H

#include "bench/bench.h"
#include "util/table.h"

struct table targets_table(const struct bench *bench);

#endif /* BENCH_TARGETS_H */
