// SPDX-License-Identifier: GPL-2.0
/*
 * WSClock. The hand clears and passes a referenced page, takes a clean page
 * from outside the window, and schedules a dirty one for cleaning. If a lap
 * would find no victim it takes the lowest age, a clean page first.
 *
 * On a plain ring that last rule costs a lap for every fault as soon as the
 * working set outgrows the frames. Here the hand meets the pages in order of
 * age, so those outside the window come first, and at the first page inside it
 * the outcome of the lap is known.
 *
 * Dirty pages that the hand has passed wait on a short list, so that it does
 * not meet them again. The first of them is evicted once it is clean, or the list
 * is full, or it has waited for as many victims as the list can hold.
 */
#include "policy/replace/parts/buckets.h"
#include "policy/replace/table.h"

#define MAX_PASSED	32

/* page->queue says whether a page is in a bucket or on the list of passed pages. */
enum { IN_BUCKET, PASSED };

struct wsclock {
	struct vmp_buckets buckets;
	struct vmp_queue passed;
	unsigned long waited;	/* victims since the passed list was last empty */
};

static void wsclock_init(struct vmp_set *set)
{
	struct wsclock *wsclock = set->state;

	vmp_ages_init(set);
	vmp_queue_init(&wsclock->passed);
}

static void wsclock_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	page->queue = IN_BUCKET;
	vmp_ages_insert(set, page, history);
}

static u32 wsclock_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct wsclock *wsclock = set->state;

	if (page->queue == PASSED)
		vmp_queue_del(&wsclock->passed, page);
	else
		list_del(&page->link);
	return 0;
}

static void move_to_bucket(struct vmp_set *set, struct vmp_page *page, unsigned int bucket)
{
	struct wsclock *wsclock = set->state;

	wsclock_remove(set, page, false);
	page->queue = IN_BUCKET;
	page->value = bucket;
	vmp_buckets_add(&wsclock->buckets, page, bucket);
}

static void wsclock_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	if (page->queue == PASSED && page->value != page->age)
		move_to_bucket(set, page, page->value);
	vmp_ages_sampled(set, page, referenced);
}

static bool is_outside_window(const struct vmp_set *set, const struct vmp_page *page)
{
	return page->value != VMP_BUCKET_RECENT && !vmp_in_window(set, page->last_use);
}

static struct vmp_page *page_under_hand(struct vmp_set *set)
{
	struct wsclock *wsclock = set->state;
	struct vmp_page *next, *passed;

	if (!wsclock->passed.count)
		return vmp_buckets_first(&wsclock->buckets);

	passed = vmp_queue_first(&wsclock->passed);
	if (wsclock->passed.count == MAX_PASSED || wsclock->passed.count == set->count ||
	    wsclock->waited > MAX_PASSED || !set->host->is_dirty(set, passed))
		return passed;

	next = vmp_buckets_first(&wsclock->buckets);
	if (is_outside_window(set, next) ||
	    (next->value <= passed->value && !is_outside_window(set, passed)))
		return next;
	return passed;
}

static struct vmp_page *wsclock_victim(struct vmp_set *set)
{
	struct wsclock *wsclock = set->state;
	unsigned long chances = set->count;

	wsclock->waited = wsclock->passed.count ? wsclock->waited + 1 : 0;
	for (;;) {
		struct vmp_page *page = page_under_hand(set);

		if (!chances)
			return page;
		if (set->host->test_and_clear_referenced(set, page)) {
			move_to_bucket(set, page, VMP_BUCKET_RECENT);
			chances--;
			continue;
		}
		/*
		 * Inside the window, cleanness only breaks ties between equal ages.
		 * Recent pages have no age yet, so they go in order, dirty or not.
		 */
		if (page->queue == PASSED || page->value == VMP_BUCKET_RECENT ||
		    !set->host->is_dirty(set, page))
			return page;

		if (is_outside_window(set, page))
			set->host->schedule_clean(set, page);
		list_del(&page->link);
		page->queue = PASSED;
		vmp_queue_add(&wsclock->passed, page);
	}
}

const struct vmp_policy vmp_wsclock = {
	.name		= "wsclock",
	.summary	= "a clean page from outside the working set, or else the lowest age",
	.state_size	= sizeof(struct wsclock),
	.init		= wsclock_init,
	.insert		= wsclock_insert,
	.remove		= wsclock_remove,
	.victim		= wsclock_victim,
	.sampled	= wsclock_sampled,
};
