// SPDX-License-Identifier: GPL-2.0
/* What an actor does at one step. */
#include <fcntl.h>
#include <sys/uio.h>

#include "stress.h"

#define MOST_HELD	4
#define DEEPEST_FORK	2

static size_t below(struct actor *actor, size_t bound)
{
	return random_below(&actor->random, bound);
}

static struct arena *any_arena(struct actor *actor)
{
	return below(actor, 2) && !actor->depth ? &actor->shared : &actor->private;
}

static struct range any_range(struct actor *actor, struct arena *arena, size_t count)
{
	return arena_range(arena, below(actor, ARENA_PAGES - count + 1), count);
}

static struct range any_piece(struct actor *actor, size_t most)
{
	struct range range = any_range(actor, any_arena(actor), 1 + below(actor, most));

	return arena_piece(range.arena, range.first, range.count);
}

static struct range any_run(struct actor *actor)
{
	struct range range = any_range(actor, any_arena(actor), 1 + below(actor, LONGEST_RANGE));

	return arena_run(range.arena, range.first, range.count);
}

/* A tag says who wrote the page, and when. */
static void rewrite(struct actor *actor, struct range range)
{
	for (size_t i = 0; i < range.count; i++) {
		*range_tag(range, i) = MIXED(actor->number << 24 | actor->depth << 20) +
				       ++actor->version;
		fill(range.pages + i, 1, *range_tag(range, i));
	}
}

static bool read_pages(struct actor *actor)
{
	struct range range = any_run(actor);

	range_check(range);
	return range.count;
}

static bool write_pages(struct actor *actor)
{
	struct range range = any_run(actor);

	if (below(actor, 2))
		range_check(range);
	rewrite(actor, range);
	return range.count;
}

static void flip_word(struct range range, size_t word)
{
	for (size_t i = 0; i < range.count; i++)
		range.pages[i].word[word] ^= 0x0123456789abcdef;
}

/* The change is small enough for a patch, and is undone once it has been through the store. */
static bool patch_pages(struct actor *actor)
{
	size_t word = below(actor, PAGE_WORDS);
	struct range range = any_run(actor);

	if (!range.count)
		return false;
	flip_word(range, word);
	must(vmpolicy_advise(range.arena->fd, range.pages, BYTES(range.count),
			     VMPOLICY_ADVISE_PAGEOUT));
	flip_word(range, word);
	return true;
}

static bool count_in_common(struct actor *actor)
{
	size_t shared = below(actor, 2) && !actor->depth, first = below(actor, COMMON_PAGES - 4);

	for (size_t i = first; i < first + 4; i++) {
		volatile uint64_t *word = &actor->common[shared][i].word[actor->number];

		if (*word != actor->counts[shared][i])
			die("common page %zu has %lu, not %lu", i, *word, actor->counts[shared][i]);
		*word = ++actor->counts[shared][i];
	}
	return true;
}

static bool map_pages(struct actor *actor)
{
	struct range range = any_range(actor, any_arena(actor), 1 + below(actor, LONGEST_RANGE));

	range_map(range, below(actor, ARENA_PAGES - range.count + 1));
	rewrite(actor, arena_range(range.arena, range.first, below(actor, range.count + 1)));
	return true;
}

static bool unmap_pages(struct actor *actor)
{
	range_unmap(any_range(actor, any_arena(actor), 1 + below(actor, LONGEST_RANGE / 2)));
	return true;
}

/* A shared mapping that grows must stay in the actor's slice. */
static bool may_span(struct range range, size_t count)
{
	return range.arena->kind == MAP_PRIVATE ||
	       range.arena->slots[range.first].offset + count <= ARENA_PAGES;
}

static bool move_pages(struct actor *actor)
{
	struct range from = any_piece(actor, LONGEST_RANGE), to;
	bool keep_source = !below(actor, 4);

	if (!from.count)
		return false;
	to = any_range(actor, from.arena,
		       keep_source ? from.count : 1 + below(actor, 2 * from.count));
	if (!may_span(from, to.count) ||
	    (to.first < from.first + from.count && from.first < to.first + to.count))
		return false;
	range_move(from, to, keep_source);
	range_check(to);
	return true;
}

static bool grow_pages(struct actor *actor)
{
	struct range range = any_piece(actor, ARENA_PAGES);
	size_t end = range.first + range.count, more = 0;

	while (end + more < ARENA_PAGES && !range.arena->slots[end + more].piece &&
	       may_span(range, range.count + more + 1))
		more++;
	if (!range.count || !more)
		return false;
	range_grow(range, more);
	range_check(arena_range(range.arena, end, more));
	return true;
}

static bool protect_pages(struct actor *actor)
{
	struct range range = any_piece(actor, LONGEST_RANGE);
	int protection = below(actor, 2) ? PROT_READ : PROT_NONE;

	if (!range.count)
		return false;
	must(mprotect(range.pages, BYTES(range.count), protection));
	if (protection)
		range_check(range);
	if (below(actor, 2))
		advise(range.arena->fd, range.pages, range.count, PAGEOUT);
	must(mprotect(range.pages, BYTES(range.count), READ_WRITE));
	range_split_off(range);
	return true;
}

static bool advise_pages(struct actor *actor)
{
	enum vmpolicy_advice advice = below(actor, VMPOLICY_ADVISE_DISCARD + 1);
	struct range range = any_run(actor);

	if (!range.count)
		return false;
	must(vmpolicy_advise(range.arena->fd, range.pages, BYTES(range.count), advice));
	for (size_t i = 0; i < range.count && advice == VMPOLICY_ADVISE_DISCARD; i++)
		*range_tag(range, i) = ZEROES;
	if (below(actor, 4))
		return true;
	must(madvise(range.pages, BYTES(range.count), MADV_DONTNEED));
	for (size_t i = 0; i < range.count && range.arena->kind == MAP_PRIVATE; i++)
		*range_tag(range, i) = ZEROES;
	return true;
}

static void require_frames(struct range range, const char *reason)
{
	advise(range.arena->fd, range.pages, range.count, PAGEOUT);
	if (count_in_state(range.arena->fd, range.pages, range.count, VMPOLICY_PAGE_STORED))
		die("a page that is %s was evicted", reason);
}

/* Each actor leaves one pin behind, for its other operations to meet. */
static bool pin_pages(struct actor *actor)
{
	struct range range = any_piece(actor, MOST_HELD);
	int fd = range.arena->fd, error;

	if (!range.count)
		return false;
	if (!actor->depth)
		advise(fd, actor->window, ARENA_PAGES, UNPIN);
	for (size_t i = 0; i < ARENA_PAGES; i++) {
		struct range run = arena_run(&actor->private, i, ARENA_PAGES);

		if (run.count)
			advise(fd, run.pages, run.count, UNPIN);
		i += run.count;
	}
	error = try_advice(fd, range.pages, range.count, PIN);
	if (error && error != ENOMEM)
		die("cannot pin: %m");
	if (!error)
		require_frames(range, "pinned");
	return !error;
}

static bool lock_pages(struct actor *actor)
{
	struct range range = any_piece(actor, MOST_HELD);

	if (!range.count)
		return false;
	must(mlock(range.pages, BYTES(range.count)));
	rewrite(actor, range);
	require_frames(range, "locked");
	must(munlock(range.pages, BYTES(range.count)));
	range_split_off(range);
	return true;
}

static bool splice_page(struct actor *actor)
{
	struct range range = any_piece(actor, 1);
	struct page copy;
	int ends[2];

	if (!range.count)
		return false;
	must(pipe(ends));
	must(vmsplice(ends[1], &(struct iovec){ range.pages, BYTES(1) }, 1, 0));
	/* A private page may be in a relative's frame, and its own slot then says "stored". */
	if (range.arena->kind == MAP_SHARED)
		require_frames(range, "in a pipe");
	must(read(ends[0], &copy, sizeof(copy)));
	if (!holds(&copy, 1, *range_tag(range, 0)))
		die("wrong data in a pipe");
	close(ends[0]);
	close(ends[1]);
	return true;
}

static bool copy_through_disk(struct actor *actor)
{
	struct range from = any_piece(actor, 2 * MOST_HELD), to = any_piece(actor, 2 * MOST_HELD);
	size_t count = from.count < to.count ? from.count : to.count;
	off_t place = BYTES(actor->number * LONGEST_RANGE);
	ssize_t bytes = BYTES(count);
	uint64_t tags[2 * MOST_HELD];

	if (!count || actor->depth)
		return false;
	if (pwrite(actor->stress->disk, from.pages, bytes, place) != bytes ||
	    pread(actor->stress->disk, to.pages, bytes, place) != bytes)
		die("direct I/O failed or fell short: %m");
	for (size_t i = 0; i < count; i++)
		tags[i] = *range_tag(from, i);
	for (size_t i = 0; i < count; i++)
		*range_tag(to, i) = tags[i];
	return true;
}

/* The child gets the model along with the pages, and both sides go on with their own. */
static bool fork_child(struct actor *actor)
{
	uint64_t seed = random_next(&actor->random);

	if (actor->depth == DEEPEST_FORK)
		return false;
	actor_reap_child(actor);
	actor->child = child_fork();
	if (actor->child)
		return true;
	actor->depth++;
	actor->random = seed;
	for (size_t steps = below(actor, 24); steps; steps--)
		actor_step(actor);
	arena_check(&actor->private);
	actor_reap_child(actor);
	_exit(0);
}

static bool kill_child(struct actor *actor)
{
	return actor->child && !kill(actor->child, SIGKILL);
}

const struct operation stress_operations[] = {
	{ "read", 20, read_pages },
	{ "write", 20, write_pages },
	{ "patch", 8, patch_pages },
	{ "count", 10, count_in_common },
	{ "map", 6, map_pages },
	{ "unmap", 3, unmap_pages },
	{ "move", 6, move_pages },
	{ "grow", 4, grow_pages },
	{ "protect", 3, protect_pages },
	{ "advise", 10, advise_pages },
	{ "pin", 3, pin_pages },
	{ "lock", 2, lock_pages },
	{ "splice", 2, splice_page },
	{ "direct", 5, copy_through_disk },
	{ "fork", 2, fork_child },
	{ "kill", 1, kill_child },
	{}
};
