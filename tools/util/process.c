// SPDX-License-Identifier: GPL-2.0
/* Reads the state and the parent of a process from /proc. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/process.h"

struct process_status process_status(pid_t pid)
{
	struct process_status status = {};
	char path[32], line[128] = "";
	const char *name_end;
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	file = fopen(path, "re");
	if (!file)
		return status;
	/* The line is "PID (NAME) STATE PARENT ...", where NAME can hold anything. */
	name_end = fread(line, 1, sizeof(line) - 1, file) ? strrchr(line, ')') : NULL;
	fclose(file);
	if (name_end && strlen(name_end) > 4) {
		status.state = name_end[2];
		status.parent = (pid_t)strtol(name_end + 4, NULL, 10);
	}
	return status;
}
