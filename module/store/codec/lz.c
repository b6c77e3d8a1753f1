// SPDX-License-Identifier: GPL-2.0
/*
 * A codec of the LZ77 family. The input is a series of these:
 *
 *	token	[literal count]	literals	[distance]	[match length]
 *
 * The token has a flag, three bits for the count of literals, and four for the length
 * of the match. A field that is full is continued in one or two more bytes. The flag
 * stands for the same distance as last time, which is the rule in an array of structs.
 * That distance is tried first, and spares the hash table too.
 *
 * The last token has only literals, and is followed by the page's last word. So no
 * copy of 8 bytes that starts before that word can pass the end of the page.
 */
#include <linux/bitops.h>
#include <linux/compiler.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "store/codec/codec.h"

#define WORD		sizeof(u64)
#define MIN_MATCH	sizeof(u32)
#define SAME_DISTANCE	0x80
#define LITERALS_SHIFT	4
#define LITERALS_FULL	7UL
#define MATCH_FULL	15UL
#define TWO_BYTES	0x80
/*
 * The search tries every second byte, and takes longer steps after each stretch without a match.
 * After the longest it starts again, or it would leap over all that follows some noise.
 */
#define SHORTEST_STEP	2
#define LONGEST_STEP	24
#define STRETCH		32
/* A new distance is hardly worth its two bytes for a shorter match. */
#define HASHED_BYTES	5

static inline u32 load32(const u8 *at)
{
	return get_unaligned((const u32 *)at);
}

static inline u64 load64(const u8 *at)
{
	return get_unaligned((const u64 *)at);
}

static inline void copy_word(u8 *to, const u8 *from)
{
	put_unaligned(load64(from), (u64 *)to);
}

/* Copies whole words, and at least one. */
static inline void copy_words(u8 *to, const u8 *from, size_t length)
{
	copy_word(to, from);
	for (size_t done = WORD; done < length; done += WORD)
		copy_word(to + done, from + done);
}

static inline u8 *write_number(u8 *out, size_t number)
{
	if (number >= TWO_BYTES)
		*out++ = TWO_BYTES | number >> 8;
	*out++ = number;
	return out;
}

static inline size_t read_number(const u8 **in)
{
	size_t number = *(*in)++;

	return number < TWO_BYTES ? number : (number - TWO_BYTES) << 8 | *(*in)++;
}

/* Begins a token at @out, and returns the end of its literals. */
static inline u8 *write_literals(u8 *out, const u8 *literals, size_t count)
{
	if (likely(count < LITERALS_FULL)) {
		*out++ = count << LITERALS_SHIFT;
		copy_word(out, literals);
	} else {
		*out++ = LITERALS_FULL << LITERALS_SHIFT;
		out = write_number(out, count - LITERALS_FULL);
		copy_words(out, literals, count);
	}
	return out + count;
}

/**
 * struct search - where the encoder is in a page
 * @page: the page
 * @source: @page less the present distance, so that one index serves both
 * @literals: the index of the first byte that is not encoded yet
 * @at: the index of the byte at which a match is sought
 * @end: the index of the page's last word
 */
struct search {
	const u8 *page, *source;
	size_t literals, at, end;
};

enum match { NO_MATCH, AT_SAME_DISTANCE, AT_NEW_DISTANCE };

static inline u16 *last_seen(struct vmp_codec_table *table, const u8 *at)
{
	const u64 factor = 0x9e3779b97f4a7c15 << 8 * (WORD - HASHED_BYTES);

	return &table->position[load64(at) * factor >> (64 - VMP_CODEC_HASH_BITS)];
}

static inline enum match match_here(struct search *search, struct vmp_codec_table *table)
{
	u16 *seen = last_seen(table, search->page + search->at);
	u32 bytes = load64(search->page + search->at);
	size_t earlier;

	if (bytes == load32(search->source + search->at))
		return AT_SAME_DISTANCE;
	earlier = *seen;
	*seen = search->at;
	if (likely(bytes != load32(search->page + earlier)))
		return NO_MATCH;
	search->source = search->page + earlier - search->at;
	return AT_NEW_DISTANCE;
}

static inline enum match find_match(struct search *search, struct vmp_codec_table *table)
{
	size_t last = search->end - MIN_MATCH;

	for (size_t step = SHORTEST_STEP; search->at < last; step = step % LONGEST_STEP + 1) {
		size_t stop = min(search->at + STRETCH, last);

		do {
			enum match match = match_here(search, table);

			if (match)
				return match;
			search->at += step;
		} while (search->at < stop);
	}
	return NO_MATCH;
}

/* The search may have stepped over the match's first byte. */
static inline size_t start_of_match(const struct search *search)
{
	size_t at = search->at;

	if (at == search->literals || search->source + at == search->page)
		return at;
	return at - (search->page[at - 1] == search->source[at - 1]);
}

static inline size_t end_of_match(const struct search *search)
{
	size_t at = search->at + MIN_MATCH;

	do {
		u64 difference = load64(search->page + at) ^ load64(search->source + at);

		if (difference) {
			at += __ffs64(difference) / 8;
			break;
		}
		at += WORD;
	} while (at < search->end);
	return min(at, search->end);
}

unsigned int vmp_lz_encode(const void *page, unsigned int size, u8 *out,
			   struct vmp_codec_table *table)
{
	struct search search = { page, (const u8 *)page - WORD, .at = WORD, .end = size - WORD };
	const u8 *first_out = out;
	enum match match;

	memset(table, 0, sizeof(*table));
	while ((match = find_match(&search, table))) {
		size_t start = start_of_match(&search), end = end_of_match(&search);
		size_t length = end - start - MIN_MATCH;
		u8 *token = out;

		out = write_literals(out, search.page + search.literals, start - search.literals);
		if (match == AT_SAME_DISTANCE) {
			*token |= SAME_DISTANCE;
		} else {
			put_unaligned(search.page - search.source, (u16 *)out);
			out += sizeof(u16);
		}
		if (likely(length < MATCH_FULL)) {
			*token |= length;
		} else {
			*token |= MATCH_FULL;
			out = write_number(out, length - MATCH_FULL);
		}
		*last_seen(table, search.page + end - 1) = end - 1;
		search.literals = end;
		search.at = end;
	}
	out = write_literals(out, search.page + search.literals, search.end - search.literals);
	copy_word(out, search.page + search.end);
	return out + WORD - first_out;
}

/* A match may overlap itself. Once a word is done, a multiple of the distance does as well. */
static void copy_near_match(u8 *to, size_t distance, size_t length)
{
	size_t multiple = distance;

	for (u8 *at = to; at < to + WORD; at++)
		*at = *(at - distance);
	while (multiple < WORD)
		multiple += distance;
	if (length > WORD)
		copy_words(to + WORD, to + WORD - multiple, length - WORD);
}

bool vmp_lz_decode(const u8 *in, unsigned int length, void *page, unsigned int size)
{
	u8 *start = page, *out = start, *end = start + size - WORD;
	const u8 *in_end = in + length;
	size_t distance = WORD;

	while (in < in_end) {
		size_t token = *in++, count = token >> LITERALS_SHIFT & LITERALS_FULL;

		if (count < LITERALS_FULL) {
			copy_word(out, in);
		} else {
			count += read_number(&in);
			if (out + count > end || in + count > in_end)
				return false;
			copy_words(out, in, count);
		}
		in += count;
		out += count;
		if (out >= end) {
			copy_word(end, in);
			return out == end && in + WORD == in_end;
		}

		if (!(token & SAME_DISTANCE)) {
			distance = get_unaligned((const u16 *)in);
			in += sizeof(u16);
		}
		count = (token & MATCH_FULL) + MIN_MATCH;
		if (count == MATCH_FULL + MIN_MATCH)
			count += read_number(&in);
		if (out + count > end || out - distance < start)
			return false;
		if (likely(distance >= WORD))
			copy_words(out, out - distance, count);
		else if (distance)
			copy_near_match(out, distance, count);
		else
			return false;
		out += count;
	}
	return false;
}
