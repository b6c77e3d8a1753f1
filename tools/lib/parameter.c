// SPDX-License-Identifier: GPL-2.0
/* Module parameters, through sysfs. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "failure.h"
#include "libvmpolicy.h"

static int open_parameter(const char *name, int mode)
{
	char path[128];
	size_t length = snprintf(path, sizeof(path), VMPOLICY_MODULE_DIR "/parameters/%s", name);
	int fd = -1;

	errno = ENOENT;
	if (*name && !strpbrk(name, "./") && length < sizeof(path))
		fd = open(path, mode | O_CLOEXEC);
	if (fd >= 0)
		return fd;
	if (errno == ENOENT && !access(VMPOLICY_MODULE_DIR, F_OK))
		return vmpolicy_fail("there is no parameter '%s'; 'vmpolicy set' lists them", name);
	if (errno == EACCES || errno == EPERM)
		return vmpolicy_fail("no permission for the parameter %s; run as root", name);
	return vmpolicy_fail_on_file(path);
}

int vmpolicy_get_parameter(const char *name, char *value, size_t size)
{
	int fd = open_parameter(name, O_RDONLY);
	ssize_t length;

	if (fd < 0)
		return -1;
	length = read(fd, value, size);
	close(fd);
	if (length > 0 && value[length - 1] == '\n')
		length--;
	if (length == (ssize_t)size) {
		errno = ERANGE;
		length = -1;
	}
	if (length < 0)
		return vmpolicy_fail("cannot read the parameter %s: %m", name);
	value[length] = '\0';
	return 0;
}

int vmpolicy_set_parameter(const char *name, const char *value)
{
	int fd = open_parameter(name, O_WRONLY);
	ssize_t written = -1;

	if (fd < 0)
		return -1;
	/* sysfs takes a write of nothing for a success. */
	errno = EINVAL;
	if (*value)
		written = write(fd, value, strlen(value));
	close(fd);
	if (written >= 0)
		return 0;
	if (errno == EINVAL)
		return vmpolicy_fail("'%s' is not a valid %s; 'dmesg | tail' shows what is",
				     value, name);
	if (errno == EBUSY)
		return vmpolicy_fail("%s cannot shrink to %s while more is in use; %s", name, value,
				     "end some programs first");
	return vmpolicy_fail("cannot set %s to %s: %m", name, value);
}
