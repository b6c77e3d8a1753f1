// SPDX-License-Identifier: GPL-2.0
/* Splits text into words, and finds every way in which each could be read. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "trace/reader.h"

/* A shorter word of hex digits may be a typo in a decimal trace: "bad", "1e3", "12a". */
#define SURE_HEX_DIGITS	6

static const char *const read_marks[] = { "r", "l", "i", "read", "load", NULL };
static const char *const write_marks[] = { "w", "s", "m", "write", "store", NULL };

/* Matches the UTF-8 characters that word processors and spreadsheets put between numbers. */
static size_t wide_separator_length(const char *at, const char *end)
{
	static const char *const separators[] = {
		"\ufeff", "\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\uff0c",
		"\u2018", "\u2019", "\u201c", "\u201d", NULL
	};

	for (const char *const *each = separators; *each; each++) {
		size_t length = strlen(*each);

		if ((size_t)(end - at) >= length && !memcmp(at, *each, length))
			return length;
	}
	return 0;
}

static inline size_t separator_length(const char *at, const char *end)
{
	static const bool separates[128] = {
		[' '] = 1, ['\t'] = 1, ['\f'] = 1, ['\v'] = 1, [','] = 1, [';'] = 1, ['|'] = 1,
		['"'] = 1, ['\''] = 1, ['['] = 1, [']'] = 1, ['('] = 1, [')'] = 1, ['{'] = 1,
		['}'] = 1, ['\032'] = 1,
	};
	unsigned char c = *at;

	return c < 128 ? separates[c] : wide_separator_length(at, end);
}

bool trace_text_among(struct trace_text text, const char *const *choices)
{
	size_t length = text.end - text.start;

	for (; *choices; choices++)
		if (strlen(*choices) == length && !strncasecmp(text.start, *choices, length))
			return true;
	return false;
}

static void read_as_number(struct trace_word *word)
{
	const char *at = word->text.start, *end = word->text.end;
	unsigned int readings = WORD_DECIMAL | WORD_HEX;
	uint64_t decimal = 0, hex = 0;
	bool letters = false;

	if (end - at > 2 && at[0] == '0' && (at[1] | 0x20) == 'x') {
		readings = WORD_HEX | WORD_SURE_HEX;
		at += 2;
	}
	for (; at < end; at++) {
		unsigned int digit = *at - '0';

		if (digit > 9) {
			digit = (*at | 0x20) - 'a';
			if (digit > 5)
				break;
			digit += 10;
			letters = true;
		}
		if (__builtin_mul_overflow(decimal, 10, &decimal) ||
		    __builtin_add_overflow(decimal, digit, &decimal) || letters)
			readings &= ~WORD_DECIMAL;
		if (hex >> 60)
			readings &= ~(WORD_HEX | WORD_SURE_HEX);
		hex = hex << 4 | digit;
	}
	/*
	 * Accept "7.0", as spreadsheets write 7, and "7." at the end of a sentence. Refuse
	 * "7.000", where the point may separate thousands.
	 */
	if (at < end && at > word->text.start && *at == '.' && end - at != sizeof(".000") - 1) {
		readings &= WORD_DECIMAL;
		for (at++; at < end && *at == '0'; at++)
			;
	}
	if (at < end)
		return;
	if (letters && (readings & WORD_HEX) && end - word->text.start >= SURE_HEX_DIGITS)
		readings |= WORD_SURE_HEX;
	word->readings = readings;
	word->decimal = decimal;
	word->hex = hex;
}

/* A name is a letter and perhaps a number, such as A or P12, packed into 64 bits. */
static void read_as_name(struct trace_word *word)
{
	size_t length = word->text.end - word->text.start;

	if (length > sizeof(word->name))
		return;
	for (size_t i = 0; i < length; i++) {
		unsigned char c = word->text.start[i];

		if (i && !isdigit(c))
			return;
		word->name |= (uint64_t)c << 8 * i;
	}
	word->readings |= WORD_NAME;
}

/* A spreadsheet's #N/A stands for a lost value, and taking it for a comment would hide its row. */
static bool begins_comment(const char *at, const char *end)
{
	static const char *const lost_values[] = {
		"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", NULL
	};

	if (*at != '#')
		return *at == '/' && end - at > 1 && at[1] == '/';
	for (const char *const *each = lost_values; *each; each++)
		if ((size_t)(end - at) >= strlen(*each) && !memcmp(at, *each, strlen(*each)))
			return false;
	return true;
}

bool trace_next_word(struct trace_text *rest, struct trace_word *word)
{
	const char *at = rest->start, *end = rest->end;
	size_t skip;

	for (; at < end; at += skip) {
		skip = separator_length(at, end);
		if (!skip)
			break;
	}
	if (at == end || begins_comment(at, end))
		return false;
	*word = (struct trace_word){ .text.start = at++ };
	while (at < end && !separator_length(at, end) && *at != '#')
		at++;
	word->text.end = at;
	rest->start = at;

	read_as_number(word);
	if ((unsigned int)((*word->text.start | 0x20) - 'a') >= 26)
		return true;
	read_as_name(word);
	if (trace_text_among(word->text, read_marks))
		word->readings |= WORD_READ;
	else if (trace_text_among(word->text, write_marks))
		word->readings |= WORD_WRITE;
	return true;
}

int trace_fail_word(struct trace_reader *reader, const struct trace_word *word)
{
	const char *at = word->text.start, *end = word->text.end;
	const char *problem = "is not a page number, an address or a page's letter";

	if (end - at > 1 && at[0] == '-' && isdigit((unsigned char)at[1]))
		return trace_fail_at(reader, word->text, "is negative; pages count from 0");
	if (memchr(at, '\033', end - at))
		return trace_fail(reader, "a terminal's colour code; save it without colours");
	if (end - at > 2 && !strncasecmp(at, "0x", 2))
		at += 2;
	while (at < end && isxdigit((unsigned char)*at))
		at++;
	if (at == end)
		problem = "does not fit in 64 bits";
	return trace_fail_at(reader, word->text, problem);
}
