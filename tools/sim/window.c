// SPDX-License-Identifier: GPL-2.0
/* Computes Denning's working set exactly, over time and over the size of the window. */
#include <errno.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "sim/window.h"

int sim_window_init(struct sim_window *window, const struct trace *trace, size_t tau)
{
	*window = (struct sim_window){ .trace = trace, .tau = tau };
	window->uses = calloc(trace->pages, sizeof(*window->uses));
	return window->uses ? 0 : -ENOMEM;
}

void sim_window_free(struct sim_window *window)
{
	free(window->uses);
}

size_t sim_window_advance(struct sim_window *window, size_t position)
{
	const uint32_t *refs = window->trace->refs;
	size_t at;

	for (at = window->position; at < position; at++) {
		if (!window->uses[trace_ref_page(refs[at])]++)
			window->pages++;
		if (at >= window->tau && !--window->uses[trace_ref_page(refs[at - window->tau])])
			window->pages--;
	}
	window->position = at;
	return window->pages;
}

int sim_working_set(const struct trace *trace, size_t tau, size_t interval,
		    void (*report)(size_t position, size_t pages, void *context), void *context)
{
	struct sim_window window;
	size_t position = 0;

	if (!tau || !interval)
		return -EINVAL;
	if (sim_window_init(&window, trace, tau))
		return -ENOMEM;
	while (position < trace->count) {
		position += min(interval, trace->count - position);
		report(position, sim_window_advance(&window, position), context);
	}
	sim_window_free(&window);
	return 0;
}

/* This sums the gaps between uses of a page that are longer than one tau, up to the next tau. */
struct gaps {
	uint64_t reuses;	/* those that end in a use, and not with the trace */
	uint64_t count;
	uint64_t length;
};

static struct gaps *count_gap(struct gaps *gaps, const struct sim_tau_point *points, size_t count,
			      size_t length)
{
	size_t low = 0, high = count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (points[middle].tau < length)
			low = middle + 1;
		else
			high = middle;
	}
	gaps[low].count++;
	gaps[low].length += length;
	return &gaps[low];
}

/* A use keeps its page for tau references or until the next use, which faults if it is later. */
static void sum_gaps(const struct trace *trace, const struct gaps *gaps,
		     struct sim_tau_point *points, size_t count)
{
	uint64_t faults = trace->count, longer = trace->count, covered = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		faults -= gaps[i].reuses;
		longer -= gaps[i].count;
		covered += gaps[i].length;
		points[i].faults = faults;
		points[i].mean_pages = (double)(covered + longer * points[i].tau) / trace->count;
	}
}

int sim_tau_curve(const struct trace *trace, struct sim_tau_point *points, size_t count)
{
	struct gaps *gaps;
	uint32_t *last;		/* position + 1 */
	size_t i;

	for (i = 0; i < count; i++)
		if (points[i].tau <= (i ? points[i - 1].tau : 0))
			return -EINVAL;

	gaps = calloc(count + 1, sizeof(*gaps));
	last = calloc(trace->pages, sizeof(*last));
	if (!gaps || !last) {
		free(gaps);
		free(last);
		return -ENOMEM;
	}

	for (i = 0; i < trace->count; i++) {
		uint32_t page = trace_ref_page(trace->refs[i]);

		if (last[page])
			count_gap(gaps, points, count, i + 1 - last[page])->reuses++;
		last[page] = i + 1;
	}
	for (i = 0; i < trace->pages; i++)
		if (last[i])
			count_gap(gaps, points, count, trace->count + 1 - last[i]);

	sum_gaps(trace, gaps, points, count);
	free(gaps);
	free(last);
	return 0;
}
