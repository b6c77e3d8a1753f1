// SPDX-License-Identifier: GPL-2.0
/*
 * vmpolicy-demo DIRECTORY...
 *
 * Loads files into a region four times the pool, works on one part of them
 * after another while it shows the region's sizes, and checks every byte.
 */
#include <err.h>
#include <fcntl.h>
#include <fts.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/libvmpolicy.h"
#include "util/units.h"

#define TIMES_THE_POOL	4
/* Rows are timed in CPU time, which is what the module ages pages by. */
#define ROW_CLOCKS	(CLOCKS_PER_SEC / 2)
#define ROWS_PER_PHASE	7
#define BAR_WIDTH	32

/* A phase's start and length are in sixteenths of the pool. */
static const struct phase {
	size_t start, length;
	bool rewrites;
} phases[] = {
	{ 0, 2, false },
	{ 16, 12, true },
	{ 40, 5, false },
};

static struct {
	int device;
	size_t pool_pages, pages, page_words;
	uint64_t *data;
	uint64_t *rewrites;	/* how often each page has had 1 added to its words */
	uint64_t major_faults;	/* up to the last row */
} demo;

static void fail_in_library(void)
{
	errx(EXIT_FAILURE, "%s", vmpolicy_error());
}

static void map_region(void)
{
	struct vmpolicy_table counters;

	demo.device = vmpolicy_open();
	if (demo.device < 0 || vmpolicy_read_stat(&counters))
		fail_in_library();
	demo.pool_pages = vmpolicy_table_number(&counters, 0, "pool_frames");
	vmpolicy_table_free(&counters);
	demo.pages = demo.pool_pages * TIMES_THE_POOL;
	demo.page_words = vmpolicy_page_size() / sizeof(*demo.data);
	demo.data = mmap(NULL, demo.pages * vmpolicy_page_size(), PROT_READ | PROT_WRITE,
			 MAP_SHARED, demo.device, 0);
	demo.rewrites = calloc(demo.pages, sizeof(*demo.rewrites));
	if (demo.data == MAP_FAILED || !demo.rewrites)
		err(EXIT_FAILURE, "cannot map %s", format_pages(demo.pages).text);
}

/* The checksum is taken before the bytes reach the region, so the module cannot affect it. */
static size_t load_file(const char *path, char *to, size_t room, unsigned long *checksum)
{
	static unsigned char buffer[1 << 18];
	int fd = open(path, O_RDONLY);
	size_t loaded = 0;
	ssize_t got;

	if (fd < 0)
		return 0;
	while ((got = read(fd, buffer, room < sizeof(buffer) ? room : sizeof(buffer))) > 0) {
		*checksum = crc32(*checksum, buffer, got);
		memcpy(to + loaded, buffer, got);
		loaded += got;
		room -= got;
	}
	close(fd);
	return loaded;
}

static unsigned long load_files(char **directories)
{
	size_t size = demo.pages * vmpolicy_page_size(), loaded = 0, files = 0;
	FTS *tree = fts_open(directories, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	unsigned long checksum = 0;
	const FTSENT *entry;

	while (tree && loaded < size && (entry = fts_read(tree))) {
		if (entry->fts_info != FTS_F)
			continue;
		loaded += load_file(entry->fts_path, (char *)demo.data + loaded, size - loaded,
				    &checksum);
		files++;
	}
	if (loaded < size)
		errx(EXIT_FAILURE, "found %s of files, and needs %s; lower pool_size",
		     format_size(loaded).text, format_size(size).text);
	fts_close(tree);
	printf("Loaded %zu files, %s, through a pool of %s.\n\n", files, format_size(size).text,
	       format_pages(demo.pool_pages).text);
	return checksum;
}

static size_t bar_length(uint64_t pages)
{
	size_t length = (pages * BAR_WIDTH + demo.pool_pages / 2) / demo.pool_pages;

	return length < BAR_WIDTH ? length : BAR_WIDTH;
}

static void print_row(const char *label)
{
	struct vmpolicy_stats stats;
	char bar[BAR_WIDTH + 2] = "";

	if (vmpolicy_get_stats(demo.device, VMPOLICY_REGION_SELF, &stats))
		fail_in_library();
	memset(bar, ' ', bar_length(stats.quota));
	memset(bar, '.', bar_length(stats.resident));
	memset(bar, '#', bar_length(stats.wss));
	bar[bar_length(stats.quota)] = '|';
	printf("%-17s %9s %9s %9s %7llu  %s\n", label, format_pages(stats.wss).text,
	       format_pages(stats.quota).text, format_pages(stats.resident).text,
	       stats.faults_major - demo.major_faults, bar);
	demo.major_faults = stats.faults_major;
}

static void use_page(size_t page, bool rewrite)
{
	volatile uint64_t *words = demo.data + page * demo.page_words;

	for (size_t i = 0; i < demo.page_words; i++) {
		uint64_t word = words[i];

		if (rewrite)
			words[i] = word + 1;
	}
	demo.rewrites[page] += rewrite;
}

static void run_phase(const struct phase *phase)
{
	size_t first = demo.pool_pages * phase->start / 16;
	size_t count = (demo.pool_pages * phase->length + 15) / 16;
	char label[64];

	snprintf(label, sizeof(label), "%s %s", phase->rewrites ? "rewrite" : "read",
		 format_pages(count).text);
	for (int row = 0; row < ROWS_PER_PHASE; row++) {
		for (clock_t end = clock() + ROW_CLOCKS; clock() < end;)
			for (int i = 0; i < 64; i++)
				use_page(first + random() % count, phase->rewrites);
		print_row(row ? "" : label);
	}
}

static void print_compression(void)
{
	struct vmpolicy_table counters;
	uint64_t pages, bytes;

	if (vmpolicy_read_stat(&counters))
		fail_in_library();
	pages = vmpolicy_table_number(&counters, 0, "stored_pages");
	bytes = vmpolicy_table_number(&counters, 0, "store_bytes");
	printf("\nThe store holds %s in %s of RAM: a compression ratio of %.2f.\n",
	       format_pages(pages).text, format_size(bytes).text,
	       (double)(pages * vmpolicy_page_size()) / (double)bytes);
	vmpolicy_table_free(&counters);
}

static unsigned long checksum_without_rewrites(void)
{
	uint64_t original[demo.page_words];
	unsigned long checksum = 0;

	for (size_t page = 0; page < demo.pages; page++) {
		for (size_t i = 0; i < demo.page_words; i++)
			original[i] = demo.data[page * demo.page_words + i] - demo.rewrites[page];
		checksum = crc32(checksum, (unsigned char *)original, sizeof(original));
	}
	return checksum;
}

int main(int argc, char **argv)
{
	unsigned long of_files, of_region;

	if (argc < 2 || argv[1][0] == '-')
		errx(EXIT_FAILURE, "usage: vmpolicy-demo DIRECTORY...; 'make demo' runs it");
	setlinebuf(stdout);
	map_region();
	of_files = load_files(argv + 1);

	printf("%-17s %9s %9s %9s %7s  %s\n", "", "working", "", "", "major", "# working set");
	printf("%-17s %9s %9s %9s %7s  %s\n", "phase", "set", "quota", "resident", "faults",
	       ". resident   | quota");
	print_row("after loading");
	for (size_t i = 0; i < sizeof(phases) / sizeof(phases[0]); i++)
		run_phase(&phases[i]);
	print_compression();

	of_region = checksum_without_rewrites();
	if (of_region != of_files)
		errx(EXIT_FAILURE, "WRONG DATA: checksum %08lx, but the files had %08lx", of_region,
		     of_files);
	printf("With the rewrites undone, the checksum is that of the files: %08lx.\n", of_region);
	return EXIT_SUCCESS;
}
