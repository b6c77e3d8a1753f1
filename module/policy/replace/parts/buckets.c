// SPDX-License-Identifier: GPL-2.0
/* A bucket sort of pages, and the operations that the policies based on age share. */
#include "policy/replace/parts/buckets.h"

/* A page has at least this age if the latest tick found it referenced. */
#define AGE_JUST_USED	0x80

void vmp_buckets_init(struct vmp_buckets *buckets)
{
	unsigned int bucket;

	for (bucket = 0; bucket <= VMP_BUCKET_RECENT; bucket++)
		INIT_LIST_HEAD(&buckets->lists[bucket]);
	buckets->lowest = VMP_BUCKET_RECENT;
}

void vmp_buckets_add(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket)
{
	list_add_tail(&page->link, &buckets->lists[bucket]);
	if (bucket < buckets->lowest)
		buckets->lowest = bucket;
}

void vmp_buckets_move(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket)
{
	list_del(&page->link);
	vmp_buckets_add(buckets, page, bucket);
}

struct vmp_page *vmp_buckets_first(struct vmp_buckets *buckets)
{
	while (list_empty(&buckets->lists[buckets->lowest]))
		buckets->lowest++;
	return vmp_first_page(&buckets->lists[buckets->lowest]);
}

void vmp_ages_init(struct vmp_set *set)
{
	vmp_buckets_init(set->state);
}

void vmp_ages_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	page->value = VMP_BUCKET_RECENT;
	vmp_buckets_add(set->state, page, page->value);
}

void vmp_ages_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	/*
	 * The age now records the page's last use, so the reference bit must not
	 * give it a second chance for the same use. The bit is cleared only at the
	 * first tick that finds the page idle, so busy pages cost no extra test.
	 */
	if (!referenced && page->value >= AGE_JUST_USED)
		set->host->test_and_clear_referenced(set, page);

	/* Pages of age 0 keep the order in which they reached it. */
	if (page->value != page->age) {
		page->value = page->age;
		vmp_buckets_move(set->state, page, page->value);
	}
}

bool vmp_ages_second_chance(struct vmp_set *set, struct vmp_page *page)
{
	if (!set->host->test_and_clear_referenced(set, page))
		return false;
	page->value = VMP_BUCKET_RECENT;
	vmp_buckets_move(set->state, page, page->value);
	return true;
}

struct vmp_page *vmp_ages_victim(struct vmp_set *set)
{
	unsigned long left;

	for (left = set->count; left; left--)
		if (!vmp_ages_second_chance(set, vmp_buckets_first(set->state)))
			break;
	return vmp_buckets_first(set->state);
}
