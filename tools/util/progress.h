/* SPDX-License-Identifier: GPL-2.0 */
/* A progress bar on standard error, if that is a terminal and the work proves long. */
#ifndef UTIL_PROGRESS_H
#define UTIL_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
	double total;
	uint64_t started_ns, next_ns;
	bool on_terminal, drawn;
};

void progress_start(struct progress *progress, double total);
void progress_update(struct progress *progress, double done);
/* Erases the bar. */
void progress_end(struct progress *progress);

#endif /* UTIL_PROGRESS_H */
