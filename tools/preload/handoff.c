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
#define TUNABLES_PREFIX	"GLIBC_TUNABLES="
#define TLS_NAME	"glibc.rtld.optional_static_tls="
/* jemalloc's thread-local data takes under 3 KiB, and the default is 512 bytes. */
#define TLS_TUNABLE	TLS_NAME "8192"

#define TRACED	",traced"

void handoff_format(const struct handoff *handoff, char entry[HANDOFF_ENTRY_SIZE])
{
	snprintf(entry, HANDOFF_ENTRY_SIZE,
		 HANDOFF_PREFIX "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%s%s",
		 handoff->descriptor, handoff->device, handoff->origin, handoff->limit,
		 handoff->policy, handoff->traced ? TRACED : "");
}

bool handoff_parse(const char *entry, struct handoff *handoff)
{
	uint64_t *const numbers[] = {
		&handoff->descriptor, &handoff->device, &handoff->origin, &handoff->limit, NULL
	};
	const char *at = entry + strlen(HANDOFF_PREFIX);
	size_t length;
	char *end;

	*handoff = (struct handoff){};
	for (size_t i = 0; numbers[i]; i++) {
		*numbers[i] = strtoull(at, &end, 10);
		if (end == at || *end != ',')
			return false;
		at = end + 1;
	}
	length = strcspn(at, ",");
	if (length >= sizeof(handoff->policy))
		return false;
	memcpy(handoff->policy, at, length);
	handoff->traced = !strcmp(at + length, TRACED);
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

static const char *value_of(char *const *environment, const char *prefix)
{
	const char *entry = environment_find(environment, prefix);

	return entry ? entry + strlen(prefix) : "";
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

bool environment_preloads(char *const *environment, const char *library)
{
	return list_has(value_of(environment, PRELOAD_PREFIX), library);
}

static void list_add(char *list, const char *name)
{
	if (!list_has(list, name))
		stpcpy(stpcpy(list + strlen(list), *list ? ":" : ""), name);
}

/* Counts the environment's entries, the three that may be added and the closing NULL. */
static size_t count_pointers(char *const *environment)
{
	size_t count = 0;

	while (environment && environment[count])
		count++;
	return count + 4;
}

/* Returns the room for a list's entry with one more name. */
static size_t list_room(char *const *environment, const char *prefix, const char *name)
{
	return strlen(prefix) + strlen(value_of(environment, prefix)) + strlen(name) + sizeof(":");
}

size_t handoff_environment_room(char *const *environment, const char *library)
{
	size_t text = list_room(environment, PRELOAD_PREFIX, library) +
		      list_room(environment, TUNABLES_PREFIX, TLS_TUNABLE);

	return count_pointers(environment) + text / sizeof(char *) + 1;
}

/* Writes a list's entry with @name at its end, and returns the address after it. */
static char *extend_list(char *text, char *const *environment, const char *prefix, const char *name)
{
	char *list = stpcpy(text, prefix);

	stpcpy(list, value_of(environment, prefix));
	list_add(list, name);
	return list + strlen(list) + 1;
}

/* Under LD_AUDIT the loader sizes the static TLS before it has seen the preloaded libraries. */
static bool needs_more_tls(char *const *environment)
{
	return *value_of(environment, "LD_AUDIT=") &&
	       !strstr(value_of(environment, TUNABLES_PREFIX), TLS_NAME);
}

char **handoff_environment(char **room, char *const *environment, const char *library,
			   const char *entry)
{
	char *preload = (char *)(room + count_pointers(environment));
	/* The library goes last, so that one which wraps malloc() still sees the calls. */
	char *tunables = extend_list(preload, environment, PRELOAD_PREFIX, library);
	bool tune = needs_more_tls(environment);
	char **next = room;

	for (char *const *old = environment; old && *old; old++)
		if (!starts_with(*old, PRELOAD_PREFIX) && !starts_with(*old, HANDOFF_PREFIX) &&
		    !(tune && starts_with(*old, TUNABLES_PREFIX)))
			*next++ = *old;
	if (tune) {
		extend_list(tunables, environment, TUNABLES_PREFIX, TLS_TUNABLE);
		*next++ = tunables;
	}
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
