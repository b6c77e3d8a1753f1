/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps pages sorted by a small number, such as their age, in an array of lists.
 * Ticks visit every page anyway, so they keep the order and no fault has to sort.
 */
#ifndef VMP_BUCKETS_H
#define VMP_BUCKETS_H

#include "policy/replace/parts/queue.h"

/* The bucket above every age holds the pages that came in or were used since their last tick. */
#define VMP_BUCKET_RECENT	256

/**
 * struct vmp_buckets - pages sorted by a number from 0 to %VMP_BUCKET_RECENT
 * @lists: the pages of each bucket, in order of arrival
 * @lowest: every bucket below this one is empty
 */
struct vmp_buckets {
	struct list_head lists[VMP_BUCKET_RECENT + 1];
	unsigned int lowest;
};

/**
 * vmp_buckets_init() - make every bucket empty
 * @buckets: the buckets
 */
void vmp_buckets_init(struct vmp_buckets *buckets);

/**
 * vmp_buckets_add() - add a page at the tail of a bucket
 * @buckets: the buckets
 * @page: a page that is on no list
 * @bucket: the bucket's number
 */
void vmp_buckets_add(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket);

/**
 * vmp_buckets_move() - move a page to the tail of a bucket
 * @buckets: the buckets
 * @page: a page that is in one of them
 * @bucket: the new bucket's number
 */
void vmp_buckets_move(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket);

/**
 * vmp_buckets_first() - find the first page in the order
 * @buckets: the buckets, which must not all be empty
 *
 * Return: the page at the head of the lowest bucket that has any.
 */
struct vmp_page *vmp_buckets_first(struct vmp_buckets *buckets);

/*
 * The rest are operations for a policy that sorts pages by age. Its state must begin
 * with a struct vmp_buckets. They keep each page's bucket number in page->value.
 */

/**
 * vmp_ages_init() - the init operation: start with empty buckets
 * @set: the set
 */
void vmp_ages_init(struct vmp_set *set);

/**
 * vmp_ages_insert() - the insert operation: add a page to %VMP_BUCKET_RECENT
 * @set: the set
 * @page: the new page
 * @history: not used
 */
void vmp_ages_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history);

/**
 * vmp_ages_sampled() - the sampled operation: move a page to the bucket of its new age
 * @set: the set
 * @page: the page that a tick has just aged
 * @referenced: whether the tick found it referenced
 */
void vmp_ages_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced);

/**
 * vmp_ages_victim() - the victim operation: choose by age, with a second chance
 * @set: the set, which is not empty
 *
 * If no ticks arrive, all pages stay in one bucket and this is CLOCK.
 *
 * Return: the page of the lowest age whose reference bit is clear, or the first
 * page after a whole lap has found none.
 */
struct vmp_page *vmp_ages_victim(struct vmp_set *set);

/**
 * vmp_ages_second_chance() - move a page to %VMP_BUCKET_RECENT if it was used
 * @set: the set
 * @page: the page, whose reference bit this clears
 *
 * Return: true if the page was referenced.
 */
bool vmp_ages_second_chance(struct vmp_set *set, struct vmp_page *page);

#endif /* VMP_BUCKETS_H */
