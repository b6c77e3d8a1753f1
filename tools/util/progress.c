// SPDX-License-Identifier: GPL-2.0
/* Draws the progress bar. */
#include <stdio.h>
#include <unistd.h>

#include "util/progress.h"
#include "util/units.h"

#define QUIET_NS	500000000
#define REDRAW_NS	100000000
#define BAR		"##############################"
#define BAR_WIDTH	((int)sizeof(BAR) - 1)
#define LINE_WIDTH	(BAR_WIDTH + 24)

void progress_start(struct progress *progress, double total)
{
	uint64_t now = monotonic_ns();

	*progress = (struct progress){
		.total = total,
		.started_ns = now,
		.next_ns = now + QUIET_NS,
		.on_terminal = isatty(STDERR_FILENO),
	};
}

void progress_update(struct progress *progress, double done)
{
	double share = done / progress->total;
	uint64_t now;

	if (!progress->on_terminal || share <= 0)
		return;
	now = monotonic_ns();
	if (now < progress->next_ns)
		return;
	progress->next_ns = now + REDRAW_NS;
	progress->drawn = true;
	fprintf(stderr, "\r[%-*.*s] %3.0f%% %6.0f s left", BAR_WIDTH, (int)(share * BAR_WIDTH), BAR,
		100 * share, (now - progress->started_ns) / 1e9 * (1 - share) / share);
}

void progress_end(struct progress *progress)
{
	if (progress->drawn)
		fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
	progress->drawn = false;
}
