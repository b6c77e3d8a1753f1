// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the trace reader; selftests/host/trace_fuzz_test.sh
 * builds and runs it. Each input is read as it is, with options that its length
 * picks, and as each of the formats, so that any trace is a seed.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "trace/read.h"

#define MAX_REFERENCES	2000

static void check_printable(const char *text)
{
	for (; *text; text++)
		assert(*text >= ' ' && *text <= '~');
}

static void check_ids_are_dense(const struct trace *trace)
{
	uint32_t seen = 0;

	assert(trace->count && trace->count <= MAX_REFERENCES);
	for (size_t i = 0; i < trace->count; i++) {
		assert(trace_ref_page(trace->refs[i]) <= seen);
		seen += trace_ref_page(trace->refs[i]) == seen;
	}
	assert(seen == trace->pages);
}

/* A name stands unquoted in the CSV of --steps. */
static void check_names(const struct trace *trace)
{
	char name[TRACE_NAME_SIZE];

	for (uint32_t page = 0; page < trace->pages; page++) {
		check_printable(trace_page_name(trace, page, name));
		assert(*name && !strpbrk(name, " ,\""));
	}
}

/* The numbers that --steps would show must read back as the same pages. */
static void check_round_trip(const struct trace *trace)
{
	struct trace_options options = { .unit = TRACE_UNIT_PAGES };
	char error[TRACE_ERROR_SIZE], name[TRACE_NAME_SIZE], *text;
	struct trace again;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (size_t i = 0; i < trace->count; i++)
		fprintf(out, "%s\n", trace_page_name(trace, trace_ref_page(trace->refs[i]), name));
	fclose(out);
	if (trace_read_memory(&again, text, size, &options, error))
		abort();
	assert(again.count == trace->count);
	for (size_t i = 0; i < trace->count; i++)
		assert(trace_ref_page(again.refs[i]) == trace_ref_page(trace->refs[i]));
	trace_free(&again);
	free(text);
}

static void try_reading(const uint8_t *data, size_t size, struct trace_options options)
{
	char error[TRACE_ERROR_SIZE] = "";
	struct trace trace;

	options.max_references = MAX_REFERENCES;
	if (trace_read_memory(&trace, data, size, &options, error)) {
		assert(*error);
		check_printable(error);
		return;
	}
	check_ids_are_dense(&trace);
	check_printable(trace.notes);
	check_names(&trace);
	if (!trace.named && !trace.by_id[0].name && strcmp(trace.format, "perf"))
		check_round_trip(&trace);
	trace_free(&trace);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	try_reading(data, size, (struct trace_options){});
	try_reading(data, size, (struct trace_options){
		.unit = size % 4,
		.column = (int)(size % 5) + TRACE_ALL_COLUMNS,
		.column_name = size % 5 == 1 && size % 3 ? "key" : NULL,
		.hex = size % 7 == 0,
		.page_size = size % 11 % 2 * 100,
	});
	for (const struct trace_format *const *each = trace_formats; *each; each++)
		try_reading(data, size, (struct trace_options){ .format = *each });
	return 0;
}
