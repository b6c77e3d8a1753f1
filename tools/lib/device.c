// SPDX-License-Identifier: GPL-2.0
/* Opens /dev/vmpolicy, and wraps its ioctls. */
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>

#include "failure.h"
#include "libvmpolicy.h"

int vmpolicy_open(void)
{
	int fd = open(VMPOLICY_DEVICE, O_RDWR | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	if (errno == EACCES || errno == EPERM)
		return vmpolicy_fail("no permission to open %s; join the group 'vmpolicy' %s",
				     VMPOLICY_DEVICE, "and log in again, or run as root");
	if (errno == ENOSPC)
		return vmpolicy_fail("too many regions; end some programs, or raise max_regions");
	if (errno == ENOENT && vmpolicy_module_is_loaded())
		return vmpolicy_fail("the module is loaded but %s is missing; %s", VMPOLICY_DEVICE,
				     "mount devtmpfs, or pass the device into this container");
	return vmpolicy_fail_on_file(VMPOLICY_DEVICE);
}

static int fail_on_region(const char *action, unsigned long long region)
{
	if (errno == ESRCH)
		return vmpolicy_fail("there is no region %llu; 'vmpolicy stat --regions' lists them",
				     region);
	if (errno == EPERM)
		return vmpolicy_fail("region %llu belongs to another user; run as that user or root",
				     region);
	return vmpolicy_fail("cannot %s: %m", action);
}

int vmpolicy_get_stats(int fd, uint64_t region, struct vmpolicy_stats *stats)
{
	*stats = (struct vmpolicy_stats){ .region = region };
	if (ioctl(fd, VMPOLICY_IOC_GET_STATS, stats))
		return fail_on_region("read the region's counters", region);
	return 0;
}

int vmpolicy_get_settings(int fd, uint64_t region, struct vmpolicy_settings *settings)
{
	*settings = (struct vmpolicy_settings){ .region = region };
	if (ioctl(fd, VMPOLICY_IOC_GET_SETTINGS, settings))
		return fail_on_region("read the region's settings", region);
	return 0;
}

int vmpolicy_get_service(int fd, uint64_t region, struct vmpolicy_service *service)
{
	*service = (struct vmpolicy_service){ .total.region = region };
	if (ioctl(fd, VMPOLICY_IOC_GET_SERVICE, service))
		return fail_on_region("read the service's counters", region);
	return 0;
}

static int fail_on_settings(int fd, const struct vmpolicy_settings *settings)
{
	struct vmpolicy_settings current;

	if (errno == ENOMEM)
		return vmpolicy_fail("the regions' minimums would pass half the pool; %s",
				     "ask for less, or raise pool_size");
	if (errno == EINVAL)
		return vmpolicy_fail("the module refuses these settings: %s",
				     "an unknown policy, or a value out of range");
	/*
	 * EPERM has two causes. If the settings can be read, it is not that another user
	 * owns them.
	 */
	if (errno == EPERM && (settings->mask & (VMPOLICY_SET_MINIMUM | VMPOLICY_SET_PRIORITY)) &&
	    !vmpolicy_get_settings(fd, settings->region, &current))
		return vmpolicy_fail("raising the minimum, or the priority above 0, needs %s",
				     "CAP_SYS_RESOURCE; run as root");
	return fail_on_region("change the region's settings", settings->region);
}

int vmpolicy_set_settings(int fd, const struct vmpolicy_settings *settings)
{
	return ioctl(fd, VMPOLICY_IOC_SET_SETTINGS, settings) ? fail_on_settings(fd, settings) : 0;
}

int vmpolicy_set_service(int fd, const struct vmpolicy_settings *settings)
{
	return ioctl(fd, VMPOLICY_IOC_SET_SERVICE, settings) ? fail_on_settings(fd, settings) : 0;
}

int vmpolicy_advise(int fd, void *address, size_t length, enum vmpolicy_advice advice)
{
	struct vmpolicy_advise request = {
		.address = (uintptr_t)address,
		.length = length,
		.advice = advice,
	};

	if (!ioctl(fd, VMPOLICY_IOC_ADVISE, &request))
		return 0;
	if (errno == ENOSPC)
		return vmpolicy_fail("the store is full; raise store_size");
	if (errno == ENOMEM)
		return vmpolicy_fail("the range is not all mapped from %s%s", VMPOLICY_DEVICE,
				     advice != VMPOLICY_ADVISE_PIN ? "" :
				     ", or passes RLIMIT_MEMLOCK, half the pool or the limit");
	return vmpolicy_fail("cannot advise on the range: %m");
}

int vmpolicy_page_states(int fd, const void *address, size_t length, struct vmpolicy_page *pages)
{
	const size_t most = VMPOLICY_MAX_ENTRIES * vmpolicy_page_size();
	struct vmpolicy_page_states request = { .address = (uintptr_t)address };

	do {
		request.length = length < most ? length : most;
		request.pages = (uintptr_t)pages;
		if (ioctl(fd, VMPOLICY_IOC_PAGE_STATES, &request))
			return vmpolicy_fail("cannot read the states of the range: %m");
		request.address += request.length;
		pages += request.length / vmpolicy_page_size();
		length -= request.length;
	} while (length);
	return 0;
}

int vmpolicy_scan(int fd, struct vmpolicy_scan *cursor, struct vmpolicy_page *pages, uint32_t room)
{
	cursor->pages = (uintptr_t)pages;
	cursor->count = room < VMPOLICY_MAX_ENTRIES ? room : VMPOLICY_MAX_ENTRIES;
	if (ioctl(fd, VMPOLICY_IOC_SCAN, cursor))
		return fail_on_region("list the region's pages", cursor->region);
	return (int)cursor->count;
}

int vmpolicy_probe(int fd, struct vmpolicy_probe *probe)
{
	if (ioctl(fd, VMPOLICY_IOC_PROBE, probe))
		return fail_on_region("probe the page", probe->region);
	return 0;
}

int vmpolicy_trace(int fd, uint32_t window)
{
	struct vmpolicy_trace request = { .window = window };
	int references = ioctl(fd, VMPOLICY_IOC_TRACE, &request);

	return references < 0 ? vmpolicy_fail("cannot trace the region: %m") : references;
}

int vmpolicy_reopen(int fd, const void *address)
{
	struct vmpolicy_reopen request = { .address = (uintptr_t)address };
	int reopened = ioctl(fd, VMPOLICY_IOC_REOPEN, &request);

	if (reopened < 0)
		return vmpolicy_fail("cannot reopen the region of the mapping at %p: %m", address);
	return reopened;
}
