// SPDX-License-Identifier: GPL-2.0
/*
 * The two-handed clock. The front hand clears reference bits, and the back hand,
 * a quarter of the ring behind, takes the pages that have not been used since.
 *
 * A fault moves the hands until it has a victim. Ticks move them too, once fewer
 * than 1/16 of the frames are free: the fewer are free, the further they move.
 */
#include <linux/math64.h>

#include "policy/replace/parts/queue.h"
#include "policy/replace/table.h"

#define SPREAD_SHARE	4
#define FREE_SHARE	16

/* The ring is kept as two queues: the pages ahead of the front hand, and between the hands. */
enum { AHEAD, BETWEEN };

struct two_hand {
	struct vmp_queue arcs[2];
	unsigned long steps_left;	/* how far the hands may still move at this tick */
};

static void two_hand_init(struct vmp_set *set)
{
	struct two_hand *hands = set->state;

	vmp_queue_init(&hands->arcs[AHEAD]);
	vmp_queue_init(&hands->arcs[BETWEEN]);
}

static u32 two_hand_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct two_hand *hands = set->state;

	vmp_queue_del(&hands->arcs[page->queue], page);
	return 0;
}

static void join_arc(struct two_hand *hands, struct vmp_page *page, unsigned int arc)
{
	page->queue = arc;
	vmp_queue_add(&hands->arcs[arc], page);
}

static unsigned long hand_spread(const struct vmp_set *set)
{
	return (set->count + SPREAD_SHARE - 1) / SPREAD_SHARE;
}

static void advance_front_hand(struct vmp_set *set)
{
	struct two_hand *hands = set->state;

	while (hands->arcs[BETWEEN].count < hand_spread(set)) {
		struct vmp_page *page = vmp_queue_first(&hands->arcs[AHEAD]);

		set->host->test_and_clear_referenced(set, page);
		vmp_queue_del(&hands->arcs[AHEAD], page);
		join_arc(hands, page, BETWEEN);
	}
}

/* Returns the page under the back hand if it is unused, or else passes it. */
static struct vmp_page *advance_back_hand(struct vmp_set *set)
{
	struct two_hand *hands = set->state;
	struct vmp_page *page;

	advance_front_hand(set);
	page = vmp_queue_first(&hands->arcs[BETWEEN]);
	if (!set->host->is_referenced(set, page))
		return page;
	vmp_queue_del(&hands->arcs[BETWEEN], page);
	join_arc(hands, page, AHEAD);
	return NULL;
}

static void two_hand_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	/* The front hand moves as the set grows, so the first victims have time to be reused. */
	advance_front_hand(set);
	join_arc(set->state, page, AHEAD);
}

static struct vmp_page *two_hand_victim(struct vmp_set *set)
{
	struct two_hand *hands = set->state;
	unsigned long left;

	for (left = set->count; left; left--) {
		struct vmp_page *page = advance_back_hand(set);

		if (page)
			return page;
	}
	advance_front_hand(set);
	return vmp_queue_first(&hands->arcs[BETWEEN]);
}

static unsigned long frames_short(const struct vmp_set *set)
{
	unsigned long threshold = set->capacity - set->capacity / FREE_SHARE;

	return set->count > threshold ? set->count - threshold : 0;
}

/*
 * A tick moves the hands by at most the distance between them. Any further, and the
 * back hand would take pages whose bits the same tick has just cleared.
 */
static void two_hand_tick(struct vmp_set *set)
{
	struct two_hand *hands = set->state;
	unsigned long wanted = set->capacity / FREE_SHARE;

	hands->steps_left = hand_spread(set);
	if (frames_short(set) < wanted)
		hands->steps_left = div64_ul((u64)hand_spread(set) * frames_short(set), wanted);
}

static struct vmp_page *two_hand_surplus(struct vmp_set *set)
{
	struct two_hand *hands = set->state;
	struct vmp_page *page = NULL;

	for (; !page && hands->steps_left && frames_short(set); hands->steps_left--)
		page = advance_back_hand(set);
	return page;
}

const struct vmp_policy vmp_two_hand = {
	.name		= "two-hand",
	.summary	=
		"a page that went unused between two hands, which speed up under pressure",
	.state_size	= sizeof(struct two_hand),
	.init		= two_hand_init,
	.insert		= two_hand_insert,
	.remove		= two_hand_remove,
	.victim		= two_hand_victim,
	.tick		= two_hand_tick,
	.surplus	= two_hand_surplus,
};
