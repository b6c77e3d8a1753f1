// SPDX-License-Identifier: GPL-2.0
/* Splits text into words, and finds every way in which each could be read. */
#include "trace/reader.h"

/* A shorter word of hex digits may be a typo in a decimal trace: "bad", "1e3", "12a". */
#define SURE_HEX_DIGITS	6
#define NAME_LENGTH	8

/* Word processors and spreadsheets put these UTF-8 characters between numbers. */
static size_t wide_separator_length(const char *at, const char *end)
{
	static const char wide[] = "\ufeff\u2009\u200b\u202f\u3000\uff0c\u2018\u2019\u201c\u201d";

	if (end - at >= 2 && !memcmp(at, "\u00a0", 2))
		return 2;
	return end - at >= 3 && (*at & 0xf0) == 0xe0 && memmem(wide, strlen(wide), at, 3) ? 3 : 0;
}

static inline size_t separator_length(const char *at, const char *end)
{
	static const bool separates[128] = {
		[' '] = 1, ['\t'] = 1, ['\f'] = 1, ['\v'] = 1, [','] = 1, [';'] = 1, ['|'] = 1,
		['"'] = 1, ['\''] = 1, ['['] = 1, [']'] = 1, ['('] = 1, [')'] = 1, ['{'] = 1,
		['}'] = 1, ['\032'] = 1, ['\n'] = 1, ['\r'] = 1,
	};
	unsigned char c = *at;

	return c < 128 ? separates[c] : wide_separator_length(at, end);
}

bool trace_among(struct trace_text text, const char *choices)
{
	for (const char *end; choices && *choices; choices = end + !!*end) {
		end = strchrnul(choices, '|');
		if ((size_t)(end - choices) == trace_length(text) &&
		    !strncasecmp(text.start, choices, end - choices))
			return true;
	}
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

/* A name is a letter and perhaps a number, such as A or P12. */
static void read_as_letters(struct trace_word *word)
{
	const char *at = word->text.start + 1;

	while (at < word->text.end && isdigit((unsigned char)*at))
		at++;
	if (at == word->text.end && trace_length(word->text) <= NAME_LENGTH)
		word->readings |= WORD_NAME;
	if (trace_among(word->text, "i|l|r|read|load"))
		word->readings |= WORD_READ;
	else if (trace_among(word->text, "s|w|m|write|store"))
		word->readings |= WORD_WRITE;
}

/* A spreadsheet's #N/A stands for a lost value, and taking it for a comment would hide its row. */
bool trace_begins_comment(const char *at, const char *end)
{
	struct trace_text word = { at, at };

	if (*at != '#')
		return *at == '/' && end - at > 1 && at[1] == '/';
	while (word.end < end && !separator_length(word.end, end))
		word.end++;
	return !trace_among(word, "#N/A|#REF!|#VALUE!|#DIV/0!|#NAME?|#NUM!|#NULL!");
}

bool trace_next_word(struct trace_text *rest, struct trace_word *word)
{
	const char *at = rest->start, *end = rest->end;

	while (at < end && separator_length(at, end))
		at += separator_length(at, end);
	if (at == end || trace_begins_comment(at, end))
		return false;
	*word = (struct trace_word){ .text.start = at++ };
	while (at < end && !separator_length(at, end) && *at != '#')
		at++;
	word->text.end = at;
	rest->start = at;
	read_as_number(word);
	if (isalpha((unsigned char)*word->text.start))
		read_as_letters(word);
	return true;
}

struct trace_word trace_only_word(struct trace_text cell)
{
	struct trace_text rest = cell;
	struct trace_word word;

	if (trace_next_word(&rest, &word) && !trace_next_word(&rest, &word))
		return word;
	return (struct trace_word){ .text = cell };
}
