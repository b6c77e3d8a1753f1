/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Connects the steps of the trace reader. Bytes become lines (input.c), lines become words
 * (word.c), words become references (line.c and table.c), and references get dense page ids
 * (pages.c).
 */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "trace/trace.h"

/**
 * struct trace_text - a run of text that has no closing NUL
 * @start: its first byte
 * @end: one past its last byte
 */
struct trace_text {
	const char *start;
	const char *end;
};

/* These flags are the ways in which a word can be read. */
#define WORD_DECIMAL	(1U << 0)
#define WORD_HEX	(1U << 1)
#define WORD_NAME	(1U << 2)
#define WORD_PAGE	(WORD_DECIMAL | WORD_HEX | WORD_NAME)
#define WORD_READ	(1U << 3)
#define WORD_WRITE	(1U << 4)
#define WORD_MARK	(WORD_READ | WORD_WRITE)
/* This flag says that nothing but a hexadecimal number looks like the word. */
#define WORD_SURE_HEX	(1U << 5)

/**
 * struct trace_word - a word, with every way in which it can be read
 * @text: the word as written
 * @readings: the WORD_* flags that fit it
 * @decimal: its value, with WORD_DECIMAL
 * @hex: its value, with WORD_HEX
 * @name: its letters, the first in the lowest byte, with WORD_NAME
 */
struct trace_word {
	struct trace_text text;
	unsigned int readings;
	uint64_t decimal;
	uint64_t hex;
	uint64_t name;
};

/**
 * struct trace_table - the layout of a trace that is a table
 * @page_column: the column of pages, from 1; 0 if none is known
 * @mark_column: the column that tells reads from writes, from 1; 0 if none is known
 * @columns: the number of columns in the header; 0 without one
 * @unit: what the header calls the pages
 * @delimiter: the character between cells
 * @flags_writes: the mark column holds 0 and 1
 */
struct trace_table {
	int page_column;
	int mark_column;
	int columns;
	enum trace_unit unit;
	char delimiter;
	bool flags_writes;
};

/**
 * struct trace_shape - the shape of the lines so far, which reveals a table without a header
 * @lines: the lines of references that went through trace_line_parse()
 * @first_line: the line number of the first, or until then of the latest header
 * @width: the number of references on the first line
 * @ragged: some line had another width
 */
struct trace_shape {
	size_t lines;
	size_t first_line;
	size_t width;
	bool ragged;
};

struct trace_input;
struct trace_pages;

/**
 * struct trace_reader - the state of one read
 * @options: the caller's options, with the defaults filled in
 * @trace: the trace being built
 * @input: private to input.c
 * @pages: private to pages.c
 * @table: the layout, if the trace is a table
 * @shape: the shape of the lines so far
 * @line: the line number for error messages, or 0 for none
 * @header_lines: the number of lines taken for headers
 * @error: the caller's error buffer
 */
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

/**
 * trace_fail() - write an error, after the line number if there is one
 * @reader: the reader
 * @format: a printf format
 * @...: the arguments of @format
 *
 * Return: -1.
 */
int trace_fail(struct trace_reader *reader, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/**
 * trace_fail_at() - write an error that quotes the trace
 * @reader: the reader
 * @text: the text to quote, which is shortened and made printable
 * @problem: the rest of the sentence
 *
 * Return: -1.
 */
int trace_fail_at(struct trace_reader *reader, struct trace_text text, const char *problem);

/**
 * trace_fail_memory() - write the error for a failed allocation
 * @reader: the reader
 *
 * Return: -1.
 */
int trace_fail_memory(struct trace_reader *reader);

/**
 * trace_input_open() - start reading bytes
 * @reader: the reader
 * @fd: the file, which stays the caller's; or a negative number to read @data
 * @data: the bytes, if @fd is negative
 * @size: the size of @data
 *
 * Call trace_input_close() even if this fails.
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_input_open(struct trace_reader *reader, int fd, const void *data, size_t size);

/**
 * trace_input_line() - read the next line
 * @reader: the reader
 * @line: receives the line without its ending, valid until the next call
 *
 * Return: 1 with a line, 0 at the end, or -1 with the cause in the reader's error buffer.
 */
int trace_input_line(struct trace_reader *reader, struct trace_text *line);

/**
 * trace_input_peek() - look at the text after the last line, without reading more
 * @input: the reader's input
 *
 * Return: the text that is already decoded, which may end in the middle of a line.
 */
struct trace_text trace_input_peek(struct trace_input *input);

/**
 * trace_input_skip_to() - consume whole lines of the text from trace_input_peek()
 * @input: the reader's input
 * @next_line: the start of the first line to keep
 */
void trace_input_skip_to(struct trace_input *input, const char *next_line);

/**
 * trace_input_close() - free an input
 * @input: the reader's input, or NULL
 */
void trace_input_close(struct trace_input *input);

/**
 * trace_next_word() - take the next word of a text
 * @rest: the text, which is moved past the word
 * @word: receives the word and its readings
 *
 * Return: false at the end of the text, or at a comment.
 */
bool trace_next_word(struct trace_text *rest, struct trace_word *word);

/**
 * trace_text_among() - compare a text with a list, ignoring case
 * @text: the text
 * @choices: the list, ending with NULL
 *
 * Return: true if the text is in the list.
 */
bool trace_text_among(struct trace_text text, const char *const *choices);

/**
 * trace_fail_word() - write an error that says why a word cannot be a page
 * @reader: the reader
 * @word: the word
 *
 * Return: -1.
 */
int trace_fail_word(struct trace_reader *reader, const struct trace_word *word);

/**
 * trace_line_parse() - add a line's references to the trace, unless it is a remark or a header
 * @reader: the reader
 * @line: the line
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_line_parse(struct trace_reader *reader, struct trace_text line);

/**
 * trace_line_finish() - refuse a trace that is empty, or looks like a table without a header
 * @reader: the reader
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_line_finish(struct trace_reader *reader);

/**
 * trace_table_header() - find the columns of pages and marks in a header line
 * @reader: the reader
 * @line: the line
 */
void trace_table_header(struct trace_reader *reader, struct trace_text line);

/**
 * trace_table_begin() - decide from the first line of references whether the trace is a table
 * @reader: the reader
 * @first_row: that line
 *
 * If it is a table, &trace_table.page_column is nonzero afterwards.
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_table_begin(struct trace_reader *reader, struct trace_text first_row);

/**
 * trace_table_row() - add the reference in one row of a table
 * @reader: the reader
 * @line: the line
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_table_row(struct trace_reader *reader, struct trace_text line);

/**
 * trace_pages_open() - start numbering pages
 * @reader: the reader
 *
 * Call trace_pages_close() even if this fails.
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_pages_open(struct trace_reader *reader);

/**
 * trace_pages_add() - add one reference
 * @reader: the reader
 * @word: the word that names its page
 * @write: the reference is a write
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_pages_add(struct trace_reader *reader, const struct trace_word *word, bool write);

/**
 * trace_pages_add_bare() - add the leading lines that are each a bare decimal number
 * @reader: the reader
 * @rest: the text, which is moved past those lines
 *
 * This fast path does nothing until the trace is known to be decimal.
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_pages_add_bare(struct trace_reader *reader, struct trace_text *rest);

/**
 * trace_pages_finish() - add the references that still wait for their reading to be decided
 * @reader: the reader
 *
 * Return: 0, or -1 with the cause in the reader's error buffer.
 */
int trace_pages_finish(struct trace_reader *reader);

/**
 * trace_pages_close() - free the state of the numbering
 * @pages: the reader's pages, or NULL
 */
void trace_pages_close(struct trace_pages *pages);

#endif /* TRACE_READER_H */
