// SPDX-License-Identifier: GPL-2.0
/* Keeps the text of each thread's last failure. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "failure.h"
#include "libvmpolicy.h"

static __thread char message[512];

const char *vmpolicy_error(void)
{
	return message;
}

int vmpolicy_fail(const char *format, ...)
{
	int cause = errno;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	errno = cause;
	return -1;
}

int vmpolicy_module_is_loaded(void)
{
	int cause = errno;
	int loaded = !access(VMPOLICY_MODULE_DIR, F_OK) || !access("/proc/vmpolicy", F_OK);

	errno = cause;
	return loaded;
}

int vmpolicy_fail_on_file(const char *path)
{
	if (!vmpolicy_module_is_loaded())
		return vmpolicy_fail("the vmpolicy module is not loaded; load it with %s",
				     "'sudo modprobe vmpolicy' or 'sudo insmod vmpolicy.ko'");
	return vmpolicy_fail("cannot open %s: %m", path);
}
