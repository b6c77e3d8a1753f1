/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stress test. Actors are threads, a few to a process. Each has two arenas,
 * one private and one shared, and a model of what is mapped where and what each
 * page holds. It applies random operations to both and compares as it reads.
 */
#ifndef SELFTESTS_STRESS_H
#define SELFTESTS_STRESS_H

#include "region.h"
#include "task.h"

#define STRESS_PROCESSES	3
#define STRESS_THREADS		2
#define STRESS_ACTORS		(STRESS_PROCESSES * STRESS_THREADS)
#define ARENA_PAGES		192
#define LONGEST_RANGE		24
#define COMMON_PAGES		32
#define MOST_OPERATIONS		32

/* What all processes share, in ordinary memory. */
struct stress {
	int shared_fd;
	int disk;
	atomic_bool stop, failed;
	atomic_ulong progress[STRESS_ACTORS];
	atomic_ulong performed[MOST_OPERATIONS];
};

struct slot {
	uint32_t piece;		/* equal within one VMA of the kernel's; 0 if unmapped */
	uint32_t offset;	/* shared: which page of the actor's slice it shows */
};

struct arena {
	struct page *base;
	int kind, fd;
	size_t slice;		/* shared: where the actor's own offsets begin */
	uint32_t pieces;
	struct slot slots[ARENA_PAGES];
	uint64_t tags[ARENA_PAGES];	/* shared: by offset; private: by slot */
};

struct range {
	struct arena *arena;
	struct page *pages;
	size_t first, count;
};

struct actor {
	struct stress *stress;
	int number;
	int depth;		/* forks away from its thread; such a child keeps to itself */
	uint64_t random;
	uint32_t version;
	uint32_t tried;		/* a bit for each operation that it has performed */
	pid_t child;
	struct arena private, shared;
	struct page *window;	/* its whole slice, which is never unmapped */
	/* Pages where every actor, or every thread of its process, counts in its own word. */
	struct page *common[2];
	uint64_t counts[2][COMMON_PAGES];
};

/* stress_arena.c: the model */
void arena_init(struct arena *arena, struct page *base, int kind, int fd, size_t slice);
struct range arena_range(struct arena *arena, size_t first, size_t count);
/* The pages from `first` on that lie in its piece, at most `most`; none if it is unmapped. */
struct range arena_piece(struct arena *arena, size_t first, size_t most);
/* The same for any mapped pages. */
struct range arena_run(struct arena *arena, size_t first, size_t most);
uint64_t *range_tag(struct range range, size_t page);
void range_check(struct range range);
void arena_check(struct arena *arena);
/* Records that the kernel has made a VMA of it. */
void range_split_off(struct range range);
void range_map(struct range range, size_t offset);
void range_unmap(struct range range);
void range_move(struct range from, struct range to, bool keep_source);
void range_grow(struct range range, size_t more);

/* stress_operations.c */
struct operation {
	const char *name;
	unsigned int weight;
	bool (*perform)(struct actor *actor);	/* false if the chosen range does not suit */
};

/* Ends in one without a name. */
extern const struct operation stress_operations[];

/* stress_actor.c */
void actor_step(struct actor *actor);
void actor_reap_child(struct actor *actor);
void stress_process(struct stress *stress, int number, uint64_t seed) __attribute__((noreturn));

/* stress_meddler.c: one random change to the module or a region, or a look at its files */
void stress_meddle(struct stress *stress, uint64_t *random);

#endif /* SELFTESTS_STRESS_H */
