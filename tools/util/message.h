/* SPDX-License-Identifier: GPL-2.0 */
/* Errors and warnings: a line each on standard error, after "vmpolicy COMMAND: ". */
#ifndef UTIL_MESSAGE_H
#define UTIL_MESSAGE_H

#include <getopt.h>

#define EXIT_USAGE	2

#define ARRAY_LENGTH(array)	(sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at)		__attribute__((format(printf, at, (at) + 1)))

/* The subcommand that is running, or NULL. */
extern const char *cli_command;

/* Returns EXIT_FAILURE. Formats take %m, and no newline. */
int cli_error(const char *format, ...) PRINTF_LIKE(1);
/* Prints vmpolicy_error(), and returns EXIT_FAILURE. */
int cli_library_error(void);
/* Also points to --help, and returns EXIT_USAGE. */
int cli_usage_error(const char *format, ...) PRINTF_LIKE(1);
void cli_warning(const char *format, ...) PRINTF_LIKE(1);

/* getopt_long(), but it reports a bad option as a usage error before it returns '?'. */
int cli_next_option(int argc, char **argv, const char *letters, const struct option *options);

#endif /* UTIL_MESSAGE_H */
