// SPDX-License-Identifier: GPL-2.0
/* Finds the program and the preload library, and checks that the program can be preloaded. */
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "run/program.h"
#include "util/message.h"

#define LIBRARY			"libvmpolicy-preload.so"
#define GLIBC_LOADER		"ld-linux"
/* These are the kernel's limits on a "#!" line, and on scripts that interpret scripts. */
#define SHEBANG_SIZE		256
#define MAX_INTERPRETERS	5

/* The preload library is built for the same machine as this tool. */
#if defined(__x86_64__)
#define OWN_MACHINE		EM_X86_64
#define OWN_MACHINE_NAME	"x86-64"
#elif defined(__aarch64__)
#define OWN_MACHINE		EM_AARCH64
#define OWN_MACHINE_NAME	"arm64"
#else
#error "vmpolicy runs on x86-64 and arm64"
#endif

int report_exec_failure(const char *path, int error)
{
	if (error == ENOENT && !access(path, F_OK))
		cli_error("cannot run %s: its interpreter is missing", path);
	else
		cli_error("cannot run %s: %s", path, strerror(error));
	return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE;
}

/* Returns 0 if @path can be executed, or else an errno value. */
static int why_not_executable(const char *path)
{
	struct stat file;

	if (stat(path, &file) || faccessat(AT_FDCWD, path, X_OK, AT_EACCESS))
		return errno;
	return S_ISREG(file.st_mode) ? 0 : S_ISDIR(file.st_mode) ? EISDIR : EACCES;
}

int find_program(const char *name, char path[PATH_MAX])
{
	const char *directory = getenv("PATH");
	bool denied = false;
	int error;

	if (strchr(name, '/')) {
		snprintf(path, PATH_MAX, "%s", name);
		error = why_not_executable(name);
		return error ? report_exec_failure(name, error) : 0;
	}
	if (!directory)
		directory = "/bin:/usr/bin";
	do {
		int length = (int)strcspn(directory, ":");

		/* An empty entry is the current directory. */
		if (snprintf(path, PATH_MAX, "%.*s%s/%s", length, directory, length ? "" : ".",
			     name) < PATH_MAX) {
			error = why_not_executable(path);
			if (!error)
				return 0;
			denied |= error == EACCES && !access(path, F_OK);
		}
		directory += length;
	} while (*directory++);

	if (denied)
		return report_exec_failure(name, EACCES);
	cli_error("cannot find '%s' in PATH", name);
	return EXIT_NOT_FOUND;
}

/*
 * The *_obstacle() functions return why a file cannot be preloaded, worded to follow its
 * name, or NULL if nothing prevents it.
 */
static const char *privilege_obstacle(const char *path)
{
	struct stat file;

	if (stat(path, &file))
		return NULL;
	if (file.st_mode & S_ISUID)
		return "is setuid";
	if ((file.st_mode & S_ISGID) && (file.st_mode & 0010))
		return "is setgid";
	if (getuid() && getxattr(path, "security.capability", NULL, 0) > 0)
		return "has file capabilities";
	return NULL;
}

static const char *elf_obstacle(int fd, const Elf64_Ehdr *header, const char *path)
{
	char loader[PATH_MAX] = "";
	Elf64_Phdr segment;

	if (header->e_ident[EI_CLASS] != ELFCLASS64 || header->e_machine != OWN_MACHINE)
		return "is not an " OWN_MACHINE_NAME " program";
	for (size_t i = 0; i < header->e_phnum; i++) {
		if (pread(fd, &segment, sizeof(segment), header->e_phoff + i * sizeof(segment)) !=
		    sizeof(segment))
			return "is truncated";
		if (segment.p_type != PT_INTERP)
			continue;
		if (pread(fd, loader, sizeof(loader) - 1, segment.p_offset) <= 0)
			return "is truncated";
		return strstr(loader, GLIBC_LOADER) ? NULL : "does not use glibc";
	}
	/* The dynamic loader itself has no PT_INTERP either, and can preload. */
	return strstr(path, "/" GLIBC_LOADER) ? NULL : "is statically linked";
}

/* Leaves @interpreter empty unless the file is a script. */
static const char *find_obstacle(const char *path, char interpreter[SHEBANG_SIZE])
{
	union {
		char text[SHEBANG_SIZE];
		Elf64_Ehdr elf;
	} start = {};
	const char *obstacle = privilege_obstacle(path);
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	*interpreter = '\0';
	if (fd < 0 || read(fd, &start, sizeof(start) - 1) < 0) {
		if (errno == EACCES && !obstacle)
			cli_warning("cannot read %s; if it is static, it runs outside the pool",
				    path);
	} else if (!strncmp(start.text, "#!", 2)) {
		const char *name = start.text + 2 + strspn(start.text + 2, " \t");

		snprintf(interpreter, SHEBANG_SIZE, "%.*s", (int)strcspn(name, " \t\n"), name);
		/* The kernel ignores a script's own privileges. */
		obstacle = NULL;
	} else if (!obstacle && !memcmp(start.text, ELFMAG, SELFMAG)) {
		obstacle = elf_obstacle(fd, &start.elf, path);
	}
	if (fd >= 0)
		close(fd);
	return obstacle;
}

int check_preloadable(const char *path)
{
	char current[SHEBANG_SIZE], next[SHEBANG_SIZE];
	const char *obstacle = find_obstacle(path, next);
	int depth = 0;

	for (; *next && depth < MAX_INTERPRETERS; depth++) {
		memcpy(current, next, sizeof(current));
		obstacle = find_obstacle(current, next);
	}
	if (!obstacle)
		return 0;
	cli_error("%s%s%s %s, so it cannot be preloaded and would run outside the pool; %s",
		  depth ? current : path, depth ? ", the interpreter of " : "", depth ? path : "",
		  obstacle, "use an unprivileged build that is linked dynamically to glibc");
	return EXIT_CANNOT_EXECUTE;
}

int find_preload_library(char path[PATH_MAX])
{
	/* The library is beside the tool in a build directory, and under lib/ once installed. */
	static const char *const places[] = { "", "../lib/vmpolicy/" };
	char self[PATH_MAX], candidate[PATH_MAX + 64];
	const char *directory;

	if (!realpath("/proc/self/exe", self)) {
		cli_error("cannot find its own file through /proc/self/exe: %m; mount /proc");
		return EXIT_RUN_FAILED;
	}
	directory = dirname(self);
	for (size_t i = 0; i < ARRAY_LENGTH(places); i++) {
		snprintf(candidate, sizeof(candidate), "%s/%s" LIBRARY, directory, places[i]);
		if (!realpath(candidate, path) || access(path, R_OK))
			continue;
		if (!strpbrk(path, " :$"))
			return 0;
		cli_error("LD_PRELOAD cannot name '%s'; move vmpolicy to a path %s", path,
			  "without a space, a colon or a dollar sign");
		return EXIT_RUN_FAILED;
	}
	cli_error("cannot find " LIBRARY " in %s or %s/%s; run 'make tools' or reinstall",
		  directory, directory, places[1]);
	return EXIT_RUN_FAILED;
}
