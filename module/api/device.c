// SPDX-License-Identifier: GPL-2.0
#include <linux/anon_inodes.h>
#include <linux/capability.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "api/advice.h"
#include "api/device.h"
#include "api/inspect.h"
#include "api/madvise.h"
#include "api/probe.h"
#include "api/service.h"
#include "api/settings.h"
#include "core/region_list.h"
#include "fault/tracer.h"
#include "vma/lifetime.h"
#include "vma/mapping.h"
#include "vma/private_space.h"

/* Every argument that names a region does so in its first field, which @region overlays. */
union argument {
	u64 region;
	struct vmpolicy_stats stats;
	struct vmpolicy_service service;
	struct vmpolicy_settings settings;
	struct vmpolicy_advise advise;
	struct vmpolicy_page_states page_states;
	struct vmpolicy_scan scan;
	struct vmpolicy_reopen reopen_region;
	struct vmpolicy_madvise madvise;
	struct vmpolicy_probe probe;
	struct vmpolicy_trace trace;
};

static const unsigned int commands[] = {
	VMPOLICY_IOC_GET_STATS, VMPOLICY_IOC_GET_SETTINGS, VMPOLICY_IOC_SET_SETTINGS,
	VMPOLICY_IOC_ADVISE, VMPOLICY_IOC_PAGE_STATES, VMPOLICY_IOC_SCAN, VMPOLICY_IOC_REOPEN,
	VMPOLICY_IOC_MADVISE, VMPOLICY_IOC_GET_SERVICE, VMPOLICY_IOC_SET_SERVICE,
	VMPOLICY_IOC_PROBE, VMPOLICY_IOC_TRACE,
};

static const struct file_operations reopened_operations;

static int device_open(struct inode *inode, struct file *file)
{
	struct vmp_region *region = vmp_region_create(NULL);

	if (IS_ERR(region))
		return PTR_ERR(region);
	file->private_data = region;
	return nonseekable_open(inode, file);
}

static int device_release(struct inode *inode, struct file *file)
{
	vmp_region_put(file->private_data);
	return 0;
}

static int device_mmap(struct file *file, struct vm_area_struct *vma)
{
	/*
	 * Any process that has a private mapping can get a descriptor by REOPEN.
	 * That must not give it access to the region's shared pages.
	 */
	if (file->f_op == &reopened_operations && vmp_mapping_is_of_shared_space(vma))
		return -EACCES;
	return vmp_mapping_create(file->private_data, vma);
}

static bool may_manage(const struct vmp_region *region)
{
	return uid_eq(region->owner->euid, current_euid()) || capable(CAP_SYS_ADMIN);
}

static int reopen_region(const struct vmpolicy_reopen *request)
{
	struct vmp_region *region = NULL;
	struct vmp_space *space;
	int fd;

	if (request->reserved)
		return -EINVAL;
	if (mmap_read_lock_killable(current->mm))
		return -EINTR;
	space = vmp_mapping_space(vma_lookup(current->mm, untagged_addr(request->address)));
	if (space && space->mm)
		region = vmp_region_get(space->region);
	mmap_read_unlock(current->mm);
	if (!region)
		return -ENOMEM;

	/* SET_SETTINGS needs a writable descriptor, which only the region's managers get. */
	fd = anon_inode_getfd("[vmpolicy]", &reopened_operations, region,
			      O_CLOEXEC | (may_manage(region) ? O_RDWR : O_RDONLY));
	if (fd < 0)
		vmp_region_put(region);
	return fd;
}

static struct vmp_region *get_region(struct file *file, u64 id)
{
	struct vmp_region *region = file->private_data;
	int err;

	if (id == VMPOLICY_REGION_SELF || id == region->id)
		return vmp_region_get(region);
	if (id == VMPOLICY_REGION_PRIVATE)
		return vmp_private_space_region(region, region->origin, current->mm);

	region = vmp_region_get_from(id, 0);
	if (!region)
		return ERR_PTR(-ESRCH);
	err = region->id != id ? -ESRCH : may_manage(region) ? 0 : -EPERM;
	if (!err)
		return region;
	vmp_region_put(region);
	return ERR_PTR(err);
}

/* Returns any region of the service, with a reference. */
static struct vmp_region *get_region_of_service(struct file *file, u64 id)
{
	struct vmp_region *region = get_region(file, id);

	if (!IS_ERR(region) || PTR_ERR(region) != -ESRCH)
		return region;
	region = vmp_region_get_from(id, id);
	if (!region)
		return ERR_PTR(-ESRCH);
	if (may_manage(region) || uid_eq(region->service->owner, current_euid()))
		return region;
	vmp_region_put(region);
	return ERR_PTR(-EPERM);
}

/* A child that has changed its user owns the regions of its forks, but not the service. */
static bool may_manage_service(const struct file *file, const struct vmp_service *service)
{
	const struct vmp_region *own = file->private_data;

	return (file->f_op != &reopened_operations && own->service == service) ||
	       uid_eq(service->owner, current_euid()) || capable(CAP_SYS_ADMIN);
}

static bool changes_service(unsigned int command, const union argument *argument)
{
	return command == VMPOLICY_IOC_SET_SERVICE || command == VMPOLICY_IOC_TRACE ||
	       (command == VMPOLICY_IOC_SET_SETTINGS &&
		(argument->settings.mask & (VMPOLICY_SET_RAM | VMPOLICY_SET_SLOWDOWN)));
}

static bool needs_write_access(unsigned int command)
{
	return command == VMPOLICY_IOC_SET_SETTINGS || command == VMPOLICY_IOC_SET_SERVICE ||
	       command == VMPOLICY_IOC_PROBE || command == VMPOLICY_IOC_TRACE;
}

static int dispatch_region_ioctl(struct vmp_region *region, unsigned int command,
				 union argument *argument)
{
	switch (command) {
	case VMPOLICY_IOC_GET_STATS:
		if (memchr_inv(argument->stats.reserved, 0, sizeof(argument->stats.reserved)))
			return -EINVAL;
		vmp_inspect_region(region, &argument->stats, NULL);
		return 0;
	case VMPOLICY_IOC_GET_SETTINGS:
		return vmp_settings_get(region, &argument->settings);
	case VMPOLICY_IOC_GET_SERVICE:
		return vmp_inspect_service_of(region, &argument->service);
	case VMPOLICY_IOC_SET_SETTINGS:
	case VMPOLICY_IOC_SET_SERVICE:
		return vmp_settings_set(region, &argument->settings,
					command == VMPOLICY_IOC_SET_SERVICE);
	case VMPOLICY_IOC_TRACE:
		return vmp_tracer_open(region->service, &argument->trace);
	case VMPOLICY_IOC_PROBE:
		return vmp_probe(region, &argument->probe);
	default:
		return vmp_inspect_scan(region, &argument->scan);
	}
}

static int dispatch_ioctl(struct file *file, unsigned int command, union argument *argument)
{
	struct vmp_region *region;
	int err;

	if (command == VMPOLICY_IOC_ADVISE)
		return vmp_advise(&argument->advise);
	if (command == VMPOLICY_IOC_MADVISE)
		return vmp_madvise(&argument->madvise);
	if (command == VMPOLICY_IOC_PAGE_STATES)
		return vmp_inspect_page_states(&argument->page_states);
	if (command == VMPOLICY_IOC_REOPEN)
		return reopen_region(&argument->reopen_region);
	if (needs_write_access(command) && !(file->f_mode & FMODE_WRITE))
		return -EBADF;

	if (command == VMPOLICY_IOC_GET_SERVICE || command == VMPOLICY_IOC_SET_SERVICE)
		region = get_region_of_service(file, argument->region);
	else
		region = get_region(file, argument->region);
	if (IS_ERR(region))
		return PTR_ERR(region);
	if (changes_service(command, argument) && !may_manage_service(file, region->service))
		err = -EPERM;
	else
		err = dispatch_region_ioctl(region, command, argument);
	vmp_region_put(region);
	return err;
}

/* A caller's struct may have another size. Returns the command with the module's size, or 0. */
static unsigned int find_command(unsigned int given)
{
	for (int i = 0; i < ARRAY_SIZE(commands); i++)
		if (!((commands[i] ^ given) & ~IOCSIZE_MASK))
			return commands[i];
	return 0;
}

static long device_ioctl(struct file *file, unsigned int given, unsigned long pointer)
{
	unsigned int command = find_command(given);
	void __user *user = (void __user *)pointer;
	union argument argument;
	int result;

	if (!command)
		return -ENOTTY;
	if (_IOC_SIZE(given) < _IOC_SIZE(command))
		return -EINVAL;
	result = copy_struct_from_user(&argument, _IOC_SIZE(command), user, _IOC_SIZE(given)) ?:
		 dispatch_ioctl(file, command, &argument);
	if (!result && (command & IOC_OUT) && copy_to_user(user, &argument, _IOC_SIZE(command)))
		return -EFAULT;
	return result;
}

static const struct file_operations device_operations = {
	.owner = THIS_MODULE,
	.open = device_open,
	.release = device_release,
	.mmap = device_mmap,
	.unlocked_ioctl = device_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static const struct file_operations reopened_operations = {
	.owner = THIS_MODULE,
	.release = device_release,
	.mmap = device_mmap,
	.unlocked_ioctl = device_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = KBUILD_MODNAME,
	.fops = &device_operations,
	.mode = 0600,
};

int vmp_device_init(void)
{
	return misc_register(&device);
}

void vmp_device_exit(void)
{
	misc_deregister(&device);
}
