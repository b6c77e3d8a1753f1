// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/loop.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "common.h"

/* One write and no stdio lock, as threads and forked children print side by side. */
static void print_comment(const char *format, va_list arguments)
{
	char line[512];

	vsnprintf(line, sizeof(line), format, arguments);
	dprintf(STDERR_FILENO, "# %s\n", line);
}

void note(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_comment(format, arguments);
	va_end(arguments);
}

void die(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_comment(format, arguments);
	va_end(arguments);
	abort();
}

/* Every test program is linked with this file, so none can run with the wrong page size. */
static void __attribute__((constructor)) check_page_size(void)
{
	if (sysconf(_SC_PAGESIZE) != TEST_PAGE_SIZE)
		die("this test was built for pages of %lu bytes, and the kernel's have %ld",
		    TEST_PAGE_SIZE, sysconf(_SC_PAGESIZE));
}

double clock_seconds(clockid_t clock)
{
	struct timespec now;

	must(clock_gettime(clock, &now));
	return now.tv_sec + now.tv_nsec / 1e9;
}

double wall_seconds(void)
{
	return clock_seconds(CLOCK_MONOTONIC);
}

double cpu_seconds(void)
{
	return clock_seconds(CLOCK_PROCESS_CPUTIME_ID);
}

size_t scaled(size_t amount)
{
	return strncmp(getenv("VM_KERNEL") ?: "", "debug", 5) ? amount : (amount + 7) / 8;
}

uint64_t number_from_environment(const char *name, uint64_t otherwise)
{
	const char *text = getenv(name);
	uint64_t number;
	char *end;

	if (!text || !*text)
		return otherwise;
	errno = 0;
	number = strtoull(text, &end, 0);
	if (errno || *end || *text == '-')
		die("%s takes a whole number, not '%s'", name, text);
	return number;
}

uint64_t random_next(uint64_t *state)
{
	uint64_t bits = *state += 0x9e3779b97f4a7c15;

	for (int round = 0; round < 2; round++)
		bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
	return bits ^ bits >> 32;
}

size_t random_below(uint64_t *state, size_t bound)
{
	return random_next(state) % bound;
}

void *shared_memory(size_t bytes)
{
	return (void *)must(mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
				 -1, 0));
}

size_t count_mappings(const void *start, size_t bytes)
{
	char *maps = read_file("/proc/self/maps"), *at;
	size_t count = 0;

	for (char *line = maps; *line; line = strchr(line, '\n') + 1) {
		uintptr_t first = strtoul(line, &at, 16), end = strtoul(at + 1, NULL, 16);

		count += first < (uintptr_t)start + bytes && end > (uintptr_t)start;
	}
	free(maps);
	return count;
}

void write_return_42(void *code)
{
#if defined(__x86_64__)
	/* This is "mov $42, %eax; ret". */
	static const unsigned char return_42[] = { 0xb8, 42, 0, 0, 0, 0xc3 };
#elif defined(__aarch64__)
	/* This is "mov w0, #42; ret". */
	static const uint32_t return_42[] = { 0x52800000 | 42 << 5, 0xd65f03c0 };
#endif

	memcpy(code, return_42, sizeof(return_42));
	__builtin___clear_cache(code, (char *)code + sizeof(return_42));
}

char *read_file(const char *path_format, ...)
{
	char path[256], *text = NULL;
	va_list arguments;
	size_t room = 0;
	FILE *file;

	va_start(arguments, path_format);
	vsnprintf(path, sizeof(path), path_format, arguments);
	va_end(arguments);
	file = fopen(path, "re");
	if (!file)
		return NULL;
	if (getdelim(&text, &room, '\0', file) < 0) {
		free(text);
		text = ferror(file) ? NULL : strdup("");
	}
	fclose(file);
	return text;
}

int write_file(const char *path, const char *format, ...)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), length;
	va_list arguments;
	char text[256];

	if (fd < 0)
		return -1;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	length = write(fd, text, strlen(text));
	close(fd);
	return length < 0 ? -1 : 0;
}

uint64_t number_in_file(const char *path, const char *key)
{
	char *text = read_file("%s", path), *at = text ? strstr(text, key) : NULL;
	uint64_t number;

	if (!at)
		die("no '%s' in %s", key, path);
	number = strtoull(at + strlen(key), NULL, 10);
	free(text);
	return number;
}

size_t count_occurrences(const char *text, const char *part)
{
	size_t count = 0;

	while ((text = strstr(text, part))) {
		text += strlen(part);
		count++;
	}
	return count;
}

int open_direct_disk(size_t bytes)
{
	struct loop_config config = { .info.lo_flags = LO_FLAGS_AUTOCLEAR };
	int control, disk;
	char path[32];

	if (access("/dev/loop-control", F_OK) && system("modprobe loop"))
		die("this kernel has no loop devices");
	control = must(open("/dev/loop-control", O_RDWR));
	snprintf(path, sizeof(path), "/dev/loop%ld", must(ioctl(control, LOOP_CTL_GET_FREE)));
	disk = must(open(path, O_RDWR | O_DIRECT));
	config.fd = must(memfd_create("disk", 0));
	must(ftruncate(config.fd, bytes));
	must(ioctl(disk, LOOP_CONFIGURE, &config));
	close(config.fd);
	close(control);
	return disk;
}
