// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps child programs in the pool when they are given an environment of their
 * own. glibc's exec functions call each other directly, so each needs a wrapper.
 */
#include <spawn.h>
#include <stdarg.h>

#include "preload/handoff.h"
#include "preload/preload.h"
#include "preload/region.h"

DEFINE_NEXT(execve)
DEFINE_NEXT(execvpe)
DEFINE_NEXT(execveat)
DEFINE_NEXT(fexecve)
DEFINE_NEXT(posix_spawn)
DEFINE_NEXT(posix_spawnp)

static const char *library;

static __attribute__((constructor)) void find_own_path(void)
{
	Dl_info self;

	if (dladdr(&library, &self))
		library = self.dli_fname;
}

/*
 * Sizes a buffer for the caller's stack. Heap memory that the child of a vfork() allocated
 * would leak in its parent.
 */
static size_t room_for(char *const *environment)
{
	return library ? handoff_environment_room(environment, library) : 1;
}

static char *const *with_handoff(char **room, char *const *environment)
{
	const char *entry = environment_find(environment, HANDOFF_PREFIX);
	struct handoff handoff;

	/* An entry that is there already wins: it may be "off", or that of a nested run. */
	if (!entry)
		entry = region_handoff();
	if (!library || !entry ||
	    (!handoff_parse(entry, &handoff) && !environment_preloads(environment, library)))
		return environment;
	return handoff_environment(room, environment, library, entry);
}

EXPORTED int execve(const char *path, char *const argv[], char *const envp[])
{
	char *room[room_for(envp)];

	return next_execve()(path, argv, with_handoff(room, envp));
}

EXPORTED int execvpe(const char *file, char *const argv[], char *const envp[])
{
	char *room[room_for(envp)];

	return next_execvpe()(file, argv, with_handoff(room, envp));
}

EXPORTED int execveat(int dir, const char *path, char *const argv[], char *const envp[], int flags)
{
	char *room[room_for(envp)];

	return next_execveat()(dir, path, argv, with_handoff(room, envp), flags);
}

EXPORTED int fexecve(int fd, char *const argv[], char *const envp[])
{
	char *room[room_for(envp)];

	return next_fexecve()(fd, argv, with_handoff(room, envp));
}

EXPORTED int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
			 const posix_spawnattr_t *attributes, char *const argv[],
			 char *const envp[])
{
	char *room[room_for(envp)];

	return next_posix_spawn()(pid, path, actions, attributes, argv, with_handoff(room, envp));
}

EXPORTED int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *actions,
			  const posix_spawnattr_t *attributes, char *const argv[],
			  char *const envp[])
{
	char *room[room_for(envp)];

	return next_posix_spawnp()(pid, file, actions, attributes, argv, with_handoff(room, envp));
}

/* Calls within this library are bound to it, so these reach the wrappers above. */
EXPORTED int execv(const char *path, char *const argv[])
{
	return execve(path, argv, environ);
}

EXPORTED int execvp(const char *file, char *const argv[])
{
	return execvpe(file, argv, environ);
}

static size_t count_arguments(const char *first, va_list rest)
{
	size_t count = 0;
	va_list copy;

	va_copy(copy, rest);
	for (const char *argument = first; argument; argument = va_arg(copy, const char *))
		count++;
	va_end(copy);
	return count;
}

static int exec_list(__typeof__(execve) *exec, const char *path, const char *first, va_list rest,
		     bool ends_with_environment)
{
	size_t count = count_arguments(first, rest);
	char *argv[count + 1];

	argv[0] = (char *)first;
	for (size_t i = 1; i <= count; i++)
		argv[i] = va_arg(rest, char *);
	return exec(path, argv, ends_with_environment ? va_arg(rest, char **) : environ);
}

EXPORTED int execl(const char *path, const char *first, ...)
{
	va_list rest;
	int result;

	va_start(rest, first);
	result = exec_list(execve, path, first, rest, false);
	va_end(rest);
	return result;
}

EXPORTED int execle(const char *path, const char *first, ...)
{
	va_list rest;
	int result;

	va_start(rest, first);
	result = exec_list(execve, path, first, rest, true);
	va_end(rest);
	return result;
}

EXPORTED int execlp(const char *file, const char *first, ...)
{
	va_list rest;
	int result;

	va_start(rest, first);
	result = exec_list(execvpe, file, first, rest, false);
	va_end(rest);
	return result;
}
