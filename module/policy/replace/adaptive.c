// SPDX-License-Identifier: GPL-2.0
/*
 * Adaptive: recency, with a share of the frames reserved for hot pages.
 *
 * Recency fails on a scan or a loop, because each new page pushes out one that
 * would have been used sooner. LIRS cures that by making a page earn its place:
 * it becomes hot only if the gap between two of its uses is shorter than some
 * hot page has been idle, and until then passes through a few cold frames. But
 * when the working set moves, every page must then fault twice. Neither choice
 * is right for long, so the number of cold frames follows the evidence.
 *
 * Time is counted in faults. Every page is stamped when its reference bit is
 * found set, so it has certainly been idle from its stamp until its bit is set
 * again. An evicted page keeps its stamp in its shadow. There are three lists,
 * each in order of stamps:
 *
 *   fresh  Just faulted in. The bit is cleared when a page moves on, so the
 *          faulting access and the burst that follows it do not count as reuse.
 *   cold   Has not outranked a hot page.
 *   hot    Has, or came in while there was room.
 *
 * The victim is the first cold page. The frames that are not cold are the hot
 * target, and hot pages in excess of it compete with the cold page by stamp. So
 * with a target of zero this approximates LRU, and with the largest one LIRS. It
 * starts with the largest, because a loop's first lap gives no warning. Then:
 *
 *   - A cold page is reused while a hot page has been idle for longer. Recency
 *     chose better: more cold frames, the more so if that cost a fault. While
 *     frames are still free nothing is cold, so any page's first reuse counts.
 *   - A hot page comes back soon after it was evicted, or is used after more
 *     faults than there are frames. Protecting it was right: fewer cold frames.
 *   - A cold page comes back, but every hot page was used in between, as in a
 *     loop. Recency would not have kept it either: fewer again. A page that was
 *     reused before it was evicted does not count, since recency did serve it.
 *
 * The weights favour recency, whose failures cost no more than CLOCK's do.
 *
 * A sweep that turns back would mislead these rules. Its first refaults outrank
 * the hot pages, and would push them out just before it reaches them. Its later
 * ones look like a loop, and would undo recency just before the next turn needs
 * it. So during a reversal no refault outranks a hot page or changes the number
 * of cold frames. Each earns credit, which buys cold frames once the reversal
 * has ended. What is left over keeps them through a few laps of a loop.
 *
 * Stamps are late by however long a set bit goes unseen. Each fault therefore
 * tests a few pages ahead of need, and ticks report the rest, but nothing
 * depends on ticks arriving. Where the stamps cannot tell, the hot page wins.
 */
#include <linux/minmax.h>

#include "policy/replace/parts/queue.h"
#include "policy/replace/parts/reversal.h"
#include "policy/replace/parts/set_size.h"
#include "policy/replace/table.h"

/* Each event changes the number of cold frames by this many halves of a frame. */
#define ON_COLD_REFAULT		3
#define ON_COLD_HIT		1
#define ON_HOT_REFAULT		(-2)
#define ON_DISTANT_HOT_HIT	(-1)
#define ON_LOOP_REFAULT		(-1)
#define ON_REVERSED_REFAULT	4

/* The credit from reversals is limited to this many halves for each frame. */
#define MAX_CREDIT_PER_FRAME	4

/* At least 1/64 of the frames are cold, and at least the six that one instruction can need. */
#define MIN_COLD_SHARE		64
#define MIN_COLD		6UL
/* The fresh list is a quarter as long as the number of cold frames. */
#define FRESH_SHARE		4
/* Each fault tests this many pages of a list ahead of need. */
#define SWEEP_TESTS		2
/* A search for an idle hot page gives up after this many tests. */
#define OUTRANK_TESTS		2

/* A shadow is a stamp and these bits. A shadow that happens to be zero only loses its history. */
#define SHADOW_HOT		0x80000000U
#define SHADOW_REUSED		0x40000000U
#define STAMP_MASK		0x3fffffffU

/* These flags are kept in page->queue. The page's stamp is in page->value. */
#define COLD			0
#define HOT			1
#define FRESH			2
#define UNTRIED			4	/* hot, and not yet seen in use since it was fresh */
#define REUSED			8	/* cold, although seen in use since it was fresh */

struct stamped_list {
	struct vmp_queue queue;
	struct list_head *sweep;	/* the next page to test ahead of need */
	u32 sweep_began;		/* the clock when the sweep last left the head */
};

struct adaptive {
	struct stamped_list cold, hot, fresh;
	unsigned long hot_count;	/* fresh ones included */
	long cold_halves;		/* the number of cold frames, doubled */
	long credit;			/* halves that reversals have earned and not yet spent */
	u32 clock;			/* counts inserts */
	u32 hot_victim_stamp;		/* the stamp of the last hot victim */
	struct vmp_set_size size;
	struct vmp_reversal reversal;
};

static u32 idle_time(const struct adaptive *state, u32 stamp)
{
	return (state->clock - stamp) & STAMP_MASK;
}

static unsigned long min_cold(const struct adaptive *state)
{
	return max(state->size.pages / MIN_COLD_SHARE, MIN_COLD);
}

static unsigned long cold_frames(const struct adaptive *state)
{
	return max_t(unsigned long, state->cold_halves / 2, min_cold(state));
}

static unsigned long fresh_frames(const struct adaptive *state)
{
	return cold_frames(state) / FRESH_SHARE;
}

static unsigned long hot_target(const struct adaptive *state)
{
	return state->size.pages - min(state->size.pages, cold_frames(state));
}

static void adjust_cold_frames(struct adaptive *state, long halves)
{
	halves += max_t(long, state->cold_halves, min_cold(state) * 2);
	state->cold_halves = min_t(long, halves, state->size.pages * 2);
}

static bool is_hot(const struct vmp_page *page)
{
	return page->queue & HOT;
}

static struct stamped_list *list_of(struct adaptive *state, const struct vmp_page *page)
{
	if (page->queue & FRESH)
		return &state->fresh;
	return is_hot(page) ? &state->hot : &state->cold;
}

static struct vmp_page *oldest_page(struct stamped_list *list)
{
	return list->queue.count ? vmp_queue_first(&list->queue) : NULL;
}

static void add_page(struct adaptive *state, struct vmp_page *page, u8 queue)
{
	page->queue = queue;
	page->value = state->clock;
	vmp_queue_add(&list_of(state, page)->queue, page);
	state->hot_count += is_hot(page);
}

static void del_page(struct adaptive *state, struct vmp_page *page)
{
	struct stamped_list *list = list_of(state, page);

	if (list->sweep == &page->link)
		list->sweep = page->link.next;
	vmp_queue_del(&list->queue, page);
	state->hot_count -= is_hot(page);
}

static void restamp(struct adaptive *state, struct vmp_page *page, u8 queue)
{
	del_page(state, page);
	add_page(state, page, queue);
}

/* Has some hot page certainly been idle for longer than @gap? */
static bool outranks_hot(struct vmp_set *set, u32 gap)
{
	struct adaptive *state = set->state;

	for (unsigned int tests = 0; tests < OUTRANK_TESTS; tests++) {
		struct vmp_page *page = oldest_page(&state->hot);

		if (!page || idle_time(state, page->value) <= gap)
			break;
		if (!set->host->test_and_clear_referenced(set, page))
			return true;
		restamp(state, page, HOT);
	}
	return false;
}

/* Returns whether a hot or cold page was used. If so, restamps it and may make it hot. */
static bool test_and_restamp(struct vmp_set *set, struct vmp_page *page)
{
	struct adaptive *state = set->state;
	u32 gap = idle_time(state, page->value);
	u8 queue = page->queue & HOT;

	if (!set->host->test_and_clear_referenced(set, page))
		return false;
	if (queue == HOT) {
		if ((page->queue & UNTRIED) && !state->size.under_pressure)
			adjust_cold_frames(state, ON_COLD_HIT);
		else if (gap > state->size.pages)
			adjust_cold_frames(state, ON_DISTANT_HOT_HIT);
	} else if (outranks_hot(set, gap)) {
		adjust_cold_frames(state, ON_COLD_HIT);
		queue = HOT;
	} else {
		queue = COLD | REUSED;
	}
	restamp(state, page, queue);
	return true;
}

static void sweep_list(struct vmp_set *set, struct stamped_list *list)
{
	struct adaptive *state = set->state;

	for (unsigned int tests = 0; tests < SWEEP_TESTS && list->queue.count; tests++) {
		struct vmp_page *page = list_entry(list->sweep, struct vmp_page, link);

		/* Used pages go to the tail, so a lap ends at a page restamped since it began. */
		if (list->sweep == &list->queue.pages ||
		    idle_time(state, page->value) < idle_time(state, list->sweep_began)) {
			page = vmp_queue_first(&list->queue);
			list->sweep_began = state->clock;
		}
		list->sweep = page->link.next;
		test_and_restamp(set, page);
	}
}

/* Learns from a page that was evicted and is back. Returns whether it is to be hot. */
static bool note_refault(struct vmp_set *set, u32 shadow)
{
	struct adaptive *state = set->state;
	unsigned long size = state->size.pages;
	u32 away = idle_time(state, shadow);
	/* Its last use may have been as early as its fault, before its time as a fresh page. */
	bool outranks = outranks_hot(set, away + fresh_frames(state));

	if (shadow & SHADOW_HOT) {
		if (away < idle_time(state, state->hot_victim_stamp) + size / 2)
			adjust_cold_frames(state, ON_HOT_REFAULT);
	} else if (!outranks) {
		if (!(shadow & SHADOW_REUSED))
			adjust_cold_frames(state, ON_LOOP_REFAULT);
	} else if (away < size + size / 8) {
		/* LRU would still have held the page, if the free-page buffer is counted. */
		adjust_cold_frames(state, ON_COLD_REFAULT);
	}
	return outranks;
}

/* Learns from the order of faults. Returns whether this one may be part of a reversal. */
static bool note_order(struct adaptive *state, u32 shadow)
{
	long size = state->size.pages;
	u32 last_use = shadow ? state->clock - idle_time(state, shadow) : 0;

	vmp_reversal_on_fault(&state->reversal, state->clock, last_use, size);
	if (shadow && vmp_reversal_is_sure(&state->reversal)) {
		state->credit += ON_REVERSED_REFAULT;
		state->credit = min(state->credit, size * MAX_CREDIT_PER_FRAME);
	} else if (state->credit && !state->reversal.suspected) {
		long halves = clamp(size * 2 - state->cold_halves, 0L, state->credit);

		state->credit -= halves;
		adjust_cold_frames(state, halves);
	}
	return state->reversal.suspected;
}

static void adaptive_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct adaptive *state = set->state;
	bool reversing, hot;

	state->clock++;
	vmp_set_size_on_insert(&state->size, set);
	sweep_list(set, &state->hot);
	/* The search for victims soon tests all of a short cold list, so that needs no sweep. */
	if (cold_frames(state) > 2 * min_cold(state))
		sweep_list(set, &state->cold);

	reversing = note_order(state, history.shadow);
	hot = history.shadow && !reversing && note_refault(set, history.shadow);
	add_page(state, page, FRESH | (hot || state->hot_count < hot_target(state) ? HOT : COLD));

	/* One page leaves the fresh list for the new one, and a second if the list must shrink. */
	for (int left = 2; left && state->fresh.queue.count > fresh_frames(state); left--) {
		page = vmp_queue_first(&state->fresh.queue);
		set->host->test_and_clear_referenced(set, page);
		restamp(state, page, is_hot(page) ? HOT | UNTRIED : COLD);
	}
}

static u32 adaptive_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct adaptive *state = set->state;
	u32 stamp = page->value & STAMP_MASK;

	del_page(state, page);
	if (list_of(state, page) != &state->hot)
		return page->queue & REUSED ? stamp | SHADOW_REUSED : stamp;
	if (evicted)
		state->hot_victim_stamp = page->value;
	return stamp | SHADOW_HOT;
}

static struct vmp_page *next_candidate(struct adaptive *state)
{
	struct vmp_page *cold = oldest_page(&state->cold), *hot = oldest_page(&state->hot);

	if (!cold || !hot)
		return cold ? cold : hot;
	if (state->hot_count > hot_target(state) &&
	    idle_time(state, hot->value) > idle_time(state, cold->value))
		return hot;
	return cold;
}

static struct vmp_page *adaptive_victim(struct vmp_set *set)
{
	struct adaptive *state = set->state;

	vmp_set_size_on_victim(&state->size, set);
	if (state->fresh.queue.count == set->count)
		return vmp_queue_first(&state->fresh.queue);

	for (unsigned long left = set->count; left; left--) {
		struct vmp_page *page = next_candidate(state);

		if (!test_and_restamp(set, page))
			return page;
	}
	return next_candidate(state);
}

static void adaptive_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	if (referenced && !(page->queue & FRESH))
		test_and_restamp(set, page);
}

static void stamped_list_init(struct stamped_list *list)
{
	vmp_queue_init(&list->queue);
	list->sweep = &list->queue.pages;
}

static void adaptive_init(struct vmp_set *set)
{
	struct adaptive *state = set->state;

	stamped_list_init(&state->cold);
	stamped_list_init(&state->hot);
	stamped_list_init(&state->fresh);
}

const struct vmp_policy vmp_adaptive = {
	.name		= "adaptive",
	.summary	= "resists scans and loops, and turns to recency when that is winning",
	.state_size	= sizeof(struct adaptive),
	.init		= adaptive_init,
	.insert		= adaptive_insert,
	.remove		= adaptive_remove,
	.victim		= adaptive_victim,
	.sampled	= adaptive_sampled,
};
