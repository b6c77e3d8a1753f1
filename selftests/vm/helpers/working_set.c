// SPDX-License-Identifier: GPL-2.0
/*
 * working_set TOTAL_MIB FROM_MIB:TO_MIB:LENGTH[ms]...
 *
 * Fills a heap block, and then in each phase writes to random pages of one part
 * of it: LENGTH times, or with "ms" for so much CPU time.
 */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PAGE		TEST_PAGE_SIZE
#define MIB_PAGES	((1UL << 20) / PAGE)
#define BURST		250

static unsigned long cpu_ms(void)
{
	return clock() / (CLOCKS_PER_SEC / 1000);
}

/* Not inlined, so that it shows in a stack. */
static __attribute__((noinline)) void use_pages(volatile char *pages, size_t count)
{
	for (int i = 0; i < BURST; i++)
		pages[random() % count * PAGE]++;
}

static void run_phase(volatile char *block, size_t total, const char *phase)
{
	unsigned long from, to, length, began = cpu_ms();
	bool timed = strstr(phase, "ms");

	if (sscanf(phase, "%lu:%lu:%lu", &from, &to, &length) != 3 || from >= to || to > total)
		errx(2, "bad phase '%s'", phase);
	for (unsigned long uses = 0; (timed ? cpu_ms() - began : uses) < length; uses += BURST)
		use_pages(block + from * MIB_PAGES * PAGE, (to - from) * MIB_PAGES);
}

int main(int argc, char **argv)
{
	size_t total = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
	volatile char *block = malloc(total * MIB_PAGES * PAGE);

	if (!total || !block)
		errx(2, "usage: working_set TOTAL_MIB FROM_MIB:TO_MIB:LENGTH[ms]...");
	for (size_t page = 0; page < total * MIB_PAGES; page++)
		block[page * PAGE] = 1;
	for (int i = 2; i < argc; i++)
		run_phase(block, total, argv[i]);
	return 0;
}
