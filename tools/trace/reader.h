/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Connects the steps of the trace reader. A file becomes bytes (input.c), and text becomes lines
 * and cells (text.c) and words (word.c). Its head shows the titles (header.c) and how pages are
 * written (notation.c). A format turns lines or bytes into references, which get ids (ids.c).
 * A function that returns an int gives 0, or -1 with the cause in the reader's error buffer.
 */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "trace/format.h"

/* The fuzzer lowers these limits, so that short inputs reach the code that runs after them. */
#ifndef TRACE_HEAD_SIZE
#define TRACE_HEAD_SIZE	(4UL << 20)
#define TRACE_MAX_LINE	(64UL << 20)
#define TRACE_WINDOW_BITS	31	/* the most history that xz or zstd can ask for */
#endif
#define TRACE_MARK_COLUMNS	64
#define TRACE_BINARY_ADVICE	"for libCacheSim's records, pass --format oracle-general"

/* These flags are the ways in which a word can be read. WORD_SURE_HEX excludes a typo. */
#define WORD_DECIMAL	(1U << 0)
#define WORD_HEX	(1U << 1)
#define WORD_SURE_HEX	(1U << 2)
#define WORD_NAME	(1U << 3)
#define WORD_READ	(1U << 4)
#define WORD_WRITE	(1U << 5)
#define WORD_PAGE	(WORD_DECIMAL | WORD_HEX | WORD_NAME)
#define WORD_MARK	(WORD_READ | WORD_WRITE)

struct trace_word {
	struct trace_text text;
	unsigned int readings;	/* the WORD_* flags that fit it */
	uint64_t decimal, hex;
};

struct trace_quote {
	char text[104];
};

struct trace_reader {
	struct trace_options options;
	struct trace *trace;
	const struct trace_format *format;
	struct trace_input *input;
	char *error;
	size_t line;		/* the line for an error, or 0 */
	size_t skipped;		/* the lines that held words but no reference */
	uint32_t *slots;	/* the ids, by open addressing: each plus 1, or 0 */
	size_t slot_count, refs_room;

	/* These texts last until the lines are read. The header is empty if there is none. */
	struct trace_text head, header, first_row;
	size_t title_lines, first_line;
	char delimiter;
	int width;		/* the cells of the first row */
	int column, mark_column;	/* these count from 1; 0 is none */
	struct trace_quote header_copy;
	bool mark_titled, mark_is_flag;
	size_t totals_line;	/* the latest row, if it begins like one of totals */

	/* A survey reads the head without adding references, and counts what it sees. */
	bool surveying, sure_hex, marked, sized, odd_sizes, several;
	unsigned int first_readings, misfits, notation;
	size_t words, numbers;
	int mark_votes[TRACE_MARK_COLUMNS];
	size_t lines, same_lines, single_lines;
	int last_width;
};

static inline size_t trace_length(struct trace_text text)
{
	return text.end - text.start;
}

/* Returns the start of a text as a string, by value, to stand among trace_fail()'s arguments. */
struct trace_quote trace_quote(struct trace_text text);
/* Adds to an error or to the notes, with ? for each byte that must not reach a terminal. */
void trace_append(char *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Writes an error, after the line number if there is one, and returns -1. */
int trace_fail(struct trace_reader *reader, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Undoes the file's compression. Call trace_input_close() even if this fails. */
int trace_input_open(struct trace_reader *reader, FILE *file);
/* Turns UTF-16 and UTF-32 into UTF-8 from here on. */
int trace_input_as_text(struct trace_reader *reader);
/*
 * Returns the unread bytes, or NULL after an error. They are fewer than @want, which is at most
 * TRACE_MAX_LINE, only at the end. The caller consumes them by moving their start.
 */
struct trace_text *trace_peek(struct trace_reader *reader, size_t want);
void trace_input_close(struct trace_input *input);

/* Takes a line and counts it. Unless @last says that no text follows, it must have its ending. */
bool trace_next_line(struct trace_reader *reader, struct trace_text *rest, bool last,
		     struct trace_text *line);
/* Counts the bytes for which a function such as isdigit() is true. */
size_t trace_count(struct trace_text text, int (*is)(int));
bool trace_is_remark(struct trace_text line);
/* Hands the lines of @text to the format, apart from titles and remarks. */
int trace_read_lines(struct trace_reader *reader, struct trace_text *text, bool last);
/* Takes a cell, without its quotes and padding. A run of blanks is one delimiter ' '. */
bool trace_next_cell(struct trace_text *rest, char delimiter, struct trace_text *cell);
/* Returns the cell of a column, which is empty if the line is too short. */
struct trace_text trace_cell_at(struct trace_text line, char delimiter, int column);
int trace_count_cells(struct trace_text line, char delimiter);
char trace_delimiter_of(struct trace_text line, struct trace_text next);

bool trace_begins_comment(const char *at, const char *end);
/* Returns false, and leaves @word alone, at the end of the text or at a comment. */
bool trace_next_word(struct trace_text *rest, struct trace_word *word);
/* Returns the cell's one word, or else the whole cell without a reading. */
struct trace_word trace_only_word(struct trace_text cell);
/* Compares a text with choices that are separated by |, ignoring case. */
bool trace_among(struct trace_text text, const char *choices);

/* Finds the titles, the first row, and the columns that the header or the options name. */
int trace_find_header(struct trace_reader *reader);
/* Fails with the first row, and the options that would read it as a table. */
int trace_ask_for_column(struct trace_reader *reader);

/* Reads the head to choose the notation of trace_add_word(). It leaves the last error. */
void trace_survey(struct trace_reader *reader);
int trace_add_word(struct trace_reader *reader, const struct trace_word *word, bool write);
/* This is the read_line of a format that has &trace_format.fields. */
int trace_read_fields(struct trace_reader *reader, struct trace_text line);
/* Adds one reference. @name is the page's key or device, or empty. An address is divided. */
int trace_add(struct trace_reader *reader, struct trace_text name, uint64_t number, bool write);

#endif /* TRACE_READER_H */
