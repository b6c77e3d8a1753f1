// SPDX-License-Identifier: GPL-2.0
/*
 * working_set TOTAL_MIB FROM_MIB:TO_MIB:CPU_MS...
 *
 * Fills a heap block, and then in each phase writes to random pages of one part
 * of it, for so much CPU time.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define PAGE		4096UL
#define MIB_PAGES	256UL

static unsigned long cpu_ms(void)
{
	return clock() / (CLOCKS_PER_SEC / 1000);
}

/* Not inlined, so that it shows in a stack. */
static __attribute__((noinline)) void use_pages(volatile char *pages, size_t count)
{
	for (int i = 0; i < 256; i++)
		pages[random() % count * PAGE]++;
}

int main(int argc, char **argv)
{
	size_t total = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
	volatile char *block = malloc(total * MIB_PAGES * PAGE);

	if (!total || !block)
		errx(2, "usage: working_set TOTAL_MIB FROM_MIB:TO_MIB:CPU_MS...");
	for (size_t page = 0; page < total * MIB_PAGES; page++)
		block[page * PAGE] = 1;
	for (int i = 2; i < argc; i++) {
		unsigned long from, to, ms;

		if (sscanf(argv[i], "%lu:%lu:%lu", &from, &to, &ms) != 3 || from >= to || to > total)
			errx(2, "bad phase '%s'", argv[i]);
		for (ms += cpu_ms(); cpu_ms() < ms;)
			use_pages(block + from * MIB_PAGES * PAGE, (to - from) * MIB_PAGES);
	}
	return 0;
}
