// SPDX-License-Identifier: GPL-2.0
/* Shows the frames after each reference, for vmpolicy sim --steps. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "simview/views.h"

#define MAX_FRAMES	64
#define PAGE_COLUMNS	80
#define MAX_COLUMNS	256
#define LABEL_WIDTH	9

struct column {
	struct sim_step step;
	uint32_t slots[MAX_FRAMES];
};

/* As in a textbook, time runs to the right; a long trace takes several strips. */
struct strip {
	const struct trace *trace;
	struct column columns[MAX_COLUMNS];
	size_t count, room;
	int cell_width;
};

struct rows {
	const struct trace *trace;
	const struct sim_config *config;
	struct json json;
};

static const char *name_or(const struct trace *trace, uint32_t page, const char *none, char *name)
{
	return page == SIM_NO_PAGE ? none : trace_page_name(trace, page, name);
}

/* Padding is put off in @blank until text follows, so that no line ends in spaces. */
static void print_cell(const struct strip *strip, const char *text, int *blank)
{
	*blank += strip->cell_width;
	if (!*text)
		return;
	printf("%*s", *blank, text);
	*blank = 0;
}

static int begin_line(const char *label)
{
	return LABEL_WIDTH - printf("\n%s", label) + 1;
}

static void print_strip(struct strip *strip)
{
	const struct column *first = strip->columns, *end = first + strip->count, *each;
	char name[TRACE_NAME_SIZE], label[32];
	bool writes = false;
	int blank = begin_line("reference");

	for (each = first; each < end; each++) {
		print_cell(strip, trace_page_name(strip->trace, each->step.page, name), &blank);
		writes |= each->step.write;
	}
	if (writes)
		for (blank = begin_line("write"), each = first; each < end; each++)
			print_cell(strip, each->step.write ? "w" : "", &blank);
	for (size_t slot = 0; slot < first->step.slot_count; slot++) {
		snprintf(label, sizeof(label), "frame %zu", slot + 1);
		for (blank = begin_line(label), each = first; each < end; each++)
			print_cell(strip, name_or(strip->trace, each->slots[slot], ".", name),
				   &blank);
	}
	for (blank = begin_line("fault"), each = first; each < end; each++)
		print_cell(strip, each->step.fault ? "*" : "", &blank);
	for (blank = begin_line("evicted"), each = first; each < end; each++)
		print_cell(strip, name_or(strip->trace, each->step.evicted, "", name), &blank);
	putchar('\n');
	strip->count = 0;
}

static void add_column(const struct sim_step *step, void *context)
{
	struct strip *strip = context;
	struct column *column = &strip->columns[strip->count++];

	column->step = *step;
	memcpy(column->slots, step->slots, step->slot_count * sizeof(*step->slots));
	if (strip->count == strip->room || step->position + 1 == strip->trace->count)
		print_strip(strip);
}

static void size_strip(struct strip *strip)
{
	char name[TRACE_NAME_SIZE];
	struct winsize window;
	int columns = PAGE_COLUMNS;

	if (!ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) && window.ws_col > PAGE_COLUMNS)
		columns = window.ws_col < MAX_COLUMNS ? window.ws_col : MAX_COLUMNS;
	strip->cell_width = 2;
	for (uint32_t page = 0; page < strip->trace->pages; page++) {
		int width = strlen(trace_page_name(strip->trace, page, name)) + 1;

		if (width > strip->cell_width)
			strip->cell_width = width;
	}
	strip->room = (columns - LABEL_WIDTH) / strip->cell_width;
}

static int draw_run(const struct trace *trace, struct sim_config *config)
{
	struct strip strip = { .trace = trace };
	struct sim_result result;
	int status;

	size_strip(&strip);
	config->step = add_column;
	config->context = &strip;
	printf("%s, %zu frames\n", config->policy, config->frames);
	status = sim_status(sim_run(trace, config, &result));
	if (!status)
		printf("\n%" PRIu64 " faults, %" PRIu64 " write-backs\n", result.faults,
		       result.writebacks);
	return status;
}

static void print_csv_row(const struct sim_step *step, void *context)
{
	const struct rows *rows = context;
	char name[TRACE_NAME_SIZE];

	printf("%s,%zu,%zu,%s,%d,%d,", rows->config->policy, rows->config->frames,
	       step->position + 1, trace_page_name(rows->trace, step->page, name), step->write,
	       step->fault);
	printf("%s,", name_or(rows->trace, step->evicted, "", name));
	for (size_t slot = 0; slot < step->slot_count; slot++)
		printf("%s%s", slot ? " " : "", name_or(rows->trace, step->slots[slot], ".", name));
	putchar('\n');
}

static void print_json_row(const struct sim_step *step, void *context)
{
	struct rows *rows = context;
	struct json *json = &rows->json;
	char name[TRACE_NAME_SIZE];

	json_begin_object(json, NULL);
	json_string(json, "policy", rows->config->policy);
	json_unsigned(json, "frames", rows->config->frames);
	json_unsigned(json, "reference", step->position + 1);
	json_string(json, "page", trace_page_name(rows->trace, step->page, name));
	json_bool(json, "write", step->write);
	json_bool(json, "fault", step->fault);
	json_string(json, "evicted", name_or(rows->trace, step->evicted, NULL, name));
	json_begin_array(json, "contents");
	for (size_t slot = 0; slot < step->slot_count; slot++)
		json_string(json, NULL, name_or(rows->trace, step->slots[slot], NULL, name));
	json_end_array(json);
	json_end_object(json);
}

static int show_run(struct rows *rows, struct sim_config config, enum table_format format)
{
	struct sim_result result;
	int status;

	if (format == TABLE_TEXT)
		return draw_run(rows->trace, &config);
	config.step = format == TABLE_CSV ? print_csv_row : print_json_row;
	config.context = rows;
	rows->config = &config;
	status = sim_status(sim_run(rows->trace, &config, &result));
	rows->config = NULL;
	return status;
}

int sim_show_steps(const struct sim_job *job)
{
	const struct sim_request *request = &job->request;
	const struct number_list *frames = &request->frames;
	struct rows rows = { .trace = &request->trace, .json.out = stdout };
	int status = EXIT_SUCCESS;

	if (frames->values[frames->count - 1] > MAX_FRAMES || request->trace.count > MAX_ROWS)
		return cli_usage_error("--steps shows at most %d frames and %d references",
				       MAX_FRAMES, MAX_ROWS);
	/* The steps of a plain string show by themselves how it was read. */
	if (*request->trace.notes)
		request_describe_trace(request);
	if (request->format == TABLE_CSV)
		puts("policy,frames,reference,page,write,fault,evicted,contents");
	if (request->format == TABLE_JSON) {
		json_begin_object(&rows.json, NULL);
		json_begin_array(&rows.json, "steps");
	}
	for (size_t run = 0; run < request->policy_count * frames->count && !status; run++) {
		if (run && request->format == TABLE_TEXT)
			putchar('\n');
		status = show_run(&rows, sim_job_config(job, request->policies[run / frames->count],
							frames->values[run % frames->count]),
				  request->format);
	}
	if (request->format == TABLE_JSON) {
		json_end_array(&rows.json);
		json_end_object(&rows.json);
	}
	return status;
}
