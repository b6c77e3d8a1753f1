/* SPDX-License-Identifier: GPL-2.0 */
/* Handles what `sim` and `replay` both take: a trace, policies, frame counts and a format. */
#ifndef SIMVIEW_REQUEST_H
#define SIMVIEW_REQUEST_H

#include <getopt.h>

#include "trace/read.h"
#include "util/table.h"

#define MAX_POLICIES	32
#define MAX_LIST_LENGTH	4096

/**
 * struct number_list - the numbers that an option lists
 * @values: the numbers, rising and without repeats
 * @count: the number of @values
 */
struct number_list {
	uint64_t values[MAX_LIST_LENGTH];
	size_t count;
};

/**
 * struct sim_request - the options that `sim` and `replay` share
 * @policies: the policies' names, without repeats
 * @policy_count: the number of @policies
 * @live_only: refuse the policies that the module lacks
 * @frames: the frame counts to try
 * @format: how to print the results
 * @string: the text of the trace, given in place of a path; or NULL
 * @trace_options: how to read the trace
 * @trace: the trace, once request_read_trace() has read it
 */
struct sim_request {
	const char *policies[MAX_POLICIES];
	size_t policy_count;
	bool live_only;
	struct number_list frames;
	enum table_format format;
	const char *string;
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
	OPTION_FORMAT,
	OPTION_KEYS,
	OPTION_FIRST_OWN,
};

/**
 * request_next_option() - call cli_next_option() with the shared options and a command's own
 * @argc: the number of arguments
 * @argv: the arguments
 * @own: the command's long options, numbered from OPTION_FIRST_OWN
 *
 * Return: as cli_next_option().
 */
int request_next_option(int argc, char **argv, const struct option *own);

/**
 * request_take_option() - apply one of the shared options
 * @request: the request
 * @option: a result of request_next_option()
 * @value: the option's argument
 *
 * Return: true, or false once a usage error has been printed, here or by
 * request_next_option().
 */
bool request_take_option(struct sim_request *request, int option, const char *value);

/**
 * request_add_policies() - add policies to a request
 * @request: the request
 * @names: names or "all", separated by commas
 *
 * Return: true, or false after printing a usage error.
 */
bool request_add_policies(struct sim_request *request, const char *names);

/**
 * number_list_parse() - add numbers to a list
 * @list: the list
 * @what: the option's name, for an error
 * @text: numbers and ranges, such as "3,4", "1-8" or "100-1000:100"
 * @max: the greatest value allowed; the least is 1
 *
 * Return: true, or false after printing a usage error.
 */
bool number_list_parse(struct number_list *list, const char *what, const char *text, uint64_t max);

/**
 * request_print_help() - describe the options about the trace, and list the policies
 * @request: the request
 */
void request_print_help(const struct sim_request *request);

/**
 * request_read_trace() - read the trace from a file, standard input or --string
 * @request: the request, whose trace the caller frees
 * @arguments: the arguments left after the options, ending with NULL
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int request_read_trace(struct sim_request *request, char **arguments);

/**
 * request_describe_trace() - print the line that says how the trace was read
 * @request: the request
 *
 * CSV has no place for that line, so there it goes to standard error, if a column was dropped.
 */
void request_describe_trace(const struct sim_request *request);

/**
 * request_print() - print a table of results, and free its cells
 * @request: the request
 * @table: the results
 * @json_key: the table's name in JSON
 *
 * Every format but CSV describes the trace first.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int request_print(const struct sim_request *request, struct table *table, const char *json_key);

#endif /* SIMVIEW_REQUEST_H */
