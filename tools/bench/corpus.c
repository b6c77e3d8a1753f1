// SPDX-License-Identifier: GPL-2.0
/*
 * Loads the real file contents that the workloads page. Larger data repeats them, which
 * favours no side, because every side compresses each page by itself.
 */
#include <fts.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "bench/bench.h"
#include "util/message.h"

#define DEFAULT_SIZE	(4UL << 20)
/* By default each file gives at most this much, so that none decides how the data compresses. */
#define DEFAULT_SHARE	(128UL << 10)

static int by_name(const FTSENT **a, const FTSENT **b)
{
	return strcmp((*a)->fts_name, (*b)->fts_name);
}

static void append_file(struct bench *bench, const char *path, size_t most)
{
	FILE *file = fopen(path, "re");

	if (!file)
		return;
	bench->corpus_size += fread(bench->corpus + bench->corpus_size, 1, most, file);
	fclose(file);
}

static void append_tree(struct bench *bench, const char *root, size_t goal, size_t per_file)
{
	char *const roots[] = { (char *)root, NULL };
	int options = FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR | FTS_NOSTAT;
	FTS *tree = fts_open(roots, options, by_name);
	const FTSENT *entry;

	if (!tree)
		return;
	while (bench->corpus_size < goal && (entry = fts_read(tree))) {
		size_t left = goal - bench->corpus_size;
		struct stat status;

		if (!(entry->fts_level ? lstat : stat)(entry->fts_path, &status) &&
		    S_ISREG(status.st_mode))
			append_file(bench, entry->fts_path, left < per_file ? left : per_file);
	}
	fts_close(tree);
}

int corpus_load(struct bench *bench)
{
	size_t goal = bench->data_path || bench->size < DEFAULT_SIZE ? bench->size : DEFAULT_SIZE;

	bench->corpus = malloc(goal);
	if (!bench->corpus)
		return cli_error("out of memory for the data; lower --size");
	if (bench->data_path) {
		append_tree(bench, bench->data_path, goal, goal);
	} else {
		append_tree(bench, "/usr/include", goal / 2, DEFAULT_SHARE);
		append_tree(bench, "/usr/bin", goal, DEFAULT_SHARE);
	}
	bench->corpus_size -= bench->corpus_size % vmpolicy_page_size();
	if (!bench->corpus_size)
		return cli_error("cannot read a page of data from %s; name files with --data",
				 bench->data_path ?: "/usr/include and /usr/bin");
	return EXIT_SUCCESS;
}
