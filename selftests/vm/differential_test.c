// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/*
 * Plays the same random calls on anonymous memory and on a private region under
 * `vmpolicy run`, whose limit keeps evicting it. Results, errno and contents must
 * agree. The region gets each call either raw or through the C library.
 *
 * The exceptions are those of the manual, and each is marked "Exception" below.
 */
#include "lib/patient_harness.h"
#include "lib/pages.h"
#include "lib/task.h"
#include "preloaded.h"

#define ROUNDS		8
#define CALLS		250
#define CHILD_CALLS	10
/* The arena spans a whole page table, since splitting a VMA there raises a notification. */
#define TABLE_PAGES	PAGE_WORDS
#define MARGIN		32
#define ARENA_PAGES	(TABLE_PAGES + 2 * MARGIN)
/* Most calls fall on this many pages at its start, so that they meet each other's work. */
#define BUSY_PAGES	(4 * MARGIN)
#define LONGEST		24

enum side { ORDINARY, POOLED, SIDES };

struct range {
	size_t first, count;
};

/* Far from where the kernel places mappings, so that nothing else takes the gaps. */
static struct page *const arenas[SIDES] = {
	(struct page *)TIB - MARGIN, (struct page *)(2 * TIB) - MARGIN,
};

static uint64_t seed, state;
static bool sealed[ARENA_PAGES], through_library, in_child;
static size_t version, calls_that_worked;
static char last_call[128];
static int device;

static size_t below(size_t bound)
{
	return random_below(&state, bound);
}

#define ANY_OF(...) ({								\
	static const int choices[] = { __VA_ARGS__ };				\
	choices[below(ARRAY_SIZE(choices))];					\
})

static struct range any_range(size_t longest)
{
	size_t count = 1 + below(longest);

	return (struct range){ below((below(8) ? BUSY_PAGES : ARENA_PAGES) - count), count };
}

static void name_call(const char *name, struct range range, long argument)
{
	snprintf(last_call, sizeof(last_call), "%s%s(page %zu, %zu pages, %#lx)",
		 through_library ? "" : "raw ", name, range.first, range.count, argument);
}

static void require(bool agree, const char *what, long ordinary, long pooled)
{
	if (!agree)
		die("VMPOLICY_FUZZ_SEED=%lu: after %s, %s is %ld, and %ld in the pool", seed,
		    last_call, what, ordinary, pooled);
}

static void compare_pages(struct range range)
{
	for (size_t i = range.first; i < range.first + range.count; i++) {
		struct page *ordinary = arenas[ORDINARY] + i, *pooled = arenas[POOLED] + i;
		int expected = signal_on_read(ordinary), got = signal_on_read(pooled);

		require(expected == got, "the signal of a read", expected, got);
		if (!expected && memcmp(ordinary, pooled, sizeof(*pooled)))
			require(false, "a page's tag", peek(ordinary), peek(pooled));
	}
}

/* A stale PTE would hide a lost page, so the pages are evicted between two looks. */
static void compare_for_good(struct range range)
{
	compare_pages(range);
	for (size_t i = range.first; i < range.first + range.count; i++)
		madvise(arenas[POOLED] + i, PAGE, MADV_PAGEOUT);
	compare_pages(range);
}

static void compare_everything(void)
{
	compare_for_good((struct range){ 0, ARENA_PAGES });
}

static bool has_sealed(struct range range)
{
	return memchr(sealed + range.first, true, range.count);
}

static void compare_errors(const int errors[SIDES])
{
	require(errors[ORDINARY] == errors[POOLED], "errno", errors[ORDINARY], errors[POOLED]);
	calls_that_worked += !errors[POOLED];
}

static bool uses_library(enum side side)
{
	return side == POOLED && through_library;
}

/* Makes a call on both sides. In its arguments, `side`, `start` and `bytes` are that side's. */
#define call_both(errors, range, function, ...) do {					\
	for (enum side side = 0; side < SIDES; side++) {				\
		struct page *start = arenas[side] + (range).first;			\
		size_t bytes = BYTES((range).count);					\
											\
		(errors)[side] = uses_library(side) ? error_of(function(__VA_ARGS__)) :	\
				 error_of(syscall(SYS_##function, __VA_ARGS__));	\
	}										\
} while (0)

static bool maps_device(enum side side)
{
	return side == POOLED && !through_library;
}

static void map_range(struct range range, int prot, int flags)
{
	int errors[SIDES];

	name_call("mmap", range, flags);
	call_both(errors, range, mmap, start, bytes, prot,
		  flags | MAP_PRIVATE | (maps_device(side) ? 0 : MAP_ANONYMOUS),
		  maps_device(side) ? device : -1, 0L);
	compare_errors(errors);
	if (!errors[POOLED])
		require(in_pool(arenas[POOLED] + range.first), "being in the pool", 0, 0);
}

static void play_mmap(struct range range)
{
	int prot = ANY_OF(READ_WRITE, READ_WRITE, READ_WRITE, PROT_READ, PROT_NONE);

	map_range(range, prot, ANY_OF(MAP_FIXED, MAP_FIXED, MAP_FIXED | MAP_NORESERVE,
				      MAP_FIXED | MAP_POPULATE, MAP_FIXED_NOREPLACE));
}

static void play_munmap(struct range range)
{
	int errors[SIDES];

	range.count = 1 + range.count / 4;
	name_call("munmap", range, 0);
	call_both(errors, range, munmap, start, bytes);
	compare_errors(errors);
}

static void play_mprotect(struct range range)
{
	int prot = ANY_OF(READ_WRITE, READ_WRITE, READ_WRITE, PROT_READ, PROT_NONE,
			  PROT_READ | PROT_EXEC), errors[SIDES];

	name_call("mprotect", range, prot);
	call_both(errors, range, mprotect, start, bytes, prot);
	compare_errors(errors);
}

static bool lies_in_one_mapping(enum side side, struct range range)
{
	return count_mappings(arenas[side] + range.first, BYTES(range.count)) == 1;
}

static void play_mremap(struct range range)
{
	int flags = ANY_OF(0, MREMAP_MAYMOVE | MREMAP_FIXED, MREMAP_MAYMOVE | MREMAP_FIXED,
			   MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP), errors[SIDES];
	struct range to = any_range(LONGEST);

	range.count = 1 + range.count / 2;
	if (below(2))
		to.count = range.count;
	if (!flags)
		to.first = range.first;
	/* Exception: which neighbours have merged, which depends on their past. */
	if (lies_in_one_mapping(ORDINARY, range) != lies_in_one_mapping(POOLED, range) ||
	    (through_library && !lies_in_one_mapping(POOLED, range)) ||
	    to.first + to.count > ARENA_PAGES)
		return;
	name_call("mremap", range, flags);
	call_both(errors, range, mremap, start, bytes, BYTES(to.count), flags,
		  arenas[side] + to.first);
	compare_errors(errors);
	compare_for_good(to);
}

static void advise_range(struct range range, int advice)
{
	int errors[SIDES];

	name_call("madvise", range, advice);
	call_both(errors, range, madvise, start, bytes, advice);
	/* Exception: there are no huge pages to collapse into. */
	if (advice == MADV_COLLAPSE)
		return;
	/* Exception: where anonymous memory refuses for two reasons, another may be named. */
	if (errors[ORDINARY] && errors[POOLED] && (advice == MADV_REMOVE || has_sealed(range)))
		return;
	compare_errors(errors);
}

static void play_madvise(struct range range)
{
	int advice = ANY_OF(MADV_DONTNEED, MADV_DONTNEED, MADV_DONTNEED, MADV_DONTNEED_LOCKED,
			    MADV_FREE, MADV_NORMAL, MADV_RANDOM, MADV_SEQUENTIAL, MADV_WILLNEED,
			    MADV_REMOVE, MADV_DONTFORK, MADV_DOFORK, MADV_MERGEABLE,
			    MADV_UNMERGEABLE, MADV_HUGEPAGE, MADV_NOHUGEPAGE, MADV_DONTDUMP,
			    MADV_DODUMP, MADV_WIPEONFORK, MADV_KEEPONFORK, MADV_COLD, MADV_PAGEOUT,
			    MADV_POPULATE_READ, MADV_POPULATE_WRITE, MADV_COLLAPSE,
			    MADV_GUARD_INSTALL, MADV_GUARD_REMOVE, MADV_GUARD_REMOVE, -1);

	/* Exception: the kernel does not pass these on to a module. */
	if (advice == MADV_FREE || advice == MADV_WIPEONFORK || advice == MADV_GUARD_INSTALL)
		through_library = true;
	/* Exception: nor does it refuse these on a sealed mapping of a file. */
	if ((advice == MADV_DONTFORK || advice == MADV_GUARD_INSTALL) && has_sealed(range))
		return;
	if (advice == MADV_GUARD_INSTALL)
		range.count = 1 + range.count / 8;
	advise_range(range, advice);
	/* Freed pages may keep their data or lose it, until this settles it. */
	if (advice == MADV_FREE)
		advise_range(range, MADV_DONTNEED);
}

static void play_mlock(struct range range)
{
	int flags = ANY_OF(0, MLOCK_ONFAULT), errors[SIDES];

	if (below(3)) {
		name_call("munlock", range, 0);
		call_both(errors, range, munlock, start, bytes);
	} else {
		range.count = 1 + range.count / 2;
		name_call("mlock2", range, flags);
		call_both(errors, range, mlock2, start, bytes, flags);
	}
	compare_errors(errors);
}

static void play_mseal(struct range range)
{
	int errors[SIDES];

	range.count = 1 + range.count / 8;
	if (below(2))
		play_mprotect(range);
	name_call("mseal", range, 0);
	for (enum side side = 0; side < SIDES; side++)
		errors[side] = error_of(syscall(SYS_mseal, arenas[side] + range.first,
						BYTES(range.count), 0L));
	compare_errors(errors);
	if (!errors[ORDINARY])
		memset(sealed + range.first, true, range.count);
}

static void play_write(struct range range)
{
	name_call("write", range, 0);
	for (size_t i = range.first; i < range.first + range.count; i++) {
		int expected = signal_on_write(arenas[ORDINARY] + i);
		int got = signal_on_write(arenas[POOLED] + i);

		require(expected == got, "the signal of a write", expected, got);
		version++;
		for (enum side side = 0; side < SIDES && !expected; side++)
			fill(arenas[side] + i, 1, MIXED(version) + i);
	}
}

/* Exception: a page that has not been written may read as soft-dirty too. */
static void play_clear_refs(struct range range)
{
	int kind = ANY_OF(1, 2, 3, 4, 4, 4);

	must(write_file("/proc/self/clear_refs", "%d", kind));
	play_write(range);
	name_call("clear_refs and a write", range, kind);
	compare_for_good(range);
	for (size_t i = range.first; i < range.first + range.count; i++)
		if (is_soft_dirty(arenas[ORDINARY] + i))
			require(is_soft_dirty(arenas[POOLED] + i), "the soft-dirty bit", 1, 0);
}

static void play_one(void);

/* Both processes go on writing, and the child compares what it was born with. */
static void play_fork(struct range range)
{
	pid_t child;

	if (in_child)
		return;
	child = child_fork();
	if (!child) {
		in_child = true;
		name_call("fork", range, 0);
		compare_pages((struct range){ 0, BUSY_PAGES });
		for (int i = 0; i < CHILD_CALLS; i++)
			play_one();
		_exit(0);
	}
	play_write(range);
	if (child_wait(child))
		die("a child's memory differs");
}

static void play_one(void)
{
	static void (*const calls[])(struct range) = {
		play_write, play_write, play_write, play_write, play_write, play_write, play_write,
		play_madvise, play_madvise, play_madvise, play_madvise, play_madvise, play_madvise,
		play_madvise, play_madvise, play_mremap, play_mremap, play_mremap, play_mremap,
		play_mmap, play_mmap, play_mmap, play_mprotect, play_mprotect, play_mprotect,
		play_munmap, play_mlock, play_mlock, play_clear_refs,
	};
	struct range range = any_range(LONGEST);

	through_library = below(2);
	if (!below(40))
		(below(2) ? play_fork : play_mseal)(range);
	else
		calls[below(ARRAY_SIZE(calls))](range);
	/* Looking brings pages in, so some are left as the call has left them. */
	if (below(2))
		compare_for_good(range);
}

/* Sealed mappings stay for good, so each round has a process of its own. */
static void play_round(void)
{
	const struct range whole = { 0, ARENA_PAGES };

	state = seed;
	map_range(whole, READ_WRITE, MAP_FIXED_NOREPLACE);
	play_write(whole);
	for (int i = 0; i < CALLS; i++)
		play_one();

	for (size_t i = 0; i < ARENA_PAGES; i++)
		for (enum side side = 0; side < SIDES; side++)
			mprotect(arenas[side] + i, PAGE, PROT_READ);
	name_call("the last call", whole, 0);
	compare_everything();
	if (calls_that_worked < CALLS / 8 || !stats_at(malloc(1)).faults_major)
		die("only %zu calls worked, or nothing was evicted", calls_that_worked);
}

TEST(random_calls_agree_with_anonymous_memory)
{
	size_t rounds = number_from_environment("VMPOLICY_FUZZ_ROUNDS", scaled(ROUNDS));

	device = atoi(getenv("VMPOLICY_RUN"));
	seed = number_from_environment("VMPOLICY_FUZZ_SEED", 1);
	for (; rounds--; seed++) {
		pid_t child = child_fork();

		if (!child) {
			play_round();
			_exit(0);
		}
		ASSERT_EQ(0, child_wait(child));
	}
}

int main(int argc, char **argv)
{
	become_preloaded(argv);
	return test_harness_run(argc, argv);
}
