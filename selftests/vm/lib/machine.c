// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/swap.h>

#include "machine.h"
#include "task.h"

#define SWAP_DISK	"/dev/ram0"
#define CONTROLLERS	"/sys/fs/cgroup/cgroup.subtree_control"

void swap_start(void)
{
	if (access(SWAP_DISK, F_OK) && system("modprobe brd rd_nr=1 rd_size=131072"))
		die("this kernel has no RAM disks");
	if (system("mkswap -q " SWAP_DISK))
		die("mkswap fails");
	must(swapon(SWAP_DISK, 0));
}

void swap_stop(void)
{
	if (swapoff(SWAP_DISK) && errno != EINVAL && errno != ENOENT)
		die("swapoff: %m");
}

int mirror_open(void)
{
	return open("/dev/hmm_dmirror0", O_RDWR);
}

void mirror_fill(int device, struct page *pages, size_t count, uint64_t tag)
{
	struct page *source = malloc(BYTES(count));
	struct {
		uint64_t address, data, pages, copied, faults;
	} request = { (uintptr_t)pages, (uintptr_t)source, count, 0, 0 };

	fill(source, count, tag);
	must(ioctl(device, _IOWR('H', 0x01, request), &request));
	free(source);
}

void cgroup_create(void)
{
	must(write_file(CONTROLLERS, "+memory"));
	must(mkdir(CGROUP, 0755));
}

void cgroup_join(pid_t process)
{
	must(write_file(CGROUP "/cgroup.procs", "%d", process));
}

pid_t fork_into_cgroup(size_t memory_max)
{
	pid_t child;

	cgroup_create();
	must(write_file(CGROUP "/memory.max", "%zu", memory_max));
	child = child_fork();
	if (!child)
		cgroup_join(getpid());
	return child;
}

void cgroup_remove(void)
{
	if (!eventually(!rmdir(CGROUP) || errno == ENOENT))
		die("%s: %m", CGROUP);
}

uint64_t cgroup_bytes(const char *name)
{
	char key[64];

	snprintf(key, sizeof(key), "\n%s ", name);
	return number_in_file(CGROUP "/memory.stat", key);
}
