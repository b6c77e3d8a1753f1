// SPDX-License-Identifier: GPL-2.0
/* Parses and prints a region's settings. */
#include <stdio.h>
#include <string.h>

#include "policy/policy.h"
#include "set/settings.h"
#include "util/json.h"
#include "util/message.h"
#include "util/units.h"

/* One instruction can need several pages at once, and would never finish with too few frames. */
#define SMALLEST_LIMIT	16
#define INHERIT		"inherit"

const char settings_help[] =
	"Settings of a region:\n"
	"  policy=NAME         its replacement policy\n"
	"  limit=SIZE          the most that is resident: 64K or more, or 0 for no limit\n"
	"                      (256K or more where a page is 16K)\n"
	"  ram=SIZE            the most for frames, store and metadata of its whole service:\n"
	"                      1M or more (4M where a page is 16K), or 0 for no limit\n"
	"  slowdown=N%         keep its whole service in the least RAM at which paging adds\n"
	"                      at most N% to the CPU time, or 0 for no such budget\n"
	"  minimum=SIZE        what it is guaranteed; raising it needs root\n"
	"  store_cap=SIZE      the most that it keeps in the store, or 0 for no cap\n"
	"  overflow=MODE       system: what the store cannot take becomes ordinary memory;\n"
	"                      refuse: the program gets SIGBUS. run and record start with\n"
	"                      system, unless they are given a store_cap.\n"
	"  frugal=0|1          1, as under run: take no more RAM than ordinary memory would\n"
	"  priority=N          -100 to 100; the lowest is suspended first; above 0 needs root\n"
	"  tau_ms=N            its working-set window, or inherit to follow the module's\n"
	"  batch=N             victims per reclaim pass, or inherit\n"
	"  prefetch=N          most pages read ahead, or inherit\n"
	"  suspended=0|1       1 holds it suspended\n";

static const char *const overflow_names[] = {
	[VMPOLICY_OVERFLOW_REFUSE] = "refuse",
	[VMPOLICY_OVERFLOW_SYSTEM] = "system",
};

static bool parse_overflow(const char *text, __u16 *overflow)
{
	for (*overflow = 0; *overflow < ARRAY_LENGTH(overflow_names); ++*overflow)
		if (!strcmp(text, overflow_names[*overflow]))
			return true;
	cli_usage_error("overflow is 'refuse' or 'system', not '%s'", text);
	return false;
}

static bool parse_policy(const char *text, char *name)
{
	char known[512] = "";
	size_t length = 0;

	if (vmp_policy_find(text)) {
		snprintf(name, VMPOLICY_NAME_LEN, "%s", text);
		return true;
	}
	for (size_t i = 0; vmp_policies[i] && length < sizeof(known); i++)
		length += snprintf(known + length, sizeof(known) - length, "%s%s", i ? ", " : "",
				   vmp_policies[i]->name);
	cli_usage_error("unknown policy '%s'; choose from %s", text, known);
	return false;
}

/* Rounds down, so that a limit is never more than was asked for. */
static bool parse_pages(const char *name, const char *text, uint64_t least, __u64 *pages)
{
	uint64_t bytes;

	if (!parse_size(name, text, &bytes))
		return false;
	*pages = bytes / vmpolicy_page_size();
	if (!bytes || *pages >= least)
		return true;
	cli_usage_error("a %s of %s is too small; give at least %lluK, or 0 for none", name,
			format_size(bytes).text, least * vmpolicy_page_size() / 1024ULL);
	return false;
}

static bool parse_count(const char *name, const char *text, uint64_t min, uint64_t max,
			__u32 *field)
{
	uint64_t value;

	if (!parse_number(name, text, min, max, &value))
		return false;
	*field = value;
	return true;
}

static bool parse_inheritable(const char *name, const char *text, uint64_t min, uint64_t max,
			      __u32 *field)
{
	*field = VMPOLICY_INHERIT;
	return !strcmp(text, INHERIT) || parse_count(name, text, min, max, field);
}

static bool parse_field(struct vmpolicy_settings *settings, uint32_t field, const char *name,
			const char *text)
{
	uint64_t bytes;
	int64_t priority;
	__u32 flag;

	switch (field) {
	case VMPOLICY_SET_POLICY:
		return parse_policy(text, settings->policy);
	case VMPOLICY_SET_LIMIT:
		return parse_pages(name, text, SMALLEST_LIMIT, &settings->limit);
	case VMPOLICY_SET_RAM:
		if (!parse_pages(name, text, SMALLEST_RAM, &settings->ram_bytes))
			return false;
		settings->ram_bytes *= vmpolicy_page_size();
		return true;
	case VMPOLICY_SET_MINIMUM:
		return parse_pages(name, text, 1, &settings->minimum);
	case VMPOLICY_SET_STORE_CAP:
		if (!parse_size(name, text, &bytes))
			return false;
		settings->store_cap_bytes = bytes;
		return true;
	case VMPOLICY_SET_OVERFLOW:
		return parse_overflow(text, &settings->overflow);
	case VMPOLICY_SET_FRUGAL:
		if (!parse_count(name, text, 0, 1, &flag))
			return false;
		settings->frugal = flag;
		return true;
	case VMPOLICY_SET_SLOWDOWN:
		return parse_percent(name, text, &settings->slowdown_ppm);
	case VMPOLICY_SET_PRIORITY:
		if (!parse_signed(name, text, -VMPOLICY_PRIORITY_MAX, VMPOLICY_PRIORITY_MAX,
				  &priority))
			return false;
		settings->priority = (int32_t)priority;
		return true;
	case VMPOLICY_SET_TAU:
		return parse_inheritable(name, text, 1, 3600000, &settings->tau_ms);
	case VMPOLICY_SET_BATCH:
		return parse_inheritable(name, text, 1, 64, &settings->batch);
	case VMPOLICY_SET_PREFETCH:
		return parse_inheritable(name, text, 0, 64, &settings->prefetch);
	default:
		return parse_count(name, text, 0, 1, &settings->suspended);
	}
}

bool settings_parse(struct vmpolicy_settings *settings, const char *name, const char *value)
{
	static const struct {
		const char *name;
		uint32_t field;
	} known[] = {
		{ "policy", VMPOLICY_SET_POLICY },	{ "limit", VMPOLICY_SET_LIMIT },
		{ "minimum", VMPOLICY_SET_MINIMUM },	{ "store_cap", VMPOLICY_SET_STORE_CAP },
		{ "priority", VMPOLICY_SET_PRIORITY },	{ "tau_ms", VMPOLICY_SET_TAU },
		{ "batch", VMPOLICY_SET_BATCH },	{ "prefetch", VMPOLICY_SET_PREFETCH },
		{ "suspended", VMPOLICY_SET_SUSPENDED }, { "overflow", VMPOLICY_SET_OVERFLOW },
		{ "frugal", VMPOLICY_SET_FRUGAL },	{ "ram", VMPOLICY_SET_RAM },
		{ "slowdown", VMPOLICY_SET_SLOWDOWN },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(known); i++) {
		if (!strcmp(name, known[i].name)) {
			settings->mask |= known[i].field;
			return parse_field(settings, known[i].field, name, value);
		}
	}
	cli_usage_error("a region has no setting '%s'", name);
	return false;
}

const char *split_assignment(const char *assignment, char *name, size_t size)
{
	const char *equals = strchr(assignment, '=');

	if (!equals || equals == assignment) {
		cli_usage_error("expected NAME=VALUE, not '%s'", assignment);
		return NULL;
	}
	snprintf(name, size, "%.*s", (int)(equals - assignment), assignment);
	return equals + 1;
}

bool settings_parse_assignment(struct vmpolicy_settings *settings, const char *assignment)
{
	char name[64];
	const char *value = split_assignment(assignment, name, sizeof(name));

	return value && settings_parse(settings, name, value);
}

static void print_number(struct json *json, const char *name, int64_t value)
{
	if (json)
		json_signed(json, name, value);
	else
		printf("%s=%lld\n", name, (long long)value);
}

static void print_word(struct json *json, const char *name, const char *value)
{
	if (json)
		json_string(json, name, value);
	else
		printf("%s=%s\n", name, value);
}

static void print_inheritable(struct json *json, const char *name, uint32_t value)
{
	if (value == VMPOLICY_INHERIT)
		print_word(json, name, INHERIT);
	else
		print_number(json, name, value);
}

/* Every digit is printed, so that the text can be given back as it is. */
static void print_percent(struct json *json, const char *name, uint32_t ppm)
{
	char text[16];

	snprintf(text, sizeof(text), "%.7g%%", 100.0 * ppm / MILLION);
	print_word(json, name, text);
}

void settings_print(const struct vmpolicy_settings *settings, bool as_json)
{
	struct json writer = { .out = stdout };
	struct json *json = as_json ? &writer : NULL;

	if (json) {
		json_begin_object(json, NULL);
		json_unsigned(json, "region", settings->region);
	}
	print_word(json, "policy", settings->policy);
	print_number(json, "limit", settings->limit * vmpolicy_page_size());
	print_number(json, "minimum", settings->minimum * vmpolicy_page_size());
	print_number(json, "store_cap", settings->store_cap_bytes);
	print_number(json, "priority", settings->priority);
	print_inheritable(json, "tau_ms", settings->tau_ms);
	print_inheritable(json, "batch", settings->batch);
	print_inheritable(json, "prefetch", settings->prefetch);
	print_number(json, "suspended", settings->suspended);
	if (settings->overflow < ARRAY_LENGTH(overflow_names))
		print_word(json, "overflow", overflow_names[settings->overflow]);
	print_number(json, "frugal", settings->frugal);
	print_number(json, "ram", settings->ram_bytes);
	print_percent(json, "slowdown", settings->slowdown_ppm);
	if (json)
		json_end_object(json);
}
