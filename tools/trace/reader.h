/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stages of the trace reader. Bytes become lines (trace_input.c), lines
 * become words (trace_word.c), words become references (trace_line.c and
 * trace_table.c), and references get dense page ids (trace_pages.c).
 *
 * A function that returns -1 has left the cause in the reader's error buffer.
 */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "trace/trace.h"

struct trace_text {
	const char *start;
	const char *end;
};

/* The ways in which a word can be read. */
#define WORD_DECIMAL	(1U << 0)
#define WORD_HEX	(1U << 1)
#define WORD_NAME	(1U << 2)
#define WORD_PAGE	(WORD_DECIMAL | WORD_HEX | WORD_NAME)
#define WORD_READ	(1U << 3)
#define WORD_WRITE	(1U << 4)
#define WORD_MARK	(WORD_READ | WORD_WRITE)
/* Nothing but a hexadecimal number looks like this. */
#define WORD_SURE_HEX	(1U << 5)

struct trace_word {
	struct trace_text text;
	unsigned int readings;
	uint64_t decimal;
	uint64_t hex;
	uint64_t name;
};

struct trace_table {
	int page_column;	/* from 1; 0 if no column is known to hold the pages */
	int mark_column;
	int columns;		/* in the header; 0 without one */
	enum trace_unit unit;	/* what the header calls the pages */
	char delimiter;
	bool flags_writes;	/* the mark column holds 0 and 1 */
};

/* The shape of the lines so far, which gives away a table without a header. */
struct trace_shape {
	size_t lines;
	size_t first_line;
	size_t width;		/* references on the first line */
	bool ragged;
};

struct trace_input;
struct trace_pages;

struct trace_reader {
	struct trace_options options;
	struct trace *trace;
	struct trace_input *input;
	struct trace_pages *pages;
	struct trace_table table;
	struct trace_shape shape;
	size_t line;
	unsigned int header_lines;
	char *error;
};

/* trace.c */
int trace_fail(struct trace_reader *reader, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
int trace_fail_at(struct trace_reader *reader, struct trace_text text, const char *problem);
int trace_fail_memory(struct trace_reader *reader);

/* trace_input.c. It reads @fd, or @data if @fd is negative. */
int trace_input_open(struct trace_reader *reader, int fd, const void *data, size_t size);
/* Returns 1 with the next line, or 0 at the end. */
int trace_input_line(struct trace_reader *reader, struct trace_text *line);
/* The text after the last line, as far as it is at hand; and a way to take whole lines of it. */
struct trace_text trace_input_peek(struct trace_input *input);
void trace_input_skip_to(struct trace_input *input, const char *next_line);
void trace_input_close(struct trace_input *input);

/* trace_word.c */
bool trace_next_word(struct trace_text *rest, struct trace_word *word);
bool trace_text_among(struct trace_text text, const char *const *choices);
int trace_fail_word(struct trace_reader *reader, const struct trace_word *word);

/* trace_line.c */
int trace_line_parse(struct trace_reader *reader, struct trace_text line);
int trace_line_finish(struct trace_reader *reader);

/* trace_table.c */
void trace_table_header(struct trace_reader *reader, struct trace_text line);
int trace_table_begin(struct trace_reader *reader, struct trace_text first_row);
int trace_table_row(struct trace_reader *reader, struct trace_text line);

/* trace_pages.c */
int trace_pages_open(struct trace_reader *reader);
int trace_pages_add(struct trace_reader *reader, const struct trace_word *word, bool write);
/* Adds the lines at the start of @rest that are bare decimal numbers, and moves past them. */
int trace_pages_add_bare(struct trace_reader *reader, struct trace_text *rest);
int trace_pages_finish(struct trace_reader *reader);
void trace_pages_close(struct trace_pages *pages);

#endif /* TRACE_READER_H */
