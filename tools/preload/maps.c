// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "preload/handoff.h"
#include "preload/maps.h"
#include "preload/preload.h"

#define FLAGS_KEY	"VmFlags:"

struct reader {
	int fd;
	size_t at, filled;
	char buffer[1024];
};

/* Reads the next line, and keeps as much as fits. Returns false at the end of the file. */
static bool read_line(struct reader *reader, char *line, size_t size)
{
	size_t length = 0;

	for (;;) {
		char byte;

		if (reader->at == reader->filled) {
			long got = syscall(SYS_read, reader->fd, reader->buffer,
					   sizeof(reader->buffer));

			if (got <= 0)
				return false;
			reader->at = 0;
			reader->filled = got;
		}
		byte = reader->buffer[reader->at++];
		if (byte == '\n')
			break;
		if (length < size - 1)
			line[length++] = byte;
	}
	line[length] = '\0';
	return true;
}

static void remove_flag(char *flags, const char *flag)
{
	char *at = strstr(flags, flag);

	if (at)
		memmove(at, at + strlen(flag), strlen(at + strlen(flag)) + 1);
}

/* An entry begins with "START-END rwxs OFFSET DEVICE INODE NAME", and ends with its flags. */
static bool read_mapping(struct reader *reader, struct map_range *mapping)
{
	char line[MAP_FLAGS_SIZE], *at;
	const char *name;

	if (!read_line(reader, line, sizeof(line)))
		return false;
	mapping->start = (char *)strtoul(line, &at, 16);
	mapping->length = strtoul(at + 1, &at, 16) - (uintptr_t)mapping->start;
	name = strchr(at, '/');
	/* A private mapping's offset is its address. */
	mapping->pooled = name && !strcmp(name, VMPOLICY_DEVICE " (deleted)") &&
			  strtoul(at + strlen(" rwxs"), NULL, 16) == (uintptr_t)mapping->start;

	while (read_line(reader, mapping->flags, sizeof(mapping->flags))) {
		if (!strncmp(mapping->flags, FLAGS_KEY, strlen(FLAGS_KEY))) {
			remove_flag(mapping->flags, " ac");
			remove_flag(mapping->flags, " gu");
			return true;
		}
	}
	return false;
}

int walk_mappings(char *start, size_t length, int (*visit)(const struct map_range *, void *),
		  void *context)
{
	struct reader reader = {};
	char *end = start + length;
	struct map_range range;
	int result = 0;

	reader.fd = (int)syscall(SYS_openat, AT_FDCWD, "/proc/thread-self/smaps",
				 O_RDONLY | O_CLOEXEC);
	if (reader.fd >= 0 && reader.fd <= STDERR_FILENO)
		reader.fd = descriptor_move_aside(reader.fd);
	if (reader.fd < 0)
		return -1;
	while (!result && start < end && read_mapping(&reader, &range) && range.start < end) {
		char *range_end = range.start + range.length;

		if (range_end <= start)
			continue;
		if (range.start < start)
			range.start = start;
		start = range_end < end ? range_end : end;
		range.length = start - range.start;
		result = visit(&range, context);
	}
	syscall(SYS_close, reader.fd);
	return result;
}
