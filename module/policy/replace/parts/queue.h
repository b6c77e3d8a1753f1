/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the lists that policies keep their pages on. Pages join at the tail. */
#ifndef VMP_QUEUE_H
#define VMP_QUEUE_H

#include "policy/policy.h"

static inline struct vmp_page *vmp_first_page(struct list_head *list)
{
	return list_first_entry(list, struct vmp_page, link);
}

/**
 * struct vmp_queue - a list of pages that knows its length
 * @pages: the pages, linked through page->link, oldest first
 * @count: how many there are
 */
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

/* The rest are operations for a policy whose state is one list_head, in order of arrival. */

/**
 * vmp_list_init() - the init operation: start with an empty list
 * @set: the set
 */
void vmp_list_init(struct vmp_set *set);

/**
 * vmp_list_insert() - the insert operation: add a page at the tail
 * @set: the set
 * @page: the new page
 * @history: not used
 */
void vmp_list_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history);

/**
 * vmp_list_remove() - the remove operation: unlink a page
 * @set: not used
 * @page: the page
 * @evicted: not used
 *
 * This also suits a policy with several lists, if it does not count their pages.
 *
 * Return: 0, so the page has no shadow.
 */
u32 vmp_list_remove(struct vmp_set *set, struct vmp_page *page, bool evicted);

#endif /* VMP_QUEUE_H */
