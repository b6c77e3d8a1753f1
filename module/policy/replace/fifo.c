// SPDX-License-Identifier: GPL-2.0
/* First in, first out: the victim is the page that has been resident for longest. */
#include "policy/replace/parts/queue.h"
#include "policy/replace/table.h"

static struct vmp_page *fifo_victim(struct vmp_set *set)
{
	return vmp_first_page(set->state);
}

const struct vmp_policy vmp_fifo = {
	.name		= "fifo",
	.summary	= "the page that came in first",
	.state_size	= sizeof(struct list_head),
	.init		= vmp_list_init,
	.insert		= vmp_list_insert,
	.remove		= vmp_list_remove,
	.victim		= fifo_victim,
};
