// SPDX-License-Identifier: GPL-2.0
/* Operations that the policies with a single list share. */
#include "policy/replace/parts/queue.h"

void vmp_list_init(struct vmp_set *set)
{
	INIT_LIST_HEAD(set->state);
}

void vmp_list_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	list_add_tail(&page->link, set->state);
}

u32 vmp_list_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	list_del(&page->link);
	return 0;
}
