// SPDX-License-Identifier: GPL-2.0
/* Prepares the descriptor and the environment that a program under `vmpolicy run` inherits. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "preload/handoff.h"

#define PRELOAD_PREFIX	"LD_PRELOAD="
/* jemalloc is in LD_PRELOAD too, since as a mere dependency it would lose to glibc's malloc. */
#define ALLOCATOR	"libjemalloc.so.2"

void handoff_format(const struct handoff *handoff, char entry[HANDOFF_ENTRY_SIZE])
{
	snprintf(entry, HANDOFF_ENTRY_SIZE,
		 HANDOFF_PREFIX "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%s",
		 handoff->descriptor, handoff->device, handoff->origin, handoff->limit,
		 handoff->policy);
}

bool handoff_parse(const char *entry, struct handoff *handoff)
{
	uint64_t *const numbers[] = {
		&handoff->descriptor, &handoff->device, &handoff->origin, &handoff->limit, NULL
	};
	const char *at = entry + strlen(HANDOFF_PREFIX);
	char *end;

	*handoff = (struct handoff){};
	for (size_t i = 0; numbers[i]; i++) {
		*numbers[i] = strtoull(at, &end, 10);
		if (end == at || *end != ',')
			return false;
		at = end + 1;
	}
	if (strlen(at) >= sizeof(handoff->policy))
		return false;
	memcpy(handoff->policy, at, strlen(at) + 1);
	return true;
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

const char *environment_find(char *const *environment, const char *prefix)
{
	for (; environment && *environment; environment++)
		if (starts_with(*environment, prefix))
			return *environment;
	return NULL;
}

static const char *preload_list(char *const *environment)
{
	const char *entry = environment_find(environment, PRELOAD_PREFIX);

	return entry ? entry + strlen(PRELOAD_PREFIX) : "";
}

static bool list_has(const char *list, const char *name)
{
	while (*list) {
		size_t length = strcspn(list, ": ");

		if (length == strlen(name) && starts_with(list, name))
			return true;
		list += length + !!list[length];
	}
	return false;
}

static void list_add(char *list, const char *name)
{
	if (!list_has(list, name))
		stpcpy(stpcpy(list + strlen(list), *list ? ":" : ""), name);
}

/* Counts the environment's entries, the two that are added and the closing NULL. */
static size_t count_pointers(char *const *environment)
{
	size_t count = 0;

	while (environment && environment[count])
		count++;
	return count + 3;
}

size_t handoff_environment_room(char *const *environment, const char *library)
{
	size_t text = sizeof(PRELOAD_PREFIX "::" ALLOCATOR) + strlen(preload_list(environment)) +
		      strlen(library);

	return count_pointers(environment) + text / sizeof(char *) + 1;
}

char **handoff_environment(char **room, char *const *environment, const char *library,
			   const char *entry)
{
	char *preload = (char *)(room + count_pointers(environment));
	char *list = stpcpy(preload, PRELOAD_PREFIX);
	char **next = room;

	/*
	 * Our libraries go last, so that one which wraps malloc() or mmap() still sees the
	 * calls.
	 */
	stpcpy(list, preload_list(environment));
	list_add(list, library);
	list_add(list, ALLOCATOR);

	for (; environment && *environment; environment++)
		if (!starts_with(*environment, PRELOAD_PREFIX) &&
		    !starts_with(*environment, HANDOFF_PREFIX))
			*next++ = *environment;
	*next++ = preload;
	*next++ = (char *)entry;
	*next = NULL;
	return room;
}

struct rlimit descriptor_limit_lift(void)
{
	struct rlimit limit = {};

	getrlimit(RLIMIT_NOFILE, &limit);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ limit.rlim_max, limit.rlim_max });
	return limit;
}

void descriptor_limit_restore(struct rlimit limit)
{
	setrlimit(RLIMIT_NOFILE, &limit);
}

int descriptor_move_aside(int fd)
{
	struct rlimit limit = descriptor_limit_lift();
	long moved = -1;

	/* Try FD_SETSIZE first. It is the usual soft limit, so most programs cannot reach it. */
	for (long lowest = FD_SETSIZE; moved < 0 && lowest > STDERR_FILENO; lowest--)
		moved = syscall(SYS_fcntl, fd, F_DUPFD, lowest);
	descriptor_limit_restore(limit);
	syscall(SYS_close, fd);
	return (int)moved;
}
