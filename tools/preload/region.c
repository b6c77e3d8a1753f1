// SPDX-License-Identifier: GPL-2.0
/* Finds the process's region, and keeps hold of it whatever happens to the descriptor. */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "preload/handoff.h"
#include "preload/preload.h"

/* glibc points this at argc, which the kernel put on the stack before argv and the environment. */
extern void *__libc_stack_end;

/*
 * These are written once, by region_init(). No second thread can exist by then, because
 * creating one allocates, and the first allocation calls region_init().
 */
static bool started;
static char handoff_entry[HANDOFF_ENTRY_SIZE];
static struct handoff handoff;
static struct stat first_stderr;
/*
 * The program does not know of this mapping and never unmaps it, so the region can always
 * be reopened from it.
 */
static void *anchor;

static atomic_int descriptor = -1;
static atomic_bool descriptor_lost;

static void warn_once(const char *message)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;
	struct stat now;

	/* By now descriptor 2 may be one of the program's data files. */
	if (!syscall(SYS_fstat, STDERR_FILENO, &now) && now.st_dev == first_stderr.st_dev &&
	    now.st_ino == first_stderr.st_ino && !atomic_flag_test_and_set(&warned))
		syscall(SYS_write, STDERR_FILENO, message, strlen(message));
}

bool is_device(int fd)
{
	struct stat file;

	return !syscall(SYS_fstat, fd, &file) && S_ISCHR(file.st_mode) &&
	       file.st_rdev == handoff.device;
}

/* Returns the origin of @fd's region, or 0. Only the device is ever sent the ioctl. */
static uint64_t origin_of(int fd)
{
	struct vmpolicy_stats stats = { .region = VMPOLICY_REGION_SELF };

	if (!is_device(fd) || syscall(SYS_ioctl, fd, VMPOLICY_IOC_GET_STATS, &stats))
		return 0;
	return stats.origin;
}

static bool leads_to_region(int fd)
{
	return fd >= 0 && origin_of(fd) == handoff.origin;
}

static int open_device(void)
{
	int fd = (int)syscall(SYS_openat, AT_FDCWD, VMPOLICY_DEVICE, O_RDWR | O_CLOEXEC);

	return fd < 0 ? -1 : descriptor_move_aside(fd);
}

/*
 * Opens a region with the first one's settings, for a process that did not inherit the
 * descriptor.
 */
static int open_own_region(void)
{
	struct vmpolicy_settings settings = { .region = handoff.origin };
	int fd = open_device();

	if (fd < 0)
		return -1;
	syscall(SYS_fcntl, fd, F_SETFD, FD_CLOEXEC);
	if (syscall(SYS_ioctl, fd, VMPOLICY_IOC_GET_SETTINGS, &settings)) {
		/* The first region is gone, or is another user's. */
		settings.mask = VMPOLICY_SET_POLICY | VMPOLICY_SET_LIMIT;
		settings.limit = handoff.limit;
		memcpy(settings.policy, handoff.policy, sizeof(settings.policy));
	} else {
		settings.mask = VMPOLICY_SET_ALL & ~(VMPOLICY_SET_MINIMUM | VMPOLICY_SET_SUSPENDED);
		if (settings.priority > 0)
			settings.priority = 0;
	}
	settings.region = VMPOLICY_REGION_SELF;
	handoff.origin = origin_of(fd);
	if (handoff.origin && !syscall(SYS_ioctl, fd, VMPOLICY_IOC_SET_SETTINGS, &settings))
		return fd;
	syscall(SYS_close, fd);
	return -1;
}

/* `environ` is still NULL while a program's .preinit_array runs. */
static char **first_environment(void)
{
	long *argc = __libc_stack_end;

	return environ ? environ : (char **)(argc + 1) + *argc + 1;
}

static void join_region(void)
{
	const char *entry = environment_find(first_environment(), HANDOFF_PREFIX);
	void *mapping = MAP_FAILED;
	int fd;

	if (!entry || strlen(entry) >= sizeof(handoff_entry) || !handoff_parse(entry, &handoff))
		return;
	/* The entry is copied, because programs that set their title overwrite the environment. */
	memcpy(handoff_entry, entry, strlen(entry) + 1);
	syscall(SYS_fstat, STDERR_FILENO, &first_stderr);

	fd = (int)handoff.descriptor;
	if (!leads_to_region(fd))
		fd = open_own_region();
	if (fd >= 0)
		mapping = kernel_mmap(NULL, vmpolicy_page_size(), PROT_NONE, MAP_PRIVATE, fd, 0);
	if (mapping == MAP_FAILED) {
		warn_once("vmpolicy run: warning: a process cannot use " VMPOLICY_DEVICE
			  ", and runs outside the pool\n");
		return;
	}
	anchor = mapping;
	descriptor = fd;
}

/* This is also called on first use, which often comes before the constructors run. */
static __attribute__((constructor)) void region_init(void)
{
	int saved_errno = errno;

	if (started)
		return;
	started = true;
	join_region();
	errno = saved_errno;
}

static int reopen_region(void)
{
	struct vmpolicy_reopen request = { .address = (uintptr_t)anchor };
	/* The program may be using every number under its soft limit. */
	struct rlimit limit = descriptor_limit_lift();
	int any = open_device(), fd = -1;

	if (any >= 0) {
		fd = (int)syscall(SYS_ioctl, any, VMPOLICY_IOC_REOPEN, &request);
		syscall(SYS_close, any);
	}
	if (fd >= 0)
		fd = descriptor_move_aside(fd);
	descriptor_limit_restore(limit);
	return fd;
}

int region_descriptor(void)
{
	int saved_errno = errno, known, fd;

	region_init();
	known = descriptor;
	if (!anchor || leads_to_region(known))
		return known;

	fd = reopen_region();
	descriptor_lost = fd < 0;
	if (fd < 0) {
		warn_once("vmpolicy run: warning: a process lost its descriptor and cannot open "
			  VMPOLICY_DEVICE "; its new memory is outside the pool\n");
	} else if (!atomic_compare_exchange_strong(&descriptor, &known, fd) && known != fd) {
		/* Another thread reopened the region first, so use its descriptor. */
		syscall(SYS_close, fd);
		fd = known;
	}
	errno = saved_errno;
	return fd;
}

bool region_owns(int fd)
{
	region_init();
	return fd == descriptor && leads_to_region(fd);
}

int region_descriptor_if_open(void)
{
	int fd;

	region_init();
	fd = descriptor;
	return leads_to_region(fd) ? fd : -1;
}

bool region_descriptor_lost(void)
{
	return descriptor_lost;
}

const char *region_handoff(void)
{
	region_init();
	return *handoff_entry ? handoff_entry : NULL;
}
