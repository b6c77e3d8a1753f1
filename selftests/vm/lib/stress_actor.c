// SPDX-License-Identifier: GPL-2.0
/* A process of the stress test, and the life of its actors. */
#include <string.h>

#include "stress.h"

/* Far below where mmap() places things, so that nothing else takes an arena's holes. */
#define ARENAS		((struct page *)(32 * TIB))
/* Not a multiple of a page table's span: arenas lie differently across those. */
#define ARENA_SPACING	4000
#define UNTRIED_WEIGHT	20

static struct stress *current_stress;
static __thread const char *current_operation = "setting up";

/* The parent that would have seen this process die may have been killed itself. */
static void report_failure(int number, siginfo_t *info, void *context)
{
	(void)context;
	note("process %d got SIG%s at %p in the operation '%s'", getpid(), sigabbrev_np(number),
	     number == SIGABRT ? NULL : info->si_addr, current_operation);
	current_stress->failed = true;
	_exit(1);
}

/* Rare operations are common at first, since a slow kernel takes too few steps to meet them. */
static size_t weight_of(const struct actor *actor, size_t operation)
{
	if (actor->depth || actor->tried & 1U << operation)
		return stress_operations[operation].weight;
	return UNTRIED_WEIGHT;
}

void actor_step(struct actor *actor)
{
	size_t total = 0, choice, i;

	for (i = 0; stress_operations[i].name; i++)
		total += weight_of(actor, i);
	choice = random_below(&actor->random, total);
	for (i = 0; choice >= weight_of(actor, i); i++)
		choice -= weight_of(actor, i);
	current_operation = stress_operations[i].name;
	if (stress_operations[i].perform(actor)) {
		actor->tried |= 1U << i;
		actor->stress->performed[i]++;
	}
	actor->stress->progress[actor->number]++;
}

void actor_reap_child(struct actor *actor)
{
	int status = actor->child ? child_wait(actor->child) : 0;

	if (status && status != -SIGKILL)
		die("the child %d ended with %d", actor->child, status);
	actor->child = 0;
}

/* The slice and the shared counts still hold what a killed predecessor left. */
static void take_over(struct actor *actor, int private_fd)
{
	size_t slice = COMMON_PAGES + actor->number * ARENA_PAGES;
	struct page *base = ARENAS + 2 * actor->number * ARENA_SPACING;
	int shared_fd = actor->stress->shared_fd;

	actor->window = map_at(NULL, shared_fd, slice, ARENA_PAGES, MAP_SHARED);
	advise(shared_fd, actor->window, ARENA_PAGES, UNPIN);
	advise(shared_fd, actor->window, ARENA_PAGES, DISCARD);
	for (size_t i = 0; i < COMMON_PAGES; i++)
		actor->common[1][i].word[actor->number] = 0;
	arena_init(&actor->private, base, MAP_PRIVATE, private_fd, 0);
	arena_init(&actor->shared, base + ARENA_SPACING, MAP_SHARED, shared_fd, slice);
}

static void *act(void *argument)
{
	struct actor *actor = argument;

	while (!actor->stress->stop)
		actor_step(actor);
	current_operation = "checking at the end";
	arena_check(&actor->private);
	arena_check(&actor->shared);
	actor_reap_child(actor);
	return NULL;
}

void stress_process(struct stress *stress, int number, uint64_t seed)
{
	struct sigaction action = { .sa_sigaction = report_failure, .sa_flags = SA_SIGINFO };
	static struct actor actors[STRESS_THREADS];
	pthread_t threads[STRESS_THREADS];
	struct page *private, *shared;
	int fd;

	current_stress = stress;
	sigaction(SIGABRT, &action, NULL);
	sigaction(SIGBUS, &action, NULL);
	sigaction(SIGSEGV, &action, NULL);
	/* One process keeps its private pages in the shared region. */
	fd = number ? region_open() : stress->shared_fd;
	private = map(fd, COMMON_PAGES, MAP_PRIVATE);
	shared = map(stress->shared_fd, COMMON_PAGES, MAP_SHARED);
	for (int i = 0; i < STRESS_THREADS; i++) {
		actors[i] = (struct actor){
			.stress = stress,
			.number = number * STRESS_THREADS + i,
			.random = random_next(&seed),
			.common = { private, shared },
		};
		take_over(&actors[i], fd);
		threads[i] = thread_start(act, &actors[i]);
	}
	for (int i = 0; i < STRESS_THREADS; i++)
		thread_join(threads[i]);
	_exit(0);
}
