/* SPDX-License-Identifier: GPL-2.0 */
/* What `sim` and `replay` both ask for: a trace, policies, frame counts and a format. */
#ifndef SIMVIEW_REQUEST_H
#define SIMVIEW_REQUEST_H

#include <getopt.h>

#include "trace/trace.h"
#include "util/table.h"

#define MAX_POLICIES	32
#define MAX_LIST_LENGTH	4096

/* Rising, without repeats. */
struct number_list {
	uint64_t values[MAX_LIST_LENGTH];
	size_t count;
};

struct sim_request {
	const char *policies[MAX_POLICIES];
	size_t policy_count;
	bool live_only;		/* refuse the policies that the module lacks */
	struct number_list frames;
	enum table_format format;
	const char *string;	/* the trace itself, in place of a path */
	struct trace_options trace_options;
	struct trace trace;
};

enum {
	OPTION_CSV = 256,
	OPTION_JSON,
	OPTION_STRING,
	OPTION_PAGES,
	OPTION_ADDRESSES,
	OPTION_HEX,
	OPTION_PAGE_SIZE,
	OPTION_COLUMN,
	OPTION_FIRST_OWN,
};

/* cli_next_option() over the common options and the command's @own. */
int request_next_option(int argc, char **argv, const struct option *own);

/* When these return false they have printed a usage error. */
bool request_take_option(struct sim_request *request, int option, const char *value);
bool request_add_policies(struct sim_request *request, const char *names);
/* Adds "3,4", "1-8" or "100-1000:100" to the list. */
bool number_list_parse(struct number_list *list, const char *what, const char *text, uint64_t max);

/* Describes the options that are about the trace, and lists the policies. */
void request_print_help(const struct sim_request *request);

/* These return an exit status. @arguments are those left after the options. */
int request_read_trace(struct sim_request *request, char **arguments);
/* Prints and frees the sheet, under a description of the trace where the format has room. */
int request_print(const struct sim_request *request, struct table *table, const char *json_key);

#endif /* SIMVIEW_REQUEST_H */
