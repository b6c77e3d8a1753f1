// SPDX-License-Identifier: GPL-2.0
/* Finds the region or the service that --pid means. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/libvmpolicy.h"
#include "preload/handoff.h"
#include "set/process.h"
#include "util/message.h"
#include "util/process.h"

/*
 * Counts the regions listed under @pid, or with @under_child those under its children, and
 * leaves the id of one in @region.
 */

static size_t find_listed_regions(const struct vmpolicy_table *regions, pid_t pid, bool under_child,
				  uint64_t *region)
{
	size_t found = 0;

	for (size_t row = 0; row < regions->rows; row++) {
		pid_t owner = (pid_t)vmpolicy_table_number(regions, row, "pid");

		if ((under_child ? process_status(owner).parent : owner) == pid) {
			*region = vmpolicy_table_number(regions, row, "id");
			found++;
		}
	}
	return found;
}

/*
 * A program that another started under `vmpolicy run` shares a region that is listed under
 * the first, so its environment is read instead. Returns 1 with the id in @region, or 0.
 */
static size_t find_inherited_region(pid_t pid, uint64_t *region)
{
	char path[32], *entry = NULL;
	size_t room = 0, found = 0;
	struct handoff handoff;
	FILE *environment;

	snprintf(path, sizeof(path), "/proc/%d/environ", pid);
	environment = fopen(path, "re");
	if (!environment)
		return 0;
	while (!found && getdelim(&entry, &room, '\0', environment) > 0) {
		if (!strncmp(entry, HANDOFF_PREFIX, strlen(HANDOFF_PREFIX)) &&
		    handoff_parse(entry, &handoff)) {
			*region = handoff.origin;
			found = 1;
		}
	}
	free(entry);
	fclose(environment);
	return found;
}

/* Only this tool's pid stands for its children: a shell's must not reach its jobs' regions. */
static bool is_this_tool(pid_t pid)
{
	char path[32], name[32] = "";
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/comm", pid);
	file = fopen(path, "re");
	if (!file)
		return false;
	if (!fgets(name, sizeof(name), file))
		*name = '\0';
	fclose(file);
	return !strcmp(name, "vmpolicy\n");
}

int find_region_of_process(pid_t pid, uint64_t *region)
{
	struct vmpolicy_table regions;
	size_t found;

	if (vmpolicy_read_regions(&regions))
		return cli_library_error();
	found = find_listed_regions(&regions, pid, false, region);
	if (!found && is_this_tool(pid))
		found = find_listed_regions(&regions, pid, true, region);
	if (!found)
		found = find_inherited_region(pid, region);
	vmpolicy_table_free(&regions);

	if (found == 1)
		return EXIT_SUCCESS;
	if (found)
		return cli_error("process %d has %zu regions; name one with --region", pid, found);
	if (!process_status(pid).state)
		return cli_error("there is no process %d", pid);
	return cli_error("process %d has no region; 'vmpolicy stat --regions' lists them", pid);
}

/* Returns the first row in which @column is @value, or the number of rows. */
static size_t find_row(const struct vmpolicy_table *table, const char *column, uint64_t value)
{
	size_t row = 0;

	while (row < table->rows && vmpolicy_table_number(table, row, column) != value)
		row++;
	return row;
}

bool process_stands_for_service(int device, pid_t pid, uint64_t region)
{
	struct vmpolicy_service service;
	struct vmpolicy_stats stats;

	/* That is a `vmpolicy run`, or a program that has only inherited the region. */
	if (vmpolicy_get_stats(device, region, &stats) || stats.pid != (uint32_t)pid)
		return true;
	return !vmpolicy_get_service(device, region, &service) && service.total.pid == stats.pid;
}

int find_region_of_service(uint64_t origin, uint64_t *region)
{
	struct vmpolicy_table regions;

	if (vmpolicy_read_regions(&regions))
		return cli_library_error();
	*region = vmpolicy_table_number(&regions, find_row(&regions, "origin", origin), "id");
	vmpolicy_table_free(&regions);
	if (*region)
		return EXIT_SUCCESS;
	return cli_error("there is no service %" PRIu64 "; 'vmpolicy stat --services' lists them",
			 origin);
}
