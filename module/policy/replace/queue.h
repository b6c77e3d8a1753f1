/* SPDX-License-Identifier: GPL-2.0 */
/* The lists that policies keep their pages on. Pages join at the tail. */
#ifndef VMP_QUEUE_H
#define VMP_QUEUE_H

#include "policy/policy.h"

static inline struct vmp_page *vmp_first_page(struct list_head *list)
{
	return list_first_entry(list, struct vmp_page, link);
}

/* A list that knows its length. */
struct vmp_queue {
	struct list_head pages;
	unsigned long count;
};

static inline void vmp_queue_init(struct vmp_queue *queue)
{
	INIT_LIST_HEAD(&queue->pages);
	queue->count = 0;
}

static inline struct vmp_page *vmp_queue_first(struct vmp_queue *queue)
{
	return vmp_first_page(&queue->pages);
}

static inline void vmp_queue_add(struct vmp_queue *queue, struct vmp_page *page)
{
	list_add_tail(&page->link, &queue->pages);
	queue->count++;
}

static inline void vmp_queue_del(struct vmp_queue *queue, struct vmp_page *page)
{
	list_del(&page->link);
	queue->count--;
}

/* Operations for a policy whose state is one list, in order of arrival. */
void vmp_list_init(struct vmp_set *set);
void vmp_list_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history);
/* This one suits any policy that counts nothing. */
u32 vmp_list_remove(struct vmp_set *set, struct vmp_page *page, bool evicted);

#endif /* VMP_QUEUE_H */
