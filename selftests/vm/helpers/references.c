// SPDX-License-Identifier: GPL-2.0
/*
 * references PATTERN COUNT [print]
 *
 * Makes COUNT references to 400 pages of its own, or with "print" prints them as a trace.
 * PATTERN is skewed, phases or loop. One reference in four is a write.
 */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PAGES 400

static size_t page_at(const char *pattern, size_t position)
{
	double u = drand48();

	if (!strcmp(pattern, "loop"))
		return position % PAGES;
	if (!strcmp(pattern, "phases"))
		return (position / 2000 * 70 + (size_t)(u * 100)) % PAGES;
	return u * u * u * u * PAGES;
}

static void play(char **argv, volatile char *pages, FILE *file)
{
	size_t count = strtoul(argv[2], NULL, 10), size = getpagesize();

	srand48(1);
	for (size_t i = 0; i < count; i++) {
		size_t page = page_at(argv[1], i);
		bool write = drand48() < 0.25;

		if (file)
			fprintf(file, "%zu %c\n", page, write ? 'W' : 'R');
		else if (write)
			pages[page * size] = 1;
		else
			(void)pages[page * size];
	}
}

int main(int argc, char **argv)
{
	char *pages = mmap(NULL, (size_t)PAGES * getpagesize(), PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED || argc < 3)
		errx(2, "usage: references PATTERN COUNT [print]");
	play(argv, pages, argc > 3 ? stdout : NULL);
	return 0;
}
