// SPDX-License-Identifier: GPL-2.0
/* Changes settings, and puts them back. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"
#include "util/override.h"

#define MAX_CHANGES	128
#define VALUE_SIZE	128
#define UNUSED_TRIES	100
#define UNUSED_PAUSE_US	20000

static struct change {
	char name[128];		/* a path, or a module parameter */
	char before[VALUE_SIZE];
} changes[MAX_CHANGES];
static size_t change_count;

static const int signals[] = {
	SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGALRM, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU,
};

static struct sigaction former_actions[ARRAY_LENGTH(signals)];

volatile sig_atomic_t override_interrupted;

static void note_signal(int number)
{
	override_interrupted = number;
}

void override_begin(void)
{
	struct sigaction action = { .sa_handler = note_signal };

	for (size_t i = 0; i < ARRAY_LENGTH(signals); i++) {
		sigaction(signals[i], NULL, &former_actions[i]);
		if (former_actions[i].sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	}
}

void override_release_signals(void)
{
	for (size_t i = 0; i < ARRAY_LENGTH(signals); i++)
		sigaction(signals[i], &former_actions[i], NULL);
}

int override_end(int status)
{
	int undone = override_undo(0);

	override_release_signals();
	if (override_interrupted)
		raise(override_interrupted);
	return status ?: undone;
}

int read_setting(const char *path, char *value, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length;

	if (fd < 0)
		return -1;
	length = read(fd, value, size - 1);
	close(fd);
	if (length < 0)
		return -1;
	if (length && value[length - 1] == '\n')
		length--;
	value[length] = '\0';
	return 0;
}

int write_setting(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	ssize_t written;

	if (fd < 0)
		return -1;
	do
		written = write(fd, value, strlen(value));
	while (written < 0 && errno == EINTR);
	close(fd);
	return written < 0 ? -1 : 0;
}

static bool is_path(const char *name)
{
	return *name == '/';
}

static int read_value(const char *name, char *value)
{
	if (!is_path(name))
		return vmpolicy_get_parameter(name, value, VALUE_SIZE) ? cli_library_error() : 0;
	return read_setting(name, value, VALUE_SIZE) ? cli_error("cannot read %s: %m", name) : 0;
}

static int write_value(const char *name, const char *value)
{
	if (!is_path(name))
		return vmpolicy_set_parameter(name, value) ? cli_library_error() : 0;
	return write_setting(name, value) ? cli_error("cannot set %s to %s: %m", name, value) : 0;
}

int override(const char *name, const char *format, ...)
{
	struct change *change = &changes[change_count];
	char value[VALUE_SIZE];
	va_list arguments;

	if (change_count == MAX_CHANGES)
		return cli_error("cannot change more than %d settings", MAX_CHANGES);
	va_start(arguments, format);
	vsnprintf(value, sizeof(value), format, arguments);
	va_end(arguments);
	if (read_value(name, change->before))
		return EXIT_FAILURE;
	if (!strcmp(value, change->before))
		return EXIT_SUCCESS;
	if (write_value(name, value))
		return EXIT_FAILURE;
	snprintf(change->name, sizeof(change->name), "%s", name);
	change_count++;
	return EXIT_SUCCESS;
}

size_t override_mark(void)
{
	return change_count;
}

int override_undo(size_t mark)
{
	int status = EXIT_SUCCESS;

	while (change_count > mark) {
		const struct change *change = &changes[--change_count];

		if (write_value(change->name, change->before))
			status = cli_error("%s was not put back to %s", change->name,
					   change->before);
	}
	return status;
}

int override_check_module_unused(void)
{
	struct vmpolicy_table stat;
	uint64_t regions = 0;

	for (int tries = 0; tries < UNUSED_TRIES; tries++) {
		if (vmpolicy_read_stat(&stat))
			return cli_library_error();
		regions = vmpolicy_table_number(&stat, 0, "regions");
		vmpolicy_table_free(&stat);
		if (!regions)
			return EXIT_SUCCESS;
		usleep(UNUSED_PAUSE_US);
	}
	return cli_error("this resizes the pool, and %" PRIu64 " other regions use it; %s", regions,
			 "end the programs that 'vmpolicy stat' lists");
}
