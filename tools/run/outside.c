// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/libvmpolicy.h"
#include "run/outside.h"
#include "util/message.h"

/* A walk over processes. @seen is a tree of tsearch(), whose keys are their pids. */
struct walk {
	void *seen;
	uint64_t bytes;
};

static uint64_t outside_of_process(pid_t pid)
{
	static const char *const keys[] = { "RssAnon:", "RssShmem:" };
	char path[32], line[128];
	uint64_t bytes = 0;
	FILE *status;

	snprintf(path, sizeof(path), "/proc/%d/status", pid);
	status = fopen(path, "re");
	if (!status)
		return 0;
	while (fgets(line, sizeof(line), status))
		for (size_t i = 0; i < ARRAY_LENGTH(keys); i++)
			if (!strncmp(line, keys[i], strlen(keys[i])))
				bytes += strtoull(line + strlen(keys[i]), NULL, 10) * 1024;
	fclose(status);
	return bytes;
}

static int compare_pids(const void *left, const void *right)
{
	return (left > right) - (left < right);
}

static void visit_process(struct walk *walk, pid_t pid);

static void visit_children_in(struct walk *walk, const char *path)
{
	FILE *children = fopen(path, "re");
	char word[16];

	if (!children)
		return;
	while (fscanf(children, "%15s", word) == 1)
		visit_process(walk, (pid_t)strtol(word, NULL, 10));
	fclose(children);
}

static void visit_process(struct walk *walk, pid_t pid)
{
	void *key = (void *)(intptr_t)pid;
	char pattern[64];
	glob_t threads;

	if (!pid || tfind(key, &walk->seen, compare_pids) ||
	    !tsearch(key, &walk->seen, compare_pids))
		return;
	walk->bytes += outside_of_process(pid);
	snprintf(pattern, sizeof(pattern), "/proc/%d/task/*/children", pid);
	if (glob(pattern, GLOB_NOSORT, NULL, &threads))
		return;
	for (size_t i = 0; i < threads.gl_pathc; i++)
		visit_children_in(walk, threads.gl_pathv[i]);
	globfree(&threads);
}

static void keep_key(void *key __attribute__((unused)))
{
}

uint64_t measure_outside(pid_t program, uint64_t origin)
{
	struct vmpolicy_table regions;
	struct walk walk = {};

	visit_process(&walk, program);
	vmpolicy_read_regions(&regions);
	/* The origin has the name of this process until the program maps it. */
	for (size_t row = 0; row < regions.rows; row++)
		if (vmpolicy_table_number(&regions, row, "origin") == origin &&
		    vmpolicy_table_number(&regions, row, "id") != origin)
			visit_process(&walk, (pid_t)vmpolicy_table_number(&regions, row, "pid"));
	vmpolicy_table_free(&regions);
	tdestroy(walk.seen, keep_key);
	return walk.bytes;
}
