// SPDX-License-Identifier: GPL-2.0
/* Shows or changes the module's parameters, or a region's settings. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "set/process.h"
#include "set/set.h"
#include "set/settings.h"
#include "stat/formats.h"
#include "util/json.h"
#include "util/message.h"
#include "util/units.h"

#define NAME_SIZE	64

static int list_parameters(bool as_json)
{
	struct json json = { .out = stdout };
	struct vmpolicy_table parameters;

	if (vmpolicy_read_parameters(&parameters))
		return cli_library_error();
	if (as_json)
		json_table_row(&json, NULL, &parameters, 0);
	else
		for (size_t i = 0; i < parameters.columns; i++)
			printf("%s=%s\n", parameters.names[i], parameters.cells[i]);
	vmpolicy_table_free(&parameters);
	return EXIT_SUCCESS;
}

/* The changes are undone in reverse order, since one parameter can bound another. */
static void undo_parameters(char **assignments, int count, const struct vmpolicy_table *before)
{
	char name[NAME_SIZE];

	while (count--) {
		const char *value;

		split_assignment(assignments[count], name, sizeof(name));
		value = vmpolicy_table_text(before, 0, name);
		if (value && vmpolicy_set_parameter(name, value))
			cli_warning("%s keeps its new value: %s", name, vmpolicy_error());
	}
}

static int change_parameters(char **assignments, int count)
{
	struct vmpolicy_table before;
	int status = EXIT_SUCCESS;
	struct short_text size;
	char name[NAME_SIZE];

	for (int i = 0; i < count; i++) {
		struct vmpolicy_settings unused = {};
		const char *value = split_assignment(assignments[i], name, sizeof(name));

		if (!value || (!strcmp(name, "policy") && !settings_parse(&unused, name, value)))
			return EXIT_USAGE;
		if (!parameter_value(name, value, &size))
			return EXIT_USAGE;
		if (!strcmp(name, "limit"))
			return cli_usage_error("a limit is a region's; add --region or --pid");
		if (!strcmp(name, "ram"))
			return cli_usage_error("ram is a service's; add --service or --pid");
	}
	if (vmpolicy_read_parameters(&before))
		return cli_library_error();
	for (int i = 0; i < count && !status; i++) {
		const char *value = split_assignment(assignments[i], name, sizeof(name));

		if (vmpolicy_set_parameter(name, parameter_value(name, value, &size))) {
			status = cli_library_error();
			undo_parameters(assignments, i, &before);
		}
	}
	vmpolicy_table_free(&before);
	return status;
}

int set_module(char **assignments, int count, bool as_json)
{
	int status = count ? change_parameters(assignments, count) : EXIT_SUCCESS;

	return status || (count && !as_json) ? status : list_parameters(as_json);
}

/* Opening the device makes a region, which may get the very id that the user mistyped. */
static bool is_own_region(int device, uint64_t region)
{
	struct vmpolicy_settings own;

	return !vmpolicy_get_settings(device, VMPOLICY_REGION_SELF, &own) && own.region == region;
}

static int apply_settings(int device, const struct set_target *target, uint64_t region,
			  struct vmpolicy_settings *settings)
{
	settings->region = region;
	if (!settings->mask)
		return 0;
	if (target->service ||
	    (target->pid && process_stands_for_service(device, target->pid, region)))
		return vmpolicy_set_service(device, settings);
	return vmpolicy_set_settings(device, settings);
}

int set_region(const struct set_target *target, char **assignments, bool as_json)
{
	struct vmpolicy_settings settings = {};
	int device, status = EXIT_SUCCESS;
	uint64_t region = target->region;

	for (char **assignment = assignments; *assignment; assignment++)
		if (!settings_parse_assignment(&settings, *assignment))
			return EXIT_USAGE;
	if ((target->pid && find_region_of_process(target->pid, &region)) ||
	    (target->service && find_region_of_service(target->service, &region)))
		return EXIT_FAILURE;
	device = vmpolicy_open();
	if (device < 0)
		return cli_library_error();

	if (is_own_region(device, region))
		status = cli_error("there is no region %llu; 'vmpolicy stat --regions' lists them",
				   (unsigned long long)region);
	else if (apply_settings(device, target, region, &settings) ||
		 vmpolicy_get_settings(device, region, &settings))
		status = cli_library_error();
	else if (as_json || !*assignments)
		settings_print(&settings, as_json);
	close(device);
	return status;
}
