// SPDX-License-Identifier: GPL-2.0
/* Draws vmpolicy top on a terminal, and handles its keys. */
#include <curses.h>
#include <inttypes.h>
#include <langinfo.h>
#include <locale.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"
#include "top/screen.h"
#include "util/message.h"
#include "util/units.h"

#define TABLE_TOP	6	/* the line of the first region */
#define USUAL_COLUMNS	80
#define WIDE_COLUMNS	130
#define COMMAND_WIDTH	15
#define LEAST_HISTORY	6
#define BAR_WIDTH	20

enum colour { PLAIN, CALM, BUSY };
enum order { BY_RESIDENT, BY_FAULTS, BY_ID, ORDERS };

struct screen {
	struct top_view *view;
	const char *failure;
	enum order order;
	long first;	/* how far the table is scrolled */
	bool unicode;
};

/* Prints at the cursor and cuts the text at the right edge, where ncurses would wrap it. */
static void PRINTF_LIKE(1) put_clipped(const char *format, ...)
{
	int line = getcury(stdscr);
	char text[256];
	va_list arguments;

	if (getcurx(stdscr) >= COLS - 1)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	addstr(text);
	if (getcury(stdscr) != line) {
		move(line + 1, 0);
		clrtobot();
		move(line, COLS - 1);
	}
}

/* If the screen has no such line, the cursor goes where put_clipped() writes nothing. */
static void begin_line(int line)
{
	if (move(line, 0) == ERR)
		move(LINES - 1, COLS - 1);
}

/* Shortens a size for a narrow column, as in "41.3M". */
static struct short_text brief(struct short_text size)
{
	char *space = strchr(size.text, ' ');

	space[0] = size.text[0] == '0' ? '\0' : space[1];
	space[1] = '\0';
	return size;
}

static struct short_text brief_pages(uint64_t pages)
{
	return brief(format_pages(pages));
}

static void put_bar(const char *name, uint64_t used, uint64_t size)
{
	long filled = size ? lround(ceil((double)BAR_WIDTH * used / size)) : 0;

	put_clipped("%-6s[", name);
	color_set(CALM, NULL);
	for (long i = 0; i < BAR_WIDTH; i++)
		put_clipped(i < filled ? "|" : " ");
	color_set(PLAIN, NULL);
	put_clipped("] %s of %s", format_size(used).text, format_size(size).text);
}

static void put_totals(const struct top_view *view)
{
	const uint64_t *rates = view->event_rates;

	begin_line(0);
	attron(A_BOLD);
	put_clipped("vmpolicy top");
	attroff(A_BOLD);
	put_clipped("   %zu %s%s, %" PRIu64 " suspended", view->region_count,
		    view->by_service ? "service" : "region", view->region_count == 1 ? "" : "s",
		    view->suspended_regions);
	if (view->saved_bytes)
		put_clipped("; RAM %s: %s", view->saved_bytes < 0 ? "lost" : "saved",
			    format_size(llabs(view->saved_bytes)).text);
	begin_line(1);
	put_bar("Pool", view->resident_pages * vmpolicy_page_size(),
		view->pool_frames * vmpolicy_page_size());
	begin_line(2);
	put_bar("Store", view->store_used_bytes, view->store_limit_bytes);
	put_clipped(", holds %s", format_pages(view->stored_pages).text);
	if (isfinite(view->compression_ratio))
		put_clipped(", ratio %.1f", view->compression_ratio);
	begin_line(3);
	put_clipped("Faults a second: %" PRIu64 " zero, %" PRIu64 " minor, %" PRIu64 " major; ",
		    rates[TOP_ZERO], rates[TOP_MINOR], rates[TOP_MAJOR]);
	put_clipped("%" PRIu64 " evictions", rates[TOP_EVICTION]);
}

/*
 * Draws a history scaled to its own peak, with the newest value on the right. Only zero
 * gets the lowest mark.
 */
static void put_history(const struct screen *screen, const uint64_t *values, size_t length,
			size_t width, enum colour colour)
{
	static const char *const blocks[] = { "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" };
	static const char *const ascii[] = { "_", ".", ":", "-", "=", "+", "*", "#" };
	const char *const *marks = screen->unicode ? blocks : ascii;
	uint64_t peak = 1;

	for (size_t i = 0; i < MIN(length, width); i++)
		peak = MAX(peak, values[i]);
	color_set(colour, NULL);
	while (width--)
		put_clipped("%s", width < length ? marks[howmany(values[width] * 7, peak)] : " ");
	color_set(PLAIN, NULL);
	put_clipped(" ");
}

static bool is_narrow(void)
{
	return COLS < USUAL_COLUMNS;
}

static bool is_wide(void)
{
	return COLS >= WIDE_COLUMNS;
}

/* Returns the width that the other columns leave for a history, or 0 on a narrow screen. */
static int history_width(void)
{
	int width = is_wide() ? (COLS - 92 - COMMAND_WIDTH) / 2 - 1 : COLS - 66 - COMMAND_WIDTH;

	return is_narrow() ? 0 : MIN(MAX(width, LEAST_HISTORY), TOP_HISTORY);
}

static void put_titles(void)
{
	int width = history_width();

	begin_line(TABLE_TOP - 1);
	put_clipped("%4s %7s %-9s ", "ID", "PID", "STATE");
	if (is_wide())
		put_clipped("%-9s %7s ", "POLICY", "TOUCHED");
	if (!is_narrow())
		put_clipped("%6s %5s ", "SAVED", "SLOW");
	put_clipped("%6s %6s %6s %7s ", "RES", "WSS", "QUOTA", "MAJOR/S");
	if (is_wide())
		put_clipped("%8s %-*s ", "PFF-RATE", width, "WSS-LATELY");
	if (width)
		put_clipped("%-*s ", width, width < 12 ? "LATELY" : "MAJOR-LATELY");
	put_clipped("COMMAND");
	mvchgat(TABLE_TOP - 1, 0, -1, A_REVERSE, PLAIN, NULL);
}

static void put_region(const struct screen *screen, const struct top_region *region)
{
	struct short_text saved = brief(format_signed_size(region->saved_bytes));
	int width = history_width();

	put_clipped("%4" PRIu64 " %7" PRIu64 " ", region->id, region->pid);
	color_set(strcmp(region->state, "suspended") ? PLAIN : BUSY, NULL);
	put_clipped("%-9s ", region->state);
	color_set(PLAIN, NULL);
	if (is_wide())
		put_clipped("%-9s %7s ", region->policy, brief_pages(region->touched).text);
	if (!is_narrow())
		put_clipped("%6s %5s ", region->has_saving ? saved.text : "-",
			    format_percent(region->slowdown_ppm).text);
	put_clipped("%6s %6s %6s %7" PRIu64 " ", brief_pages(region->resident).text,
		    brief_pages(region->wss).text, brief_pages(region->quota).text,
		    region->major_rate);
	if (is_wide()) {
		put_clipped("%8" PRIu64 " ", region->fault_rate);
		put_history(screen, region->wss_history, region->history_length, width, CALM);
	}
	if (width)
		put_history(screen, region->major_history, region->history_length, width, BUSY);
	put_clipped("%s", region->comm);
}

static int compare_regions(const void *left, const void *right, void *context)
{
	const struct screen *screen = context;
	const struct top_region *a = &screen->view->regions[*(const size_t *)left];
	const struct top_region *b = &screen->view->regions[*(const size_t *)right];

	if (screen->order == BY_FAULTS && a->major_rate != b->major_rate)
		return a->major_rate < b->major_rate ? 1 : -1;
	if (screen->order != BY_ID && a->resident != b->resident)
		return a->resident < b->resident ? 1 : -1;
	return (a->id > b->id) - (a->id < b->id);
}

static long table_lines(void)
{
	return MAX(LINES - TABLE_TOP - 1, 1);
}

static void put_table(struct screen *screen)
{
	static const char *const orders[] = { "resident", "major faults", "id" };
	long count = screen->view->region_count, lines = table_lines();
	size_t *sorted = calloc(count + 1, sizeof(*sorted));

	if (!sorted)
		return;
	for (long i = 0; i < count; i++)
		sorted[i] = i;
	qsort_r(sorted, count, sizeof(*sorted), compare_regions, screen);
	screen->first = MAX(MIN(screen->first, count - lines), 0);
	put_titles();
	begin_line(TABLE_TOP);
	if (!count)
		put_clipped("No regions. 'vmpolicy run PROGRAM' makes one.");
	for (long i = 0; i < lines && screen->first + i < count; i++) {
		begin_line(TABLE_TOP + i);
		put_region(screen, &screen->view->regions[sorted[screen->first + i]]);
	}
	free(sorted);
	begin_line(MAX(LINES - 1, TABLE_TOP + 1));
	put_clipped("q quit   s sort (by %s)", orders[screen->order]);
	put_clipped("   v %s", screen->view->by_service ? "regions" : "services");
	if (count > lines)
		put_clipped("   arrows scroll (%ld-%ld of %ld)", screen->first + 1,
			    screen->first + lines, count);
}

/* After a hang-up getch() returns at once without a key, so the loop would spin. */
static bool has_hung_up(void)
{
	struct pollfd terminal = { .fd = STDOUT_FILENO };

	return poll(&terminal, 1, 0) > 0;
}

/* Draws, and obeys keys and resizes, until the next update is due. Returns false to quit. */
static bool draw_until_due(struct screen *screen, uint64_t due_ns)
{
	uint64_t now_ns = monotonic_ns();

	do {
		int wait_ms = due_ns > now_ns ? MIN((due_ns - now_ns) / 1000000 + 1, 60000) : 0;
		int key = ERR;

		erase();
		put_totals(screen->view);
		put_table(screen);
		refresh();
		timeout(wait_ms);
		if (isatty(STDIN_FILENO))
			key = getch();
		else
			poll(NULL, 0, wait_ms);
		if (key == 'v')
			screen->failure = top_switch_rows(screen->view);
		if (key == 'q' || screen->failure || has_hung_up())
			return false;
		if (key == 's')
			screen->order = (screen->order + 1) % ORDERS;
		screen->first += (key == KEY_DOWN) - (key == KEY_UP) +
				 ((key == KEY_NPAGE) - (key == KEY_PPAGE)) * table_lines();
		now_ns = monotonic_ns();
	} while (now_ns < due_ns);
	return true;
}

int top_run_screen(struct top_view *view, uint64_t interval_ms, uint64_t count)
{
	struct screen screen = { .view = view };

	setlocale(LC_CTYPE, "");
	screen.unicode = !strcmp(nl_langinfo(CODESET), "UTF-8");
	if (!newterm(NULL, stdout, stdin))
		return cli_error("cannot drive this terminal; set TERM, or use --plain");
	start_color();
	use_default_colors();
	init_pair(CALM, COLOR_CYAN, -1);
	init_pair(BUSY, COLOR_RED, -1);
	cbreak();
	noecho();
	keypad(stdscr, TRUE);
	curs_set(0);
	while (!screen.failure &&
	       draw_until_due(&screen, view->taken_ns + interval_ms * 1000000) && --count)
		screen.failure = top_refresh(view);
	endwin();
	return screen.failure ? cli_error("%s", screen.failure) : 0;
}
