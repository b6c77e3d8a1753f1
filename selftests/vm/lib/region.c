// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "region.h"

int region_open(void)
{
	int fd = vmpolicy_open();

	if (fd < 0)
		die("%s", vmpolicy_error());
	return fd;
}

struct page *map_at(void *address, int fd, size_t first, size_t count, int flags)
{
	return (void *)must(mmap(address, BYTES(count), READ_WRITE, flags, fd, BYTES(first)));
}

struct page *map(int fd, size_t count, int flags)
{
	return map_at(NULL, fd, 0, count, flags);
}

struct page *map_filled(int fd, size_t count, int flags, uint64_t tag)
{
	struct page *pages = map(fd, count, flags);

	fill(pages, count, tag);
	return pages;
}

void unmap(struct page *pages, size_t count)
{
	must(munmap(pages, BYTES(count)));
}

struct page *map_anonymous(size_t count)
{
	return map(-1, count, MAP_PRIVATE | MAP_ANONYMOUS);
}

struct vmpolicy_stats stats_of(int fd)
{
	struct vmpolicy_stats stats;

	must(vmpolicy_get_stats(fd, VMPOLICY_REGION_SELF, &stats));
	return stats;
}

struct vmpolicy_stats private_stats_of(int fd)
{
	struct vmpolicy_stats stats;

	must(vmpolicy_get_stats(fd, VMPOLICY_REGION_PRIVATE, &stats));
	return stats;
}

struct vmpolicy_service service_of(int fd)
{
	struct vmpolicy_service service;

	must(vmpolicy_get_service(fd, VMPOLICY_REGION_SELF, &service));
	return service;
}

struct vmpolicy_settings settings_of(int fd)
{
	struct vmpolicy_settings settings;

	must(vmpolicy_get_settings(fd, VMPOLICY_REGION_SELF, &settings));
	return settings;
}

void set_policy(int fd, const char *policy)
{
	struct vmpolicy_settings settings = { .mask = VMPOLICY_SET_POLICY };

	snprintf(settings.policy, sizeof(settings.policy), "%s", policy);
	must(vmpolicy_set_settings(fd, &settings));
}

static bool pages_out_fully(int fd, struct page *pages, size_t count)
{
	advise(fd, pages, count, PAGEOUT);
	return count_in_state(fd, pages, count, VMPOLICY_PAGE_STORED) +
	       count_in_state(fd, pages, count, VMPOLICY_PAGE_HOLE) == count;
}

void page_out(int fd, struct page *pages, size_t count)
{
	if (!eventually(pages_out_fully(fd, pages, count)))
		die("some of the %zu pages at %p do not leave the pool", count, pages);
}

bool holds_for_good(int fd, struct page *pages, size_t count, uint64_t tag)
{
	if (!holds(pages, count, tag))
		return false;
	page_out(fd, pages, count);
	return holds(pages, count, tag);
}

struct vmpolicy_page state_of(int fd, const struct page *page)
{
	struct vmpolicy_page state;

	must(vmpolicy_page_states(fd, page, BYTES(1), &state));
	return state;
}

static struct vmpolicy_page *states_of(int fd, const struct page *pages, size_t count)
{
	struct vmpolicy_page *states = calloc(count, sizeof(*states));

	must(vmpolicy_page_states(fd, pages, BYTES(count), states));
	return states;
}

size_t count_in_state(int fd, const struct page *pages, size_t count,
		      enum vmpolicy_page_state state)
{
	struct vmpolicy_page *states = states_of(fd, pages, count);
	size_t found = 0;

	for (size_t i = 0; i < count; i++)
		found += states[i].state == state;
	free(states);
	return found;
}

size_t count_flagged(int fd, const struct page *pages, size_t count, unsigned int flag)
{
	struct vmpolicy_page *states = states_of(fd, pages, count);
	size_t found = 0;

	for (size_t i = 0; i < count; i++)
		found += !!(states[i].flags & flag);
	free(states);
	return found;
}
