/* SPDX-License-Identifier: GPL-2.0 */
/* Generated reference strings: the same for every side, run and machine. */
#ifndef BENCH_PATTERN_H
#define BENCH_PATTERN_H

#include <stddef.h>
#include <stdint.h>

enum pattern {
	PATTERN_UNIFORM,
	PATTERN_LOOP,
	PATTERN_ZIPF,
	PATTERN_HOTSCAN,
	PATTERN_PHASES,
};

struct pattern_spec {
	enum pattern pattern;
	uint32_t pages;		/* at least 8 */
	unsigned int write_percent;
	unsigned int seed;
};

/* Fills @refs as in struct trace. Returns an exit status. */
int pattern_generate(const struct pattern_spec *spec, uint32_t *refs, size_t count);

#endif /* BENCH_PATTERN_H */
