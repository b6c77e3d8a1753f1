// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "run/region.h"
#include "util/message.h"

/* An older module would keep the pages that a program discards, and says so by lacking this. */
static bool module_hears_of_discards(int fd)
{
	return !ioctl(fd, VMPOLICY_IOC_MADVISE, &(struct vmpolicy_madvise){ .advice = MADV_FREE });
}

int open_region_for_program(struct vmpolicy_settings *settings, struct handoff *handoff)
{
	struct stat device;
	int fd = vmpolicy_open();

	if (fd < 0 || vmpolicy_set_settings(fd, settings) ||
	    vmpolicy_get_settings(fd, VMPOLICY_REGION_SELF, settings))
		return cli_library_error();
	if (!module_hears_of_discards(fd))
		return cli_error("the loaded module is older than this tool; reload it with %s",
				 "'modprobe -r vmpolicy && modprobe vmpolicy'");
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
