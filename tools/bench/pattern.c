// SPDX-License-Identifier: GPL-2.0
/* Generates the benchmark's access patterns. */
#include <stdlib.h>

#include "bench/pattern.h"
#include "trace/trace.h"
#include "util/message.h"

/* The hot set, and the working set of a phase, fit in half of the pages with room to spare. */
#define HOT_EIGHTHS	3
#define SCAN_PERIOD	4
#define PHASES		5

struct generator {
	unsigned short random[3];
	uint32_t pages, hot;
	uint32_t *shuffled;
	double *harmonic;	/* 1 + 1/2 + ... + 1/(i + 1) */
};

static uint32_t random_below(struct generator *generator, uint32_t bound)
{
	return erand48(generator->random) * bound;
}

static void shuffle_pages(struct generator *generator)
{
	for (uint32_t i = 0; i < generator->pages; i++) {
		uint32_t other = random_below(generator, i + 1);

		generator->shuffled[i] = generator->shuffled[other];
		generator->shuffled[other] = i;
	}
}

static uint32_t zipf_rank(struct generator *generator)
{
	uint32_t low = 0, high = generator->pages - 1;
	double point = erand48(generator->random) * generator->harmonic[high];

	while (low < high) {
		uint32_t middle = low + (high - low) / 2;

		if (generator->harmonic[middle] < point)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static uint32_t page_at(struct generator *generator, enum pattern pattern, size_t at, size_t count)
{
	switch (pattern) {
	case PATTERN_LOOP:
		return at % generator->pages;
	case PATTERN_ZIPF:
		return generator->shuffled[zipf_rank(generator)];
	case PATTERN_HOTSCAN:
		if (at % SCAN_PERIOD)
			return random_below(generator, generator->hot);
		return generator->hot + at / SCAN_PERIOD % (generator->pages - generator->hot);
	case PATTERN_PHASES:
		if (at % (count / PHASES + 1) == 0)
			shuffle_pages(generator);
		return generator->shuffled[random_below(generator, generator->hot)];
	default:
		return random_below(generator, generator->pages);
	}
}

static void generate_refs(struct generator *generator, const struct pattern_spec *spec,
			  uint32_t *refs, size_t count)
{
	double sum = 0;

	if (spec->pattern == PATTERN_ZIPF) {
		shuffle_pages(generator);
		for (uint32_t i = 0; i < spec->pages; i++) {
			sum += 1.0 / (i + 1);
			generator->harmonic[i] = sum;
		}
	}
	for (size_t i = 0; i < count; i++) {
		uint32_t page = page_at(generator, spec->pattern, i, count);

		refs[i] = trace_ref(page, random_below(generator, 100) < spec->write_percent);
	}
}

int pattern_generate(const struct pattern_spec *spec, uint32_t *refs, size_t count)
{
	struct generator generator = {
		.random = { 0x330e, 1, spec->seed },
		.pages = spec->pages,
		.hot = spec->pages / 8 * HOT_EIGHTHS,
		.shuffled = calloc(spec->pages, sizeof(*generator.shuffled)),
		.harmonic = calloc(spec->pages, sizeof(*generator.harmonic)),
	};
	int status = EXIT_SUCCESS;

	if (generator.shuffled && generator.harmonic)
		generate_refs(&generator, spec, refs, count);
	else
		status = cli_error("out of memory for the pattern");
	free(generator.shuffled);
	free(generator.harmonic);
	return status;
}
