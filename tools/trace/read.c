// SPDX-License-Identifier: GPL-2.0
/* Chooses a trace's format, and runs the steps that trace/reader.h lists. */
#include <unistd.h>

#include "trace/read.h"
#include "trace/reader.h"

#define DEFAULT_PAGE_SIZE	4096
/* A reference takes 4 bytes, and OPT needs as much again. This leaves room to spare. */
#define RAM_PER_REFERENCE	16

static void use_format(struct trace_reader *reader, const struct trace_format *format,
		       enum trace_unit unit)
{
	reader->format = format;
	reader->trace->format = format->name;
	reader->trace->hex = format->hex;
	reader->trace->addresses = (unit ?: format->unit) == TRACE_UNIT_ADDRESSES;
	if (format != &trace_format_pages)
		trace_append(reader->trace->notes, "; format %s%s%s", format->name,
			     format->note ? ", " : "", format->note ?: "");
}

static struct trace_text *peek_text(struct trace_reader *reader, size_t want)
{
	struct trace_text *text = trace_peek(reader, want);
	const char *nul = text ? memchr(text->start, '\0', trace_length(*text)) : NULL;

	if (!nul)
		return text;
	for (reader->line++; nul >= text->start; nul--)
		reader->line += *nul == '\n';
	trace_fail(reader, "a NUL byte, which text cannot have; " TRACE_BINARY_ADVICE);
	return NULL;
}

static int begin_text(struct trace_reader *reader)
{
	const struct trace_format *format = reader->options.format;
	const struct trace_options given = reader->options;
	struct trace_text *text;

	text = trace_input_as_text(reader) ? NULL : peek_text(reader, TRACE_HEAD_SIZE);
	if (!text)
		return -1;
	reader->head = *text;
	if (trace_length(*text) >= TRACE_HEAD_SIZE)
		reader->head.end = memrchr(text->start, '\n', trace_length(*text)) ?: text->end;
	if (trace_find_header(reader))
		return -1;
	if (!reader->first_line)
		return trace_fail(reader, "no references%s; a trace is numbers such as 7 0 1 2",
				  reader->title_lines ? " below the header" : "");
	if (!format && (reader->column || reader->options.unit == TRACE_UNIT_KEYS))
		format = &trace_format_table;
	if (!format) {
		format = trace_format_of_line(reader->first_row);
		format = format && format->certain ? format : &trace_format_pages;
	}
	use_format(reader, format, given.unit);
	return format->begin ? format->begin(reader) : 0;
}

static int read_text(struct trace_reader *reader)
{
	size_t want = TRACE_HEAD_SIZE / 16;

	if (begin_text(reader))
		return -1;
	reader->line = 0;
	reader->skipped = 0;
	for (bool last = false; !last;) {
		struct trace_text *text = peek_text(reader, want);

		last = text && trace_length(*text) < want;
		if (!text || trace_read_lines(reader, text, last))
			return -1;
		if (trace_length(*text) >= TRACE_MAX_LINE) {
			reader->line++;
			return trace_fail(reader, "longer than %lu MiB; break it into lines",
					  TRACE_MAX_LINE >> 20);
		}
		while (trace_length(*text) >= want)
			want *= 2;
	}
	reader->line = reader->totals_line;
	if (reader->line)
		return trace_fail(reader, "the last row holds totals, not a reference; remove it");
	if (reader->skipped)
		trace_append(reader->trace->notes, "; lines without references: %zu",
			     reader->skipped);
	return 0;
}

/* The form of the numbers gave their unit, so ask where their values speak against it. */
static int check_unit(struct trace_reader *reader)
{
	const struct trace *trace = reader->trace;

	if (trace->hex && trace->count > 1 && trace->pages == 1 && !trace->by_id[0].number)
		return trace_fail(reader, "as addresses, these all lie in page 0; pass %s, %s",
				  "--page-size SIZE for smaller pages",
				  "--pages if they are page numbers, or else --addresses");
	if (trace->hex || reader->format != &trace_format_pages)
		return 0;
	for (uint32_t page = 0; page < trace->pages; page++) {
		unsigned long long number = trace->by_id[page].number;

		/* Linux puts a 64-bit program's stack and libraries just below 2^47. */
		if (reader->marked ? number >= 1000000000 : number >> 40 == 0x7f)
			return trace_fail(reader, "%llu looks like an address; pass %s", number,
					  "--addresses if it is one, or --pages if it is a page");
	}
	return 0;
}

static int read_file(struct trace_reader *reader, FILE *file)
{
	const struct trace_format *format = reader->options.format;
	struct trace_text *text = trace_input_open(reader, file) ? NULL : trace_peek(reader, 64);

	if (!text)
		return -1;
	for (const struct trace_format *const *each = trace_formats; *each && !format; each++)
		if ((*each)->magic && trace_length(*text) >= strlen((*each)->magic) &&
		    !memcmp(text->start, (*each)->magic, strlen((*each)->magic)))
			format = *each;
	if (format && format->read)
		use_format(reader, format, reader->options.unit);
	if (format && format->read ? format->read(reader) : read_text(reader))
		return -1;
	if (!reader->trace->count)
		return trace_fail(reader, "no references");
	return reader->options.unit ? 0 : check_unit(reader);
}

static int read_and_close(struct trace *trace, FILE *file, const struct trace_options *options,
			  char *error)
{
	size_t fits = (size_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / RAM_PER_REFERENCE;
	struct trace_reader reader = { .trace = trace, .error = error };
	int result;

	*trace = (struct trace){};
	if (!file)
		return trace_fail(&reader, "cannot open it: %m");
	if (options)
		reader.options = *options;
	fits = reader.options.max_references ?: fits;
	reader.options.max_references = fits < TRACE_MAX_REFERENCES ? fits : TRACE_MAX_REFERENCES;
	reader.options.page_size = reader.options.page_size ?: DEFAULT_PAGE_SIZE;
	result = read_file(&reader, file);
	free(reader.slots);
	trace_input_close(reader.input);
	if (file != stdin)
		fclose(file);
	if (result)
		trace_free(trace);
	return result;
}

int trace_read_memory(struct trace *trace, const void *data, size_t size,
		      const struct trace_options *options, char *error)
{
	return read_and_close(trace, fmemopen((void *)data, size, "r"), options, error);
}

int trace_read_path(struct trace *trace, const char *path, const struct trace_options *options,
		    char *error)
{
	return read_and_close(trace, strcmp(path, "-") ? fopen(path, "re") : stdin, options, error);
}
