// SPDX-License-Identifier: GPL-2.0
/* Handles the options, the trace and the output that `sim` and `replay` have in common. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/sim.h"
#include "simview/request.h"
#include "util/list.h"
#include "util/units.h"

#define MAX_OPTIONS	64
#define MAX_COLUMN	1000

static const struct option common_options[] = {
	{ "help", no_argument, NULL, 'h' },
	{ "policy", required_argument, NULL, 'p' },
	{ "frames", required_argument, NULL, 'f' },
	{ "csv", no_argument, NULL, OPTION_CSV },
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "string", required_argument, NULL, OPTION_STRING },
	{ "pages", no_argument, NULL, OPTION_PAGES },
	{ "addresses", no_argument, NULL, OPTION_ADDRESSES },
	{ "hex", no_argument, NULL, OPTION_HEX },
	{ "page-size", required_argument, NULL, OPTION_PAGE_SIZE },
	{ "column", required_argument, NULL, OPTION_COLUMN },
	{ "format", required_argument, NULL, OPTION_FORMAT },
	{ "keys", no_argument, NULL, OPTION_KEYS },
};

int request_next_option(int argc, char **argv, const struct option *own)
{
	struct option options[MAX_OPTIONS + 1] = {};
	size_t count = ARRAY_LENGTH(common_options);

	memcpy(options, common_options, sizeof(common_options));
	while (own->name && count < MAX_OPTIONS)
		options[count++] = *own++;
	return cli_next_option(argc, argv, "hp:f:", options);
}

static bool number_list_add(struct number_list *list, const char *what, uint64_t value)
{
	size_t at = list->count;

	while (at && list->values[at - 1] > value)
		at--;
	if (at && list->values[at - 1] == value)
		return true;
	if (list->count == MAX_LIST_LENGTH) {
		cli_usage_error("%s has more than %d values; give the range a step, as in %s", what,
				MAX_LIST_LENGTH, "1000-90000:1000");
		return false;
	}
	memmove(&list->values[at + 1], &list->values[at], (list->count++ - at) * sizeof(value));
	list->values[at] = value;
	return true;
}

/*
 * Ends @text at @separator and returns what followed, or NULL. A separator at the very
 * start is not matched, since it may be a minus sign.
 */
static char *cut_at(char *text, const char *separator)
{
	char *found = *text ? strstr(text + 1, separator) : NULL;

	if (!found)
		return NULL;
	*found = '\0';
	return found + strlen(separator);
}

bool number_list_parse(struct number_list *list, const char *what, const char *text, uint64_t max)
{
	char item[LIST_ITEM_SIZE];

	while (next_list_item(&text, item)) {
		char *last_text = cut_at(item, "-") ?: cut_at(item, "..");
		char *step_text = last_text ? cut_at(last_text, ":") : NULL;
		uint64_t first, last, step;

		if (!parse_number(what, item, 1, max, &first) ||
		    !parse_number(what, last_text ?: item, first, max, &last) ||
		    !parse_number(what, step_text ?: "1", 1, max, &step))
			return false;
		for (uint64_t value = first; value <= last; value += step)
			if (!number_list_add(list, what, value))
				return false;
	}
	return true;
}

static bool add_policy(struct sim_request *request, const char *name)
{
	for (size_t i = 0; i < request->policy_count; i++)
		if (!strcmp(request->policies[i], name))
			return true;
	if (request->policy_count == MAX_POLICIES) {
		cli_usage_error("at most %d policies can be compared at once", MAX_POLICIES);
		return false;
	}
	request->policies[request->policy_count++] = name;
	return true;
}

static bool add_matching_policies(struct sim_request *request, const char *name)
{
	struct sim_policy_info policy;
	char known[512] = "";
	bool found = false;

	for (size_t i = 0; sim_policy_at(i, &policy); i++) {
		if (request->live_only && !policy.live)
			continue;
		snprintf(known + strlen(known), sizeof(known) - strlen(known), "%s, ", policy.name);
		if (!strcasecmp(name, policy.name) || !strcmp(name, "all")) {
			if (!add_policy(request, policy.name))
				return false;
			found = true;
		}
	}
	if (!found && sim_policy_exists(name))
		cli_usage_error("only the simulator has %s; choose from %sor all", name, known);
	else if (!found)
		cli_usage_error("unknown policy '%s'; choose from %sor all", name, known);
	return found;
}

bool request_add_policies(struct sim_request *request, const char *names)
{
	char name[LIST_ITEM_SIZE];

	while (next_list_item(&names, name))
		if (!add_matching_policies(request, name))
			return false;
	return true;
}

static bool set_unit(struct trace_options *options, enum trace_unit unit)
{
	if (options->unit && options->unit != unit) {
		cli_usage_error("choose one of --pages, --keys, and --addresses or --page-size");
		return false;
	}
	options->unit = unit;
	return true;
}

static bool parse_page_size(struct trace_options *options, const char *value)
{
	if (!parse_size("--page-size", value, &options->page_size))
		return false;
	if (!options->page_size) {
		cli_usage_error("--page-size cannot be 0");
		return false;
	}
	return set_unit(options, TRACE_UNIT_ADDRESSES);
}

static bool parse_column(struct trace_options *options, const char *value)
{
	uint64_t column;

	options->column_name = NULL;
	options->column = TRACE_ALL_COLUMNS;
	if (!strcmp(value, "all"))
		return true;
	if (value[strspn(value, "-0123456789")]) {
		options->column = 0;
		options->column_name = value;
		return true;
	}
	if (!parse_number("--column", value, 1, MAX_COLUMN, &column))
		return false;
	options->column = column;
	return true;
}

static bool parse_trace_format(struct trace_options *options, const char *value)
{
	char known[256] = "";

	for (const struct trace_format *const *each = trace_formats; *each; each++) {
		options->format = *each;
		if (!strcasecmp(value, (*each)->name))
			return true;
		snprintf(known + strlen(known), sizeof(known) - strlen(known), "%s%s",
			 *known ? ", " : "", (*each)->name);
	}
	cli_usage_error("unknown format '%s'; choose from %s", value, known);
	return false;
}

/* An option that the format would ignore is refused, since its user expects another reading. */
static int check_trace_options(const struct trace_options *options)
{
	const struct trace_format *format = options->format;
	bool keys = options->unit == TRACE_UNIT_KEYS, all = options->column == TRACE_ALL_COLUMNS;

	if (keys && (all || options->hex))
		return cli_usage_error("--keys goes with neither --hex nor --column all");
	if (!format)
		return 0;
	if (format != &trace_format_table && (keys || options->column > 0 || options->column_name))
		return cli_usage_error("--column and --keys are for --format table");
	if (format != &trace_format_pages && all)
		return cli_usage_error("--column all is for --format pages");
	if (format->unit && !format->hex && options->hex)
		return cli_usage_error("--format %s has no hexadecimal form", format->name);
	if (format->unit == TRACE_UNIT_PAGES && options->unit == TRACE_UNIT_ADDRESSES)
		return cli_usage_error("--format %s has pages, not addresses", format->name);
	return 0;
}

static bool set_format(struct sim_request *request, enum table_format format)
{
	if (request->format != TABLE_TEXT && request->format != format) {
		cli_usage_error("choose one of --csv and --json");
		return false;
	}
	request->format = format;
	return true;
}

bool request_take_option(struct sim_request *request, int option, const char *value)
{
	switch (option) {
	case 'p':
		return request_add_policies(request, value);
	case 'f':
		return number_list_parse(&request->frames, "--frames", value, UINT32_MAX);
	case OPTION_CSV:
		return set_format(request, TABLE_CSV);
	case OPTION_JSON:
		return set_format(request, TABLE_JSON);
	case OPTION_STRING:
		request->string = value;
		return true;
	case OPTION_PAGES:
		return set_unit(&request->trace_options, TRACE_UNIT_PAGES);
	case OPTION_ADDRESSES:
		return set_unit(&request->trace_options, TRACE_UNIT_ADDRESSES);
	case OPTION_KEYS:
		return set_unit(&request->trace_options, TRACE_UNIT_KEYS);
	case OPTION_FORMAT:
		return parse_trace_format(&request->trace_options, value);
	case OPTION_HEX:
		request->trace_options.hex = true;
		return true;
	case OPTION_PAGE_SIZE:
		return parse_page_size(&request->trace_options, value);
	case OPTION_COLUMN:
		return parse_column(&request->trace_options, value);
	default:
		return false;
	}
}

void request_print_help(const struct sim_request *request)
{
	struct sim_policy_info policy;

	puts("\nTRACE is a file, or - for standard input, plain or in gzip, xz, zstd or bzip2.\n"
	     "Decimal numbers are pages, and hexadecimal ones are addresses.\n"
	     "  --format NAME       one of the formats below (default: only what is certain)\n"
	     "  --string TEXT       the trace itself, such as '7 0 1 2' or 'A C E D'\n"
	     "  --pages             the numbers are pages\n"
	     "  --addresses         the numbers are addresses\n"
	     "  --page-size SIZE    addresses, in pages of this size (default 4K)\n"
	     "  --hex               the numbers are hexadecimal, though they do not show it\n"
	     "  --keys              the pages are keys of any text: a line each, or a column\n"
	     "  --column N|NAME     the column of a table that holds the pages, from 1 or by its\n"
	     "                      header; or all, if every number is a reference\n\n"
	     "Formats:");
	for (const struct trace_format *const *each = trace_formats; *each; each++)
		printf("  %-15s %s\n", (*each)->name, (*each)->summary);
	puts("\nPolicies:");
	for (size_t i = 0; sim_policy_at(i, &policy); i++)
		if (policy.live || !request->live_only)
			printf("  %-12s %s\n", policy.name, policy.summary);
}

int request_read_trace(struct sim_request *request, char **arguments)
{
	const char *path = arguments[0], *string = request->string;
	struct trace_options *options = &request->trace_options;
	char error[TRACE_ERROR_SIZE];

	if (check_trace_options(options))
		return EXIT_USAGE;
	if (path && (string || arguments[1]))
		return cli_usage_error("give one trace: a file, or --string '7 0 1 2'");
	if (string) {
		if (trace_read_memory(&request->trace, string, strlen(string), options, error))
			return cli_error("--string: %s", error);
		return EXIT_SUCCESS;
	}
	if (!path && isatty(STDIN_FILENO))
		return cli_usage_error("give a trace: a file, or --string '7 0 1 2'");
	if (trace_read_path(&request->trace, path ?: "-", options, error))
		return cli_error("%s: %s", path && strcmp(path, "-") ? path : "standard input",
				 error);
	return EXIT_SUCCESS;
}

static const char *read_as(const struct trace *trace)
{
	return trace->named ? "names" : trace->addresses ? "addresses" : "pages";
}

static size_t count_writes(const struct trace *trace)
{
	size_t writes = 0;

	for (size_t i = 0; i < trace->count; i++)
		writes += trace_ref_is_write(trace->refs[i]);
	return writes;
}

void request_describe_trace(const struct sim_request *request)
{
	const struct trace *trace = &request->trace;

	if (request->format == TABLE_TEXT)
		printf("%zu references to %" PRIu32 " pages, %zu writes; read as %s%s\n\n",
		       trace->count, trace->pages, count_writes(trace), read_as(trace),
		       trace->notes);
	else if (request->format == TABLE_CSV && trace->dropped)
		cli_warning("read as %s%s", read_as(trace), trace->notes);
}

int request_print(const struct sim_request *request, struct table *table, const char *json_key)
{
	const struct trace *trace = &request->trace;
	struct json json = { .out = stdout };
	int status;

	request_describe_trace(request);
	if (request->format != TABLE_JSON)
		return table_print(table, request->format);

	json_begin_object(&json, NULL);
	json_begin_object(&json, "trace");
	json_unsigned(&json, "references", trace->count);
	json_unsigned(&json, "pages", trace->pages);
	json_unsigned(&json, "writes", count_writes(trace));
	json_string(&json, "read_as", read_as(trace));
	json_string(&json, "format", trace->format);
	json_string(&json, "notes", trace->notes + strspn(trace->notes, "; "));
	json_end_object(&json);
	status = table_print_json(table, &json, json_key);
	json_end_object(&json);
	return status;
}
