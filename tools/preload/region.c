// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "preload/handoff.h"
#include "preload/preload.h"
#include "preload/region.h"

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
static int descriptor = -1;

static void warn_once(const char *message)
{
	static atomic_flag warned = ATOMIC_FLAG_INIT;
	struct stat now;

	/* By now descriptor 2 may be one of the program's data files. */
	if (!fstat(STDERR_FILENO, &now) && now.st_dev == first_stderr.st_dev &&
	    now.st_ino == first_stderr.st_ino && !atomic_flag_test_and_set(&warned))
		syscall(SYS_write, STDERR_FILENO, message, strlen(message));
}

static bool is_device(int fd)
{
	struct stat file;

	return fd >= 0 && !fstat(fd, &file) && S_ISCHR(file.st_mode) &&
	       file.st_rdev == handoff.device;
}

static int open_device(void)
{
	return (int)syscall(SYS_openat, AT_FDCWD, VMPOLICY_DEVICE, O_RDWR | O_CLOEXEC);
}

static void *map_device(void *address, size_t length, int prot, int flags, int fd)
{
	return kernel_mmap(address, length, prot, flags & ~MAP_ANONYMOUS, fd,
			   (off_t)VMPOLICY_OFFSET_OF_ORIGIN(handoff.origin));
}

/*
 * The program does not know of this mapping and never unmaps it, so from now on any
 * descriptor of the device leads to the region. It fails if @fd is another region's.
 */
static bool map_anchor(int fd)
{
	return is_device(fd) &&
	       map_device(NULL, vmpolicy_page_size(), PROT_NONE, MAP_PRIVATE, fd) != MAP_FAILED;
}

/*
 * Opens a region with the first one's settings, for a process that did not inherit the
 * descriptor.
 */
static int open_own_region(void)
{
	struct vmpolicy_settings settings = { .region = handoff.origin };
	struct vmpolicy_stats stats = { .region = VMPOLICY_REGION_SELF };
	int fd = open_device();

	if (fd >= 0)
		fd = descriptor_move_aside(fd);
	if (fd < 0)
		return -1;
	syscall(SYS_fcntl, fd, F_SETFD, FD_CLOEXEC);
	if (syscall(SYS_ioctl, fd, VMPOLICY_IOC_GET_SETTINGS, &settings)) {
		/* The first region is gone, or is another user's. */
		settings.mask = VMPOLICY_SET_POLICY | VMPOLICY_SET_LIMIT | VMPOLICY_SET_OVERFLOW |
				VMPOLICY_SET_FRUGAL;
		settings.overflow = VMPOLICY_OVERFLOW_SYSTEM;
		settings.frugal = 1;
		settings.limit = handoff.limit;
		memcpy(settings.policy, handoff.policy, sizeof(settings.policy));
	} else {
		settings.mask = VMPOLICY_SET_ALL & ~(VMPOLICY_SET_MINIMUM | VMPOLICY_SET_SUSPENDED);
		if (settings.priority > 0)
			settings.priority = 0;
	}
	settings.region = VMPOLICY_REGION_SELF;
	syscall(SYS_ioctl, fd, VMPOLICY_IOC_GET_STATS, &stats);
	handoff.origin = stats.origin;
	if (!syscall(SYS_ioctl, fd, VMPOLICY_IOC_SET_SETTINGS, &settings) && map_anchor(fd))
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
	bool inherited;

	if (!entry || strlen(entry) >= sizeof(handoff_entry) || !handoff_parse(entry, &handoff))
		return;
	/* The entry is copied, because programs that set their title overwrite the environment. */
	memcpy(handoff_entry, entry, strlen(entry) + 1);
	fstat(STDERR_FILENO, &first_stderr);

	if (__interceptor_malloc) {
		warn_once("vmpolicy run: warning: a process runs outside the pool; build it without its sanitizer\n");
		return;
	}
	inherited = map_anchor((int)handoff.descriptor);
	descriptor = inherited ? (int)handoff.descriptor : open_own_region();
	if (descriptor < 0)
		warn_once("vmpolicy run: warning: a process cannot use " VMPOLICY_DEVICE
			  ", and runs outside the pool\n");
	else if (handoff.traced && !inherited)
		warn_once("vmpolicy run: warning: a process is missing from the trace, since the region's descriptor was closed\n");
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

/* If the program has closed the region's descriptor, the device is opened for this one use. */
static int get_device(void)
{
	struct rlimit limit;
	int fd;

	region_init();
	if (descriptor < 0 || is_device(descriptor))
		return descriptor;
	fd = open_device();
	if (fd < 0 && errno == EMFILE) {
		limit = descriptor_limit_lift();
		fd = open_device();
		descriptor_limit_restore(limit);
	}
	if (fd < 0)
		warn_once("vmpolicy run: warning: a process lost its descriptor and cannot open "
			  VMPOLICY_DEVICE "; its new memory is outside the pool\n");
	return fd;
}

static void put_device(int fd)
{
	if (fd >= 0 && fd != descriptor)
		syscall(SYS_close, fd);
}

/*
 * The device is refused as code where /dev is mounted noexec. Whatever else it is refused for,
 * the anonymous mapping fails too, with the error that the program expects. Only ENOMEM is
 * final, since the kernel does not count the region against RLIMIT_DATA.
 */
void *region_mmap(void *address, size_t length, int prot, int flags)
{
	int saved_errno = errno, fd = get_device();
	void *mapping = fd < 0 ? MAP_FAILED : map_device(address, length, prot, flags, fd);
	bool final = mapping != MAP_FAILED || (fd >= 0 && errno == ENOMEM);

	put_device(fd);
	if (!final)
		mapping = kernel_mmap(address, length, prot, flags, -1, 0);
	if (mapping != MAP_FAILED)
		errno = saved_errno;
	return mapping;
}

int region_madvise(void *start, size_t length, int advice)
{
	struct vmpolicy_madvise request = {
		.address = (uintptr_t)start,
		.length = length,
		.advice = advice,
	};
	int fd = get_device(), error = EINVAL;

	if (fd >= 0)
		error = syscall(SYS_ioctl, fd, VMPOLICY_IOC_MADVISE, &request) ? errno : 0;
	put_device(fd);
	return error;
}

bool region_owns(int fd)
{
	region_init();
	return fd == descriptor && is_device(fd);
}

int region_descriptor(void)
{
	region_init();
	return is_device(descriptor) ? descriptor : -1;
}

const char *region_handoff(void)
{
	region_init();
	return *handoff_entry ? handoff_entry : NULL;
}
