// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "module.h"
#include "pages.h"

static char policy_names[][VMPOLICY_NAME_LEN] = {
#define VMP_POLICY(id) { #id },
#include "policy/replace/list.h"
#undef VMP_POLICY
};

#define NR_POLICIES (sizeof(policy_names) / VMPOLICY_NAME_LEN)

const char *live_policies[NR_POLICIES + 1];

const char *const compressors[] = { "lz4", "zstd", "lzo-rle", NULL };

static const char *const things_held[] = {
	"regions", "suspended_regions", "resident_pages", "buffered_pages", "pinned_pages",
	"locked_pages", "stored_pages", "same_filled_pages", "incompressible_pages", "kept_copies",
	"compressed_bytes", "store_bytes", "metadata_bytes", "descriptor_bytes",
	"store_overdraft_bytes", "total_bytes", "overflow_pages", NULL
};

static struct vmpolicy_table saved_parameters, marked_counters;

const char *hyphenate(char *id)
{
	for (char *letter = id; *letter; letter++)
		if (*letter == '_')
			*letter = '-';
	return id;
}

static void __attribute__((constructor)) name_policies(void)
{
	for (size_t i = 0; i < NR_POLICIES; i++)
		live_policies[i] = hyphenate(policy_names[i]);
}

const char *random_name(uint64_t *state, const char *const *names)
{
	size_t count = 1;

	while (names[count])
		count++;
	return names[random_below(state, count)];
}

void set_parameters(const char *format, ...)
{
	char text[512], *rest = text, *value;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	while ((value = strsep(&rest, " "))) {
		const char *name = strsep(&value, "=");

		if (vmpolicy_set_parameter(name, value))
			die("%s", vmpolicy_error());
	}
}

int try_parameter(const char *name, const char *format, ...)
{
	va_list arguments;
	char value[256];

	va_start(arguments, format);
	vsnprintf(value, sizeof(value), format, arguments);
	va_end(arguments);
	return error_of(vmpolicy_set_parameter(name, value));
}

void set_pool_frames(size_t frames)
{
	set_parameters("pool_size=%zu", BYTES(frames));
}

void save_parameters(void)
{
	if (vmpolicy_read_parameters(&saved_parameters))
		die("%s", vmpolicy_error());
}

static size_t count_refused_restores(void)
{
	struct vmpolicy_table now;
	size_t refused = 0;

	if (vmpolicy_read_parameters(&now))
		die("%s", vmpolicy_error());
	for (size_t i = 0; i < now.columns; i++)
		if (strcmp(now.cells[i], saved_parameters.cells[i]) &&
		    vmpolicy_set_parameter(now.names[i], saved_parameters.cells[i]))
			refused++;
	vmpolicy_table_free(&now);
	return refused;
}

bool restore_parameters(void)
{
	/* Some parameters bound others, so the first order that is tried may not do. */
	for (int pass = 0; pass < 3; pass++)
		if (!count_refused_restores())
			return true;
	note("%s", vmpolicy_error());
	return false;
}

static void read_counters(struct vmpolicy_table *table)
{
	if (vmpolicy_read_stat(table))
		die("%s", vmpolicy_error());
}

uint64_t counter(const char *name)
{
	struct vmpolicy_table table;
	uint64_t value;

	read_counters(&table);
	if (!vmpolicy_table_text(&table, 0, name))
		die("/proc/vmpolicy/stat has no line %s", name);
	value = vmpolicy_table_number(&table, 0, name);
	vmpolicy_table_free(&table);
	return value;
}

void mark_events(void)
{
	vmpolicy_table_free(&marked_counters);
	read_counters(&marked_counters);
}

uint64_t events(const char *name)
{
	return counter(name) - vmpolicy_table_number(&marked_counters, 0, name);
}

static bool nothing_is_held(bool complain)
{
	struct vmpolicy_table table;
	bool nothing = true;

	read_counters(&table);
	for (const char *const *name = things_held; *name; name++) {
		const char *value = vmpolicy_table_text(&table, 0, *name) ?: "missing";

		if (!strcmp(value, "0"))
			continue;
		nothing = false;
		if (complain)
			note("%s is still %s", *name, value);
	}
	vmpolicy_table_free(&table);
	return nothing;
}

bool everything_is_released(void)
{
	return eventually(nothing_is_held(false)) || nothing_is_held(true);
}

const char *region_cell(uint64_t id, const char *column)
{
	static __thread struct vmpolicy_table table;

	vmpolicy_table_free(&table);
	if (vmpolicy_read_regions(&table))
		die("%s", vmpolicy_error());
	for (size_t row = 0; row < table.rows; row++)
		if (vmpolicy_table_number(&table, row, "id") == id)
			return vmpolicy_table_text(&table, row, column);
	return NULL;
}

int log_open(void)
{
	int log = must(open("/dev/kmsg", O_RDONLY | O_NONBLOCK));

	must(lseek(log, 0, SEEK_END));
	return log;
}

size_t log_count(int log, const char *part)
{
	char record[8192];
	size_t count = 0;
	ssize_t length;

	while ((length = read(log, record, sizeof(record) - 1)) > 0) {
		record[length] = '\0';
		count += strstr(record, ";vmpolicy: ") && strstr(record, part);
	}
	return count;
}
