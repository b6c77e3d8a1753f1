// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/stat.h>

#include "run/region.h"
#include "util/message.h"

/* An older module lacks this setting, and may also keep the pages that a program discards. */
static bool module_is_recent(int fd)
{
	return !vmpolicy_set_settings(fd, &(struct vmpolicy_settings){
		.mask = VMPOLICY_SET_SLOWDOWN,
	});
}

/* These make a region behave as ordinary memory, which a program that is put in one expects. */
static void add_defaults(struct vmpolicy_settings *settings)
{
	if (!(settings->mask & VMPOLICY_SET_FRUGAL))
		settings->frugal = 1;
	/* Whoever caps a program's store wants it bounded, which overflow would undo. */
	if (!(settings->mask & VMPOLICY_SET_OVERFLOW) && !settings->store_cap_bytes)
		settings->overflow = VMPOLICY_OVERFLOW_SYSTEM;
	settings->mask |= VMPOLICY_SET_FRUGAL | VMPOLICY_SET_OVERFLOW;
}

int open_region_for_program(struct vmpolicy_settings *settings, struct handoff *handoff)
{
	struct stat device;
	int fd = vmpolicy_open();

	if (fd < 0)
		return cli_library_error();
	if (!module_is_recent(fd))
		return cli_error("the loaded module is older than this tool; reload it with %s",
				 "'modprobe -r vmpolicy && modprobe vmpolicy'");
	add_defaults(settings);
	if (vmpolicy_set_settings(fd, settings) ||
	    vmpolicy_get_settings(fd, VMPOLICY_REGION_SELF, settings))
		return cli_library_error();
	fd = descriptor_move_aside(fd);
	if (fd < 0 || fstat(fd, &device))
		return cli_error("no descriptor is free for the program to inherit; raise ulimit -n");
	*handoff = (struct handoff){
		.descriptor = fd,
		.device = device.st_rdev,
		.origin = settings->region,
		.limit = settings->limit,
	};
	memcpy(handoff->policy, settings->policy, sizeof(settings->policy));
	return 0;
}
