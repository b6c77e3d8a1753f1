// SPDX-License-Identifier: GPL-2.0
/* Makes and removes a zram swap device. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/swap.h>
#include <unistd.h>

#include "bench/zram.h"
#include "lib/libvmpolicy.h"
#include "util/override.h"

#define CONTROL		"/sys/class/zram-control"
#define MODPROBE	"PATH=/usr/sbin:/sbin:$PATH modprobe -q "
#define SWAP_SIGNATURE	"SWAPSPACE2"
#define PATH_SIZE	64
/* udev holds a device open for a moment after each change. */
#define REMOVE_TRIES	200
#define REMOVE_PAUSE_US	25000

/* This begins the first page of a swap device, and SWAP_SIGNATURE ends that page. */
struct swap_header {
	char boot[1024];
	uint32_t version;
	uint32_t last_page;
};

static bool loaded_here;

bool zram_load(void)
{
	if (access(CONTROL, F_OK) && !system(MODPROBE "zram num_devices=0"))
		loaded_here = true;
	return !access(CONTROL, F_OK);
}

void zram_unload(void)
{
	if (loaded_here && system(MODPROBE "-r zram"))
		cli_warning("zram is still loaded; 'modprobe -r zram' removes it");
	loaded_here = false;
}

static const char *attribute_path(const struct zram *zram, const char *name, char *path)
{
	snprintf(path, PATH_SIZE, "/sys/block/zram%s/%s", zram->number, name);
	return path;
}

static const char *node_path(const struct zram *zram, char *path)
{
	snprintf(path, PATH_SIZE, "/dev/zram%s", zram->number);
	return path;
}

static int write_swap_header(const char *node, uint64_t bytes)
{
	const size_t size = vmpolicy_page_size(), signature_size = sizeof(SWAP_SIGNATURE) - 1;
	struct swap_header header = { .version = 1, .last_page = bytes / size - 1 };
	char *page = calloc(1, size);
	int fd = page ? open(node, O_WRONLY | O_CLOEXEC | O_SYNC) : -1;
	ssize_t written = -1;

	if (fd >= 0) {
		memcpy(page, &header, sizeof(header));
		memcpy(page + size - signature_size, SWAP_SIGNATURE, signature_size);
		written = write(fd, page, size);
		close(fd);
	}
	free(page);
	return written == (ssize_t)size ? 0 : -1;
}

int zram_add(struct zram *zram, const char *compressor, uint64_t bytes)
{
	char path[PATH_SIZE], size[32];

	if (read_setting(CONTROL "/hot_add", zram->number, sizeof(zram->number)))
		return cli_error("cannot add a zram device: %m");
	if (write_setting(attribute_path(zram, "comp_algorithm", path), compressor))
		return cli_error("this kernel's zram has no %s; choose another with %s", compressor,
				 "--set compressor=NAME");
	snprintf(size, sizeof(size), "%" PRIu64, bytes);
	if (write_setting(attribute_path(zram, "disksize", path), size))
		return cli_error("cannot set %s: %m", path);
	/* The device gets the highest priority, so that no other swap device gets the pages. */
	if (write_swap_header(node_path(zram, path), bytes) ||
	    swapon(path, SWAP_FLAG_PREFER | SWAP_FLAG_PRIO_MASK))
		return cli_error("cannot swap to %s: %m", path);
	zram->swapping = true;
	return EXIT_SUCCESS;
}

int zram_remove(struct zram *zram)
{
	char path[PATH_SIZE];

	while (zram->swapping && swapoff(node_path(zram, path)))
		if (errno != EINTR)
			return cli_error("cannot stop swapping to %s: %m", path);
	for (int tries = 0; *zram->number && write_setting(CONTROL "/hot_remove", zram->number);
	     tries++) {
		if (errno != EBUSY || tries == REMOVE_TRIES)
			return cli_error("cannot remove %s: %m", node_path(zram, path));
		usleep(REMOVE_PAUSE_US);
	}
	*zram = (struct zram){};
	return EXIT_SUCCESS;
}

void zram_usage(const struct zram *zram, uint64_t *pages, uint64_t *bytes)
{
	char path[PATH_SIZE], text[256] = "";
	uint64_t original = 0;

	*bytes = 0;
	if (!read_setting(attribute_path(zram, "mm_stat", path), text, sizeof(text)) &&
	    sscanf(text, "%" SCNu64 " %*s %" SCNu64, &original, bytes) != 2)
		cli_warning("cannot understand %s", path);
	*pages = original / vmpolicy_page_size();
}
