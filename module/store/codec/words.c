// SPDX-License-Identifier: GPL-2.0
/*
 * A codec for pages of pointers and integers. In an array of structs, a word is most
 * like the one that lies a struct earlier, and differs from it only in its low bytes.
 * So each word is compared with its "reference", at a distance that stays until a hash
 * of the high bytes finds a better one. At first the references are all zero.
 *
 * Each group of 16 words is stored as 16 tags of four bits, and then the bytes that the
 * tags call for. A "difference" is the exclusive or of a word and its reference.
 */
#include <linux/bitops.h>
#include <linux/compiler.h>
#include <linux/string.h>

#include "store/codec/codec.h"

#define GROUP_WORDS	16
#define TAG_BITS	4
#define TAGS		(1 << TAG_BITS)
#define HASH_BITS	8
#define MAX_DISTANCE	255
#define SAMPLES		32
#define LOW(bytes)	(~0ULL >> (64 - 8 * (bytes)))

/**
 * enum tag - how a word is stored. The tags up to 6 stand for so many bytes of difference.
 * @TAG_WHOLE: all 8 bytes of the difference
 * @TAG_SMALL: this tag and the next two stand for 0 to 2 bytes of the word itself
 * @TAG_MOVED: this tag and the next four stand for a byte with a new distance, and
 *	then 0 to 4 bytes of difference
 */
enum tag { TAG_WHOLE = 7, TAG_SMALL, TAG_MOVED = TAG_SMALL + 3 };

/* For each tag: the bytes that follow, a mask for them, and a mask for the reference. */
static const u64 own_bytes[TAGS] = { 0, 1, 2, 3, 4, 5, 6, 8, 0, 1, 2, 0, 1, 2, 3, 4 };
static const u64 own_mask[TAGS] = {
	0, LOW(1), LOW(2), LOW(3), LOW(4), LOW(5), LOW(6), LOW(8),
	0, LOW(1), LOW(2),
	0, LOW(1), LOW(2), LOW(3), LOW(4),
};

static const u64 reference_mask[TAGS] = {
	[0 ... TAG_WHOLE] = LOW(8), [TAG_MOVED ... TAGS - 1] = LOW(8),
};

static const u64 zeroes[GROUP_WORDS];

/**
 * struct coder - where either direction is in a page
 * @start: the page's first word
 * @reference: the reference of the first word of the present group
 * @moved: there has been a distance, so the references are no longer zero
 */
struct coder {
	const u64 *start;
	const u64 *reference;
	bool moved;
};

bool vmp_words_suit(const void *page, unsigned int size)
{
	const u64 *words = page;
	size_t step = size / sizeof(u64) / SAMPLES - 1;
	unsigned int wide = 0, zero = 0;

	/* The step is odd, so the samples meet every field of a small struct. */
	for (size_t i = 0; i < SAMPLES; i++) {
		wide += !!(words[i * step + i % 7] >> 48);
		zero += !words[i * step + i % 7];
	}
	/* The tags alone take a sixteenth of the page, which is too much for a sparse one. */
	return wide <= SAMPLES / 4 && zero <= SAMPLES * 3 / 4;
}

static inline size_t bytes_in(u64 value)
{
	return __fls(value) / 8 + 1;
}

static inline void write_bytes(u8 **out, u64 value, size_t bytes)
{
	put_unaligned(value, (u64 *)*out);
	*out += bytes;
}

/* Stores word @i of a group, which differs from its reference in more than two bytes. */
static inline u64 encode_unlike_word(struct coder *coder, const u64 *group, size_t i, u8 **out,
				     struct vmp_codec_table *table)
{
	u64 word = group[i], difference = word ^ coder->reference[i], closer;
	size_t index = group + i - coder->start, bytes = bytes_in(difference), distance;
	u16 *seen = &table->position[(word >> 16) * 0x9e3779b97f4a7c15 >> (64 - HASH_BITS)];

	closer = word ^ coder->start[*seen];
	distance = index - *seen;
	*seen = index;
	if (distance - 1 < MAX_DISTANCE && !(closer >> 32)) {
		size_t fewer = closer ? bytes_in(closer) : 0;

		if (fewer + 1 < bytes) {
			coder->reference = group - distance;
			coder->moved = true;
			write_bytes(out, closer << 8 | distance, fewer + 1);
			return TAG_MOVED + fewer;
		}
	}
	if (!(word >> 16)) {
		write_bytes(out, word, 2);
		return TAG_SMALL + 2;
	}
	write_bytes(out, difference, bytes < TAG_WHOLE ? bytes : sizeof(u64));
	return bytes < TAG_WHOLE ? bytes : TAG_WHOLE;
}

static inline u64 encode_word(struct coder *coder, const u64 *group, size_t i, u8 **out,
			      struct vmp_codec_table *table)
{
	u64 word = group[i], difference = word ^ coder->reference[i];

	if (!difference)
		return 0;
	if (!word)
		return TAG_SMALL;
	if (difference <= 0xff) {
		write_bytes(out, difference, 1);
		return 1;
	}
	if (word <= 0xff) {
		write_bytes(out, word, 1);
		return TAG_SMALL + 1;
	}
	if (difference <= 0xffff) {
		write_bytes(out, difference, 2);
		return 2;
	}
	return encode_unlike_word(coder, group, i, out, table);
}

static inline void next_group(struct coder *coder)
{
	if (coder->moved)
		coder->reference += GROUP_WORDS;
}

unsigned int vmp_words_encode(const void *page, unsigned int size, u8 *out,
			      struct vmp_codec_table *table)
{
	struct coder coder = { .start = page, .reference = zeroes };
	const u8 *first_out = out;

	memset(table->position, 0, sizeof(u16) << HASH_BITS);
	for (const u64 *group = page; group < coder.start + size / sizeof(u64); group += GROUP_WORDS) {
		u64 *tags_out = (u64 *)out, tags = 0;

		out += sizeof(tags);
#pragma GCC unroll 16
		for (size_t i = 0; i < GROUP_WORDS; i++)
			tags |= encode_word(&coder, group, i, &out, table) << TAG_BITS * i;
		put_unaligned(tags, tags_out);
		next_group(&coder);
	}
	return out - first_out;
}

bool vmp_words_decode(const u8 *in, unsigned int length, void *page, unsigned int size)
{
	struct coder coder = { .start = page, .reference = zeroes };
	const u8 *in_end = in + length;

	for (u64 *group = page; group < coder.start + size / sizeof(u64); group += GROUP_WORDS) {
		const u8 *tags = in;
		size_t pair = 0;

		in += GROUP_WORDS / 2;
#pragma GCC unroll 16
		for (size_t i = 0; i < GROUP_WORDS; i++) {
			size_t tag;

			pair = i % 2 ? pair >> TAG_BITS : tags[i / 2];
			tag = pair % TAGS;
			if (unlikely(tag >= TAG_MOVED)) {
				size_t distance = *in++;

				coder.reference = group - distance;
				if (!distance || coder.reference + i < coder.start)
					return false;
				coder.moved = true;
			}
			group[i] = (get_unaligned((const u64 *)in) & own_mask[tag]) ^
				   (coder.reference[i] & reference_mask[tag]);
			in += own_bytes[tag];
		}
		if (in > in_end)
			return false;
		next_group(&coder);
	}
	return in == in_end;
}
