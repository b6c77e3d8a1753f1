// SPDX-License-Identifier: GPL-2.0
/* Documentation/reference.md names all that the loaded module offers, and nothing else. */
#include <glob.h>
#include <sys/ioctl.h>

#include "lib/harness.h"

#define REFERENCE "Documentation/reference.md"

/* The text from a second-level heading up to the next. */
static char *section(const char *heading)
{
	char *text = read_file(REFERENCE), *end, line[64];

	snprintf(line, sizeof(line), "\n## %s\n", heading);
	text = text ? strstr(text, line) : NULL;
	if (!text)
		die("no heading '%s' in " REFERENCE "; run this from the checkout", heading);
	end = strstr(text + 1, "\n## ");
	if (end)
		end[1] = '\0';
	return text;
}

/* The table row that has `name` in its first cell, up to its newline. */
static char *row_of(const char *text, const char *name)
{
	char quoted[128];

	snprintf(quoted, sizeof(quoted), "`%s`", name);
	for (const char *row = text; (row = strstr(row, "\n| `")); row++)
		if (memmem(row + 2, strcspn(row + 2, "|"), quoted, strlen(quoted)))
			return strndup(row + 1, strcspn(row + 1, "\n"));
	note(REFERENCE " has no row for %s", name);
	return NULL;
}

static size_t count_names(const char *text)
{
	size_t quotes = 0;

	for (const char *row = text; (row = strstr(row, "\n| `")); row++)
		for (const char *at = row + 2; *at && *at != '|'; at++)
			quotes += *at == '`';
	return quotes / 2;
}

static bool documents(const char *heading, char **names, size_t count)
{
	char *text = section(heading);
	size_t missing = 0;

	for (size_t i = 0; i < count; i++)
		missing += !row_of(text, names[i]);
	if (count_names(text) != count)
		note("'%s' has %zu names, and the module %zu", heading, count_names(text), count);
	return !missing && count_names(text) == count;
}

VM_FIXTURE(reference);

VM_TEST(reference, has_every_parameter_with_its_default)
{
	char *text = section("Module parameters"), expected[128];
	struct vmpolicy_table table;

	must(vmpolicy_read_parameters(&table));
	ASSERT_TRUE(documents("Module parameters", table.names, table.columns));
	for (size_t i = 0; i < table.columns; i++) {
		const char *row = row_of(text, table.names[i]), *value = table.cells[i];
		const char *cell = strchr(row + 1, '|');

		if (!strncmp(cell, "| 1/4 of RAM |", strlen("| 1/4 of RAM |"))) {
			int64_t quarter = number_in_file("/proc/meminfo", "MemTotal:") * KIB / 4;
			bool pool = !strcmp(table.names[i], "pool_size");
			int64_t bytes = pool ? BYTES(counter("pool_frames")) :
					       counter("store_limit_bytes");

			EXPECT_LT(llabs(bytes - quarter), quarter / 20);
			continue;
		}
		snprintf(expected, sizeof(expected),
			 isdigit(*value) ? "| %s |" : "| `%s` |", value);
		EXPECT_EQ(0, strncmp(cell, expected, strlen(expected)))
			TH_LOG("%s is %s by default", table.names[i], value);
	}
}

/* The module builds this message in a buffer, which a longer list of policies could outgrow. */
VM_TEST(reference, a_refused_policy_gets_the_whole_list)
{
	int log = log_open();
	char record[1024] = "", list[1024] = "one of:";

	ASSERT_EQ(EINVAL, try_parameter("policy", "none"));
	while (!strstr(record, "one of:"))
		record[must(read(log, record, sizeof(record) - 1))] = '\0';
	for (const char *const *policy = live_policies; *policy; policy++)
		sprintf(list + strlen(list), " %s%s", *policy, policy[1] ? "" : "\n");
	EXPECT_NE(NULL, strstr(record, list))
		TH_LOG("%s", record);
}

VM_TEST(reference, has_every_counter)
{
	struct vmpolicy_table table;

	must(vmpolicy_read_stat(&table));
	EXPECT_TRUE(documents("/proc/vmpolicy/stat", table.names, table.columns));
}

VM_TEST(reference, has_every_column)
{
	struct vmpolicy_table table;

	must(vmpolicy_read_regions(&table));
	EXPECT_TRUE(documents("/proc/vmpolicy/regions", table.names, table.columns));
	EXPECT_STREQ("comm", table.names[table.columns - 1]);
}

VM_TEST(reference, has_the_columns_that_services_add)
{
	struct vmpolicy_table regions, services;
	size_t common;

	must(vmpolicy_read_regions(&regions));
	must(vmpolicy_read_services(&services));
	common = regions.columns - 1;
	for (size_t i = 0; i < common; i++)
		EXPECT_STREQ(regions.names[i], services.names[i]);
	EXPECT_TRUE(documents("/proc/vmpolicy/services", services.names + common,
			      services.columns - common - 1));
	EXPECT_STREQ("comm", services.names[services.columns - 1]);
}

VM_TEST(reference, has_every_debugfs_file)
{
	glob_t found;

	region_open();
	ASSERT_EQ(0, glob(DEBUGFS_DIR "/*", 0, NULL, &found));
	for (size_t i = 0; i < found.gl_pathc; i++)
		found.gl_pathv[i] += strlen(DEBUGFS_DIR "/");
	EXPECT_TRUE(documents("debugfs", found.gl_pathv, found.gl_pathc));
}

static bool documents_fields(const char *row, char *format)
{
	bool all = true;
	char quoted[64];

	for (char *line; (line = strsep(&format, "\n"));) {
		char *end = strchr(line, ';');

		if (!strstr(line, "\tfield:") || strstr(line, " common_"))
			continue;
		*end = '\0';
		snprintf(quoted, sizeof(quoted), "`%s`", strrchr(line, ' ') + 1);
		if (!strstr(row, quoted)) {
			note("the field %s is missing from: %s", quoted, row);
			all = false;
		}
	}
	return all;
}

VM_TEST(reference, has_every_tracepoint_with_its_fields)
{
	char *names[64];
	glob_t found;

	ASSERT_EQ(0, glob(TRACEFS_DIR "/events/vmpolicy/*/format", 0, NULL, &found));
	ASSERT_LE(found.gl_pathc, ARRAY_SIZE(names));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *name = found.gl_pathv[i] + strlen(TRACEFS_DIR "/events/vmpolicy/");

		names[i] = strndup(name, strcspn(name, "/"));
	}
	ASSERT_TRUE(documents("Tracepoints", names, found.gl_pathc));
	for (size_t i = 0; i < found.gl_pathc; i++)
		EXPECT_TRUE(documents_fields(row_of(section("Tracepoints"), names[i]),
					     read_file("%s", found.gl_pathv[i])));
}

VM_TEST(reference, has_every_ioctl)
{
	char *header = read_file("module/uapi/vmpolicy.h"), *names[256], name[64];
	size_t count = 0, answered = 0;
	int fd = region_open();

	ASSERT_NE(NULL, header);
	for (char *line; (line = strsep(&header, "\n")) && count < ARRAY_SIZE(names);)
		if (strstr(line, "_IO") && strstr(line, "(VMPOLICY_IOC_TYPE") &&
		    sscanf(line, "#define %63s", name) == 1)
			names[count++] = strdup(name);
	EXPECT_TRUE(documents("ioctls", names, count));

	/* Nor does the module answer to a number that the header lacks. */
	for (int number = 0; number < 256; number++) {
		bool known = false;

		for (int direction = 0; direction < 4; direction++)
			known |= error_of(ioctl(fd, _IOC(direction, VMPOLICY_IOC_TYPE, number, 512),
						NULL)) != ENOTTY;
		answered += known;
	}
	EXPECT_EQ(count, answered);
}

VM_TEST_MAIN
