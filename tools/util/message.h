/* SPDX-License-Identifier: GPL-2.0 */
/* Prints errors and warnings on standard error, a line each, after "vmpolicy COMMAND: ". */
#ifndef UTIL_MESSAGE_H
#define UTIL_MESSAGE_H

#include <getopt.h>

#define EXIT_USAGE	2

#define ARRAY_LENGTH(array)	(sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at)		__attribute__((format(printf, at, (at) + 1)))

/* This names the subcommand that is running, or is NULL before one is found. */
extern const char *cli_command;

/**
 * cli_error() - print an error
 * @format: a printf format without a newline; it may use %m
 * @...: the arguments of @format
 *
 * Return: EXIT_FAILURE.
 */
int cli_error(const char *format, ...) PRINTF_LIKE(1);

/**
 * cli_library_error() - print vmpolicy_error() as an error
 *
 * Return: EXIT_FAILURE.
 */
int cli_library_error(void);

/**
 * cli_usage_error() - print an error, and a line that points to --help
 * @format: a printf format without a newline; it may use %m
 * @...: the arguments of @format
 *
 * Return: EXIT_USAGE.
 */
int cli_usage_error(const char *format, ...) PRINTF_LIKE(1);

/**
 * cli_warning() - print a warning
 * @format: a printf format without a newline; it may use %m
 * @...: the arguments of @format
 */
void cli_warning(const char *format, ...) PRINTF_LIKE(1);

/**
 * cli_next_option() - call getopt_long(), and report a bad option as a usage error
 * @argc: the number of arguments
 * @argv: the arguments
 * @letters: the short options
 * @options: the long options
 *
 * Return: what getopt_long() returns. With '?', the error has been printed.
 */
int cli_next_option(int argc, char **argv, const char *letters, const struct option *options);

#endif /* UTIL_MESSAGE_H */
