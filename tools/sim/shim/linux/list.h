/* SPDX-License-Identifier: GPL-2.0 */
/* Provides as much of the kernel's circular lists as the policies use. */
#ifndef SHIM_LINUX_LIST_H
#define SHIM_LINUX_LIST_H

#include <linux/container_of.h>
#include <linux/types.h>

/* Code that uses these lists is kernel code, whose callbacks need not use every parameter. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_POISON	((struct list_head *)0x100)

#define list_entry(link, type, member)		container_of(link, type, member)
#define list_first_entry(head, type, member)	list_entry((head)->next, type, member)
#define list_last_entry(head, type, member)	list_entry((head)->prev, type, member)

static inline void list_join(struct list_head *left, struct list_head *right)
{
	left->next = right;
	right->prev = left;
}

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	list_join(head, head);
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline void list_add(struct list_head *link, struct list_head *head)
{
	list_join(link, head->next);
	list_join(head, link);
}

static inline void list_add_tail(struct list_head *link, struct list_head *head)
{
	list_add(link, head->prev);
}

/* The links are poisoned, so that a use after removal crashes here as it does in the kernel. */
static inline void list_del(struct list_head *link)
{
	list_join(link->prev, link->next);
	link->next = LIST_POISON;
	link->prev = LIST_POISON;
}

static inline void list_move(struct list_head *link, struct list_head *head)
{
	list_del(link);
	list_add(link, head);
}

static inline void list_move_tail(struct list_head *link, struct list_head *head)
{
	list_del(link);
	list_add_tail(link, head);
}

static inline void list_splice_tail_init(struct list_head *from, struct list_head *head)
{
	if (list_empty(from))
		return;
	list_join(head->prev, from->next);
	list_join(from->prev, head);
	INIT_LIST_HEAD(from);
}

#endif /* SHIM_LINUX_LIST_H */
