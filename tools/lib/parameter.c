// SPDX-License-Identifier: GPL-2.0
/* Reads and writes module parameters through sysfs. */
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

/* Returns a descriptor of the kernel's log, placed at its end; or -1. */
static int watch_log(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

/* Only the module knows the valid values, and it names them in the log. */
static int fail_on_value(int log, const char *name, const char *value)
{
	static const char tag[] = ";vmpolicy: ";
	const char *reason = NULL;
	char record[2048];
	ssize_t length;

	while (!reason && log >= 0 && (length = read(log, record, sizeof(record) - 1)) > 0) {
		record[length] = '\0';
		record[strcspn(record, "\n")] = '\0';
		if (strstr(record, name))
			reason = strstr(record, tag);
	}
	errno = EINVAL;
	return vmpolicy_fail("'%s' is not a valid %s; %s", value, name,
			     reason ? reason + strlen(tag) : "'dmesg | tail' shows what is");
}

static int write_parameter(int fd, int log, const char *name, const char *value)
{
	/* sysfs would report an empty write as a success, so an empty value is sent as "\n". */
	if (write(fd, *value ? value : "\n", *value ? strlen(value) : 1) >= 0)
		return 0;
	if (errno == EINVAL)
		return fail_on_value(log, name, value);
	if (errno == EBUSY)
		return vmpolicy_fail("%s cannot shrink to %s while more is in use; %s", name, value,
				     "end some programs first");
	return vmpolicy_fail("cannot set %s to %s: %m", name, value);
}

int vmpolicy_set_parameter(const char *name, const char *value)
{
	int fd = open_parameter(name, O_WRONLY), log, status;

	if (fd < 0)
		return -1;
	log = watch_log();
	status = write_parameter(fd, log, name, value);
	if (log >= 0)
		close(log);
	close(fd);
	return status;
}
