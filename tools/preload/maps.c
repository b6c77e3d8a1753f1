// SPDX-License-Identifier: GPL-2.0
/* Splits a range of addresses at the edges of its mappings. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "preload/handoff.h"
#include "preload/preload.h"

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

/* Parses a line of the form "START-END rwxs OFFSET DEVICE INODE NAME". */
static struct map_range parse_mapping(const char *line)
{
	struct map_range mapping;
	char *at;

	mapping.start = (char *)strtoul(line, &at, 16);
	mapping.length = strtoul(at + 1, &at, 16) - (uintptr_t)mapping.start;
	mapping.prot = (at[1] == 'r' ? PROT_READ : 0) | (at[2] == 'w' ? PROT_WRITE : 0) |
		       (at[3] == 'x' ? PROT_EXEC : 0);
	mapping.from_device = at[4] == 's' && strstr(at, "vmpolicy");
	return mapping;
}

int walk_mappings(char *start, size_t length, int (*visit)(const struct map_range *, void *),
		  void *context)
{
	struct reader reader = {};
	char *end = start + length;
	int result = 0;
	char line[128];

	reader.fd = (int)syscall(SYS_openat, AT_FDCWD, "/proc/thread-self/maps",
				 O_RDONLY | O_CLOEXEC);
	if (reader.fd >= 0 && reader.fd <= STDERR_FILENO)
		reader.fd = descriptor_move_aside(reader.fd);
	if (reader.fd < 0) {
		errno = ENOENT;
		return -1;
	}
	while (!result && start < end && read_line(&reader, line, sizeof(line))) {
		struct map_range range = parse_mapping(line);
		char *range_end = range.start + range.length;

		if (range.start >= end)
			break;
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

bool is_pooled(int fd, const char *address)
{
	struct vmpolicy_page page = {};
	struct vmpolicy_page_states request = {
		.address = (uintptr_t)address,
		.length = vmpolicy_page_size(),
		.pages = (uintptr_t)&page,
	};

	return !syscall(SYS_ioctl, fd, VMPOLICY_IOC_PAGE_STATES, &request) && page.space;
}
