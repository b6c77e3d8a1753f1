// SPDX-License-Identifier: GPL-2.0
/* Prints errors and warnings. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/libvmpolicy.h"
#include "util/message.h"

const char *cli_command;

static char *full_name(void)
{
	static char name[32];

	snprintf(name, sizeof(name), "vmpolicy%s%s", cli_command ? " " : "",
		 cli_command ? cli_command : "");
	return name;
}

static void print_line(const char *label, const char *format, va_list arguments)
{
	char text[8192];

	vsnprintf(text, sizeof(text), format, arguments);
	fprintf(stderr, "%s: %s%s\n", full_name(), label, text);
}

static void point_to_help(void)
{
	fprintf(stderr, "Try '%s --help'.\n", full_name());
}

int cli_error(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_line("", format, arguments);
	va_end(arguments);
	return EXIT_FAILURE;
}

int cli_library_error(void)
{
	return cli_error("%s", vmpolicy_error());
}

int cli_usage_error(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_line("", format, arguments);
	va_end(arguments);
	point_to_help();
	return EXIT_USAGE;
}

void cli_warning(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_line("warning: ", format, arguments);
	va_end(arguments);
}

int cli_next_option(int argc, char **argv, const char *letters, const struct option *options)
{
	char *own_name = argv[0];
	int option;

	/* getopt's own messages begin with argv[0]. */
	argv[0] = full_name();
	option = getopt_long(argc, argv, letters, options, NULL);
	argv[0] = own_name;
	if (option == '?')
		point_to_help();
	return option;
}
