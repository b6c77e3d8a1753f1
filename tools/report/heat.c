// SPDX-License-Identifier: GPL-2.0
/*
 * Draws the heat map of page age by address and time. An address space is mostly holes, so
 * only the bands that were ever touched get a row.
 */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "report/charts.h"
#include "report/heat.h"
#include "util/message.h"

#define MAX_ROWS	256
#define MAX_SHIFT	51
#define HEAT_COLUMNS	380
#define HEAT_HEIGHT	420
#define ADDRESS_TICKS	7

struct row {
	uint64_t space, number;
};

struct heat_map {
	const struct recording *recording;
	uint64_t region;
	unsigned int shift;	/* a row is 2^shift pages */
	size_t row_count;
	struct row rows[MAX_ROWS];
	double cells[MAX_ROWS][HEAT_COLUMNS];
	double youngest, oldest;	/* seconds */
};

const struct recorded_region *report_heat_region(const struct report *report)
{
	const struct recording *recording = &report->recording;

	for (size_t i = 0; i < recording->region_count; i++)
		for (size_t j = 0; j < recording->ages_count; j++)
			if (recording->ages[j].region == recording->regions[i].id &&
			    recording->ages[j].count)
				return &recording->regions[i];
	return NULL;
}

/* Returns the row of @band. If there is none, clears @found and returns where it belongs. */
static size_t find_row(const struct heat_map *map, const struct band *band, bool *found)
{
	uint64_t number = band->index >> map->shift;
	size_t at = 0;

	while (at < map->row_count &&
	       (map->rows[at].space < band->space ||
		(map->rows[at].space == band->space && map->rows[at].number < number)))
		at++;
	*found = at < map->row_count && map->rows[at].space == band->space &&
		 map->rows[at].number == number;
	return at;
}

static bool add_row(struct heat_map *map, const struct band *band)
{
	bool found;
	size_t at = find_row(map, band, &found);

	if (found || map->row_count == MAX_ROWS)
		return found;
	memmove(&map->rows[at + 1], &map->rows[at], (map->row_count++ - at) * sizeof(struct row));
	map->rows[at] = (struct row){ band->space, band->index >> map->shift };
	return true;
}

/* Returns false if rows of this size are too small for a band, or too many. */
static bool collect_rows(struct heat_map *map)
{
	map->row_count = 0;
	for (size_t i = 0; i < map->recording->ages_count; i++) {
		const struct recorded_ages *ages = &map->recording->ages[i];

		if (ages->region != map->region)
			continue;
		if (ages->band_pages > 1ULL << map->shift)
			return false;
		for (size_t j = 0; j < ages->count; j++)
			if (!add_row(map, &ages->bands[j]))
				return false;
	}
	return true;
}

/* A row that several bands share shows the geometric mean of their idle times. */
static void fill_column(struct heat_map *map, size_t column, const struct recorded_ages *ages)
{
	double sums[MAX_ROWS] = {}, counts[MAX_ROWS] = {};

	for (size_t i = 0; ages && i < ages->count; i++) {
		bool found;
		size_t row = find_row(map, &ages->bands[i], &found);

		if (found) {
			sums[row] += log(fmax(ages->bands[i].idle_ms / 1000.0, map->youngest));
			counts[row]++;
		}
	}
	for (size_t row = 0; row < MAX_ROWS; row++) {
		map->cells[row][column] = counts[row] ? exp(sums[row] / counts[row]) : NAN;
		map->oldest = fmax(map->oldest, map->cells[row][column]);
	}
}

/* A column shows the first sample that was taken at or after its time. */
static void fill_cells(struct heat_map *map, uint64_t duration_ms)
{
	const struct recording *recording = map->recording;
	size_t sample = 0, next = 0;

	for (size_t column = 0; column < HEAT_COLUMNS; column++) {
		uint64_t time_ms = duration_ms * (column + 0.5) / HEAT_COLUMNS;
		const struct recorded_ages *ages;

		while (recording->samples[sample].time_ms < time_ms)
			sample++;
		while (next + 1 < recording->ages_count && recording->ages[next].sample < sample)
			next++;
		ages = &recording->ages[next];
		fill_column(map, column,
			    ages->sample == sample && ages->region == map->region ? ages : NULL);
	}
}

static int draw_heat_map(const struct report *report, const struct heat_map *map, FILE *html)
{
	struct plot plot = report_time_plot(report);
	struct plot_tick ticks[ADDRESS_TICKS];
	struct short_text labels[ADDRESS_TICKS];
	size_t tick_count = MIN(map->row_count, ADDRESS_TICKS);

	for (size_t i = 0; i < tick_count; i++) {
		size_t row = i ? i * (map->row_count - 1) / (tick_count - 1) : 0;

		snprintf(labels[i].text, sizeof(labels[i].text), "%" PRIx64,
			 report_bytes(report, map->rows[row].number << map->shift));
		ticks[i] = (struct plot_tick){ labels[i].text, row };
	}
	plot.kind = PLOT_HEAT;
	plot.height = HEAT_HEIGHT;
	plot.y = (struct plot_axis){ .ticks = ticks, .tick_count = tick_count };
	plot.heat = (struct plot_heat){
		.cells = &map->cells[0][0],
		.rows = MAX(map->row_count, 2),
		.columns = HEAT_COLUMNS,
		.scale = { "unused for (s)", true, map->youngest, map->oldest, NULL, 0 },
	};
	return plot_inline(&plot, "ages", html);
}

int report_draw_heat(const struct report *report, uint64_t region, FILE *html)
{
	struct heat_map *map = calloc(1, sizeof(*map));
	int result;

	if (!map) {
		cli_error("no memory for the heat map");
		return -1;
	}
	map->recording = &report->recording;
	map->region = region;
	/* The module cannot tell ages apart that are within a tick or two. */
	map->youngest = MAX(2 * report->recording.run.tick_ms, 1) / 1000.0;
	map->oldest = 10 * map->youngest;
	while (!collect_rows(map) && map->shift < MAX_SHIFT)
		map->shift++;
	fill_cells(map, report->last->time_ms);
	result = draw_heat_map(report, map, html);
	free(map);
	return result;
}
