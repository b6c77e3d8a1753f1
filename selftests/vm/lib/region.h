/* SPDX-License-Identifier: GPL-2.0 */
/* Regions and their mappings, with all lengths in pages. */
#ifndef SELFTESTS_REGION_H
#define SELFTESTS_REGION_H

#include <sys/mman.h>

#include "lib/libvmpolicy.h"
#include "pages.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)

int region_open(void);
struct page *map_at(void *address, int fd, size_t first, size_t count, int flags);
/* From offset zero, anywhere. `flags` has MAP_SHARED or MAP_PRIVATE. */
struct page *map(int fd, size_t count, int flags);
struct page *map_filled(int fd, size_t count, int flags, uint64_t tag);
void unmap(struct page *pages, size_t count);
/* Ordinary memory. Also a place for MAP_FIXED that no other thread can take. */
struct page *map_anonymous(size_t count);

struct vmpolicy_stats stats_of(int fd);
/* Of the region that the caller's MAP_PRIVATE goes to. */
struct vmpolicy_stats private_stats_of(int fd);
struct vmpolicy_service service_of(int fd);
struct vmpolicy_settings settings_of(int fd);

/* try_setting(fd, LIMIT, .limit = 64) returns 0 or an errno. */
#define try_setting(fd, which, ...) error_of(vmpolicy_set_settings(fd,		\
	&(struct vmpolicy_settings){ .mask = VMPOLICY_SET_##which, __VA_ARGS__ }))
#define set_setting(fd, which, ...) must(try_setting(fd, which, __VA_ARGS__) ? -1 : 0)
void set_policy(int fd, const char *policy);

/* try_advice(fd, pages, 4, PIN) returns 0 or an errno. */
#define try_advice(fd, pages, count, advice)					\
	error_of(vmpolicy_advise(fd, pages, BYTES(count), VMPOLICY_ADVISE_##advice))
#define advise(fd, pages, count, advice) must(try_advice(fd, pages, count, advice) ? -1 : 0)

/* Sends the whole range to the store, waiting for pages that are busy just now. */
void page_out(int fd, struct page *pages, size_t count);
/* holds(), both now and after an eviction, since a stale PTE can hide a lost page. */
bool holds_for_good(int fd, struct page *pages, size_t count, uint64_t tag);

struct vmpolicy_page state_of(int fd, const struct page *page);
size_t count_in_state(int fd, const struct page *pages, size_t count,
		      enum vmpolicy_page_state state);
size_t count_flagged(int fd, const struct page *pages, size_t count, unsigned int flag);

#endif /* SELFTESTS_REGION_H */
