/* SPDX-License-Identifier: GPL-2.0 */
/* Generates reference strings that are the same for every side, run and machine. */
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

/**
 * struct pattern_spec - a reference string to generate
 * @pattern: how pages are chosen
 * @pages: the number of pages, at least 8
 * @write_percent: the share of references that write
 * @seed: the seed of the random numbers
 */
struct pattern_spec {
	enum pattern pattern;
	uint32_t pages;
	unsigned int write_percent;
	unsigned int seed;
};

/**
 * pattern_generate() - generate a reference string
 * @spec: what to generate
 * @refs: receives the references, each made by trace_ref()
 * @count: the number of references
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int pattern_generate(const struct pattern_spec *spec, uint32_t *refs, size_t count);

#endif /* BENCH_PATTERN_H */
