/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pages in order of a small number, their rung, with a list for each. Ticks
 * visit every page anyway, so they keep the order and no fault has to sort.
 */
#ifndef VMP_BUCKETS_H
#define VMP_BUCKETS_H

#include "policy/replace/queue.h"

/* Above every age: the page was seen in use after it was last aged. */
#define VMP_BUCKET_RECENT	256

struct vmp_buckets {
	struct list_head lists[VMP_BUCKET_RECENT + 1];
	unsigned int lowest;	/* every rung below is empty */
};

void vmp_buckets_init(struct vmp_buckets *buckets);
void vmp_buckets_add(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket);
void vmp_buckets_move(struct vmp_buckets *buckets, struct vmp_page *page, unsigned int bucket);
/* The page that has been on the lowest rung for longest. The ladder is not empty. */
struct vmp_page *vmp_buckets_first(struct vmp_buckets *buckets);

/*
 * Operations for a policy whose state begins with a ladder of ages. They keep
 * each page's rung in page->value.
 */
void vmp_ages_init(struct vmp_set *set);
void vmp_ages_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history);
void vmp_ages_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced);
struct vmp_page *vmp_ages_victim(struct vmp_set *set);
/* If the page is referenced, clears the bit and moves it to the top. */
bool vmp_ages_second_chance(struct vmp_set *set, struct vmp_page *page);

#endif /* VMP_BUCKETS_H */
