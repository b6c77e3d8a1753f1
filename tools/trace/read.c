// SPDX-License-Identifier: GPL-2.0
/* Reads a trace, by running the steps that trace/reader.h lists. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "trace/read.h"
#include "trace/reader.h"

#define DEFAULT_PAGE_SIZE	4096
/*
 * A reference takes 4 bytes, and OPT needs as much again. The default limit leaves room to
 * spare.
 */
#define RAM_PER_REFERENCE	16

static void apply_defaults(struct trace_options *options)
{
	size_t fits = (size_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / RAM_PER_REFERENCE;

	if (!options->page_size)
		options->page_size = DEFAULT_PAGE_SIZE;
	if (!options->max_references)
		options->max_references = fits;
	if (options->max_references > TRACE_MAX_REFERENCES)
		options->max_references = TRACE_MAX_REFERENCES;
}

/* This is a fast path for the commonest form of long trace, one decimal number a line. */
static int read_bare_numbers(struct trace_reader *reader)
{
	struct trace_text rest = trace_input_peek(reader->input);

	if (reader->shape.width != 1)
		return 0;
	if (trace_pages_add_bare(reader, &rest))
		return -1;
	trace_input_skip_to(reader->input, rest.start);
	return 0;
}

static int read_lines(struct trace_reader *reader)
{
	struct trace_text line;
	int more;

	while ((more = trace_input_line(reader, &line)) > 0)
		if (trace_line_parse(reader, line) || read_bare_numbers(reader))
			return -1;
	if (more < 0 || trace_line_finish(reader))
		return -1;
	return trace_pages_finish(reader);
}

static int read_trace(struct trace *trace, int fd, const void *data, size_t size,
		      const struct trace_options *options, char *error)
{
	struct trace_reader reader = { .trace = trace, .error = error };
	int result = -1;

	*trace = (struct trace){};
	if (options)
		reader.options = *options;
	apply_defaults(&reader.options);
	if (!trace_input_open(&reader, fd, data, size) && !trace_pages_open(&reader))
		result = read_lines(&reader);
	trace_pages_close(reader.pages);
	trace_input_close(reader.input);
	if (result)
		trace_free(trace);
	return result;
}

int trace_read_memory(struct trace *trace, const void *data, size_t size,
		      const struct trace_options *options, char *error)
{
	return read_trace(trace, -1, data, size, options, error);
}

int trace_read_path(struct trace *trace, const char *path, const struct trace_options *options,
		    char *error)
{
	int fd, result;

	if (!strcmp(path, "-"))
		return read_trace(trace, STDIN_FILENO, NULL, 0, options, error);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0) {
		*trace = (struct trace){};
		snprintf(error, TRACE_ERROR_SIZE, "cannot open it: %s", strerror(errno));
		return -1;
	}
	result = read_trace(trace, fd, NULL, 0, options, error);
	close(fd);
	return result;
}
