// SPDX-License-Identifier: GPL-2.0
/*
 * A probe cleans a page without evicting it. From then on each scan shows the page's
 * compressed size, until a write makes it dirty again. That tells how often a page which
 * comes back from the store would have to be compressed anew.
 */
#include <sys/mman.h>

#include "lib/libvmpolicy.h"
#include "record/costs.h"
#include "record/reuse.h"
#include "util/units.h"

/* The copies of probed pages take RAM, so at most one page in 32 is sampled. */
#define LEAST_SHIFT	5
#define PROBES_PER_SCAN	16
#define TIMED_TOUCHES	256

static bool is_sampled(const struct cost_tracker *tracker, const struct vmpolicy_page *page)
{
	return page_is_in_sample(page->space, page->index, LEAST_SHIFT + tracker->halvings);
}

static void halve_sample(struct cost_tracker *tracker)
{
	struct cost_sample *sample = &tracker->scanned;
	size_t kept = 0;

	tracker->halvings++;
	for (size_t i = 0; i < sample->count; i++)
		if (is_sampled(tracker, &sample->pages[i]))
			sample->pages[kept++] = sample->pages[i];
	sample->count = kept;
}

void costs_add_page(struct cost_tracker *tracker, const struct vmpolicy_page *page)
{
	while (tracker->scanned.count == COST_SAMPLE_PAGES)
		halve_sample(tracker);
	if (is_sampled(tracker, page) && !(page->flags & VMPOLICY_PAGE_IN_RELATIVE))
		tracker->scanned.pages[tracker->scanned.count++] = *page;
}

static const struct vmpolicy_page *find_page(const struct cost_sample *sample,
					     const struct vmpolicy_page *page)
{
	for (size_t i = 0; i < sample->count; i++)
		if (sample->pages[i].index == page->index && sample->pages[i].space == page->space)
			return &sample->pages[i];
	return NULL;
}

static bool is_dirty(const struct vmpolicy_page *page)
{
	return page->flags & VMPOLICY_PAGE_DIRTY;
}

static void probe_page(int device, uint64_t region, struct vmpolicy_page *page,
		       struct recorded_reuse *reuse)
{
	struct vmpolicy_probe probe = {
		.region = region, .index = page->index, .space = page->space,
	};

	if (vmpolicy_probe(device, &probe))
		return;
	page->flags &= ~VMPOLICY_PAGE_DIRTY;
	page->stored_bytes = probe.stored_bytes;
	reuse->probes++;
	reuse->evict_ns += probe.evict_ns;
	reuse->restore_ns += probe.restore_ns;
}

void costs_end_scan(struct cost_tracker *tracker, int device, uint64_t region,
		    struct recorded_reuse *reuse)
{
	unsigned int probes_left = PROBES_PER_SCAN;

	for (size_t i = 0; i < tracker->scanned.count; i++) {
		struct vmpolicy_page *page = &tracker->scanned.pages[i];
		const struct vmpolicy_page *old = find_page(&tracker->known, page);

		if (old && !is_dirty(old) && page->idle_ms < old->idle_ms) {
			reuse->clean_uses++;
			reuse->writes += is_dirty(page);
		}
		/* A page that is in constant use would not be evicted. */
		if (!old || page->idle_ms <= old->idle_ms)
			continue;
		if (is_dirty(page) && probes_left) {
			probes_left--;
			probe_page(device, region, page, reuse);
		}
		if (!is_dirty(page)) {
			reuse->sized++;
			reuse->sized_bytes += page->flags & VMPOLICY_PAGE_OVERFLOW ?
					      vmpolicy_page_size() : page->stored_bytes;
		}
	}
	tracker->known = tracker->scanned;
}

uint64_t costs_time_first_touch(void)
{
	size_t page_size = vmpolicy_page_size(), length = TIMED_TOUCHES * page_size;
	uint64_t ns;
	char *pages;

	pages = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (pages == MAP_FAILED)
		return 0;
	madvise(pages, length, MADV_NOHUGEPAGE);
	ns = thread_cpu_ns();
	for (size_t offset = 0; offset < length; offset += page_size)
		((volatile char *)pages)[offset] = 1;
	ns = thread_cpu_ns() - ns;
	munmap(pages, length);
	return ns / TIMED_TOUCHES;
}
