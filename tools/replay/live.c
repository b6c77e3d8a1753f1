// SPDX-License-Identifier: GPL-2.0
/* Plays a trace on the real MMU, with one load or one store for each reference. */
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "replay/live.h"
#include "util/override.h"

#define PROGRESS_INTERVAL	4096

struct player {
	const struct trace *trace;
	volatile uint32_t *memory;
	uint32_t *expected;	/* by page: the position of its last write, from 1 */
	struct progress *progress;
	double done;
};

static sigjmp_buf refused;

static void on_sigbus(int number)
{
	siglongjmp(refused, number);
}

static int play_trace(const struct player *player)
{
	const size_t words_per_page = vmpolicy_page_size() / sizeof(*player->memory);
	const struct trace *trace = player->trace;
	char name[TRACE_NAME_SIZE];

	for (size_t i = 0; i < trace->count; i++) {
		uint32_t page = trace_ref_page(trace->refs[i]);
		volatile uint32_t *word = &player->memory[page * words_per_page];

		if (override_interrupted)
			return EXIT_FAILURE;
		if (trace_ref_is_write(trace->refs[i])) {
			player->expected[page] = i + 1;
			*word = i + 1;
		} else if (*word != player->expected[page]) {
			return cli_error("page %s holds wrong data at reference %zu; %s",
					 trace_page_name(trace, page, name), i + 1,
					 "this is a bug in the module");
		}
		if (i % PROGRESS_INTERVAL == 0)
			progress_update(player->progress, player->done + (double)i / trace->count);
	}
	return EXIT_SUCCESS;
}

/* SIGBUS must not end the program while the module's parameters are changed. */
static int play_guarded(const struct player *player)
{
	struct sigaction action = { .sa_handler = on_sigbus }, former;
	int status;

	sigaction(SIGBUS, &action, &former);
	if (sigsetjmp(refused, true))
		status = cli_error("the module refused a page; %s",
				   "'dmesg | tail' names the limit to raise");
	else
		status = play_trace(player);
	sigaction(SIGBUS, &former, NULL);
	return status;
}

static int play_in_region(struct player *player, int fd)
{
	size_t size = player->trace->pages * vmpolicy_page_size();
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	int status;

	if (memory == MAP_FAILED)
		return cli_error("cannot map %u pages: %m", player->trace->pages);
	player->memory = memory;
	player->expected = calloc(player->trace->pages, sizeof(*player->expected));
	status = player->expected ? play_guarded(player) : cli_error("out of memory");
	free(player->expected);
	munmap(memory, size);
	return status;
}

int replay_live(const struct trace *trace, const char *policy, struct vmpolicy_stats *stats,
		struct progress *progress, double done)
{
	struct player player = { .trace = trace, .progress = progress, .done = done };
	struct vmpolicy_settings settings = { .mask = VMPOLICY_SET_POLICY };
	int fd = vmpolicy_open(), status;

	if (fd < 0)
		return cli_library_error();
	snprintf(settings.policy, sizeof(settings.policy), "%s", policy);
	status = vmpolicy_set_settings(fd, &settings) ? cli_library_error() :
		 play_in_region(&player, fd);
	if (!status && vmpolicy_get_stats(fd, VMPOLICY_REGION_SELF, stats))
		status = cli_library_error();
	close(fd);
	return status;
}
