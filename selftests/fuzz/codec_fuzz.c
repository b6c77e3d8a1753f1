// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the module's own codecs; selftests/host/codec_fuzz_test.sh builds
 * and runs it. Each input is a recipe for a page that has to come back as it was, and is
 * also given to the decoders as it is, and as damage to that page's encoding.
 *
 * Every buffer has exactly the size that codec.h asks for, so that ASan sees any excess.
 */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "store/codec/codec.h"

static const struct codec {
	typeof(vmp_lz_encode) *encode;
	typeof(vmp_lz_decode) *decode;
} codecs[] = {
	{ vmp_lz_encode, vmp_lz_decode },
	{ vmp_words_encode, vmp_words_decode },
};

static uint64_t next_random(uint64_t *state)
{
	*state = *state * 6364136223846793005 + 1442695040888963407;
	return *state >> 32;
}

/* Each three bytes of the recipe add a stretch: a kind, a length, and an argument. */
static void make_page(u8 *page, size_t size, const u8 *recipe, size_t length)
{
	uint64_t random = length;
	size_t at = 0;

	memset(page, 0, size);
	for (size_t i = 0; length >= 3 && at < size; i = i + 6 <= length ? i + 3 : 0) {
		size_t end = at + 1 + (recipe[i + 1] << recipe[i] / 64 * 2);
		size_t argument = recipe[i + 2], distance = 1 + argument;

		for (; at < end && at < size; at++) {
			switch (recipe[i] % 6) {
			case 0:
				page[at] = argument;
				break;
			case 1:
				page[at] = next_random(&random);
				break;
			case 2:
				page[at] = next_random(&random) & argument;
				break;
			case 3:
				page[at] = at >= distance ? page[at - distance] : 0;
				break;
			case 4:
				page[at] = at % 8 < argument % 9 ? next_random(&random) : 0;
				break;
			default:
				/* These are structs, whose words differ in their low bytes. */
				page[at] = at >= 8 * distance && at % 8 >= recipe[i] / 8 % 8 ?
					   page[at - 8 * distance] : next_random(&random);
			}
		}
	}
}

/* The result must depend neither on the bytes after the input, nor on those in the page. */
static bool decode(const struct codec *codec, const u8 *data, size_t length, u8 *page, size_t size)
{
	u8 *in = malloc(length + VMP_CODEC_SLACK), *other = malloc(size);
	bool restored;

	memcpy(in, data, length);
	memset(in + length, 0, VMP_CODEC_SLACK);
	memset(page, 0, size);
	restored = codec->decode(in, length, page, size);
	memset(in + length, 0xa5, VMP_CODEC_SLACK);
	memset(other, 0xff, size);
	assert(restored == codec->decode(in, length, other, size));
	assert(!restored || !memcmp(page, other, size));
	free(other);
	free(in);
	return restored;
}

static void check_codec(const struct codec *codec, const u8 *page, size_t size, const u8 *data,
			size_t length)
{
	struct vmp_codec_table *table = malloc(sizeof(*table));
	u8 *encoded = malloc(VMP_CODEC_ROOM(size) + 1) + 1, *restored = malloc(size);
	size_t bytes;

	memset(table, 0xff, sizeof(*table));
	bytes = codec->encode(page, size, encoded, table);
	assert(decode(codec, encoded, bytes, restored, size));
	assert(!memcmp(page, restored, size));
	assert(!decode(codec, encoded, bytes - 1, restored, size));
	assert(!decode(codec, encoded, length % bytes, restored, size));
	assert(!decode(codec, encoded, bytes + 1, restored, size));

	for (size_t i = 0; i + 3 <= length && i < 9; i += 3)
		encoded[(data[i] << 8 | data[i + 1]) % bytes] ^= data[i + 2];
	decode(codec, encoded, bytes, restored, size);
	decode(codec, data, length, restored, size);
	free(restored);
	free(encoded - 1);
	free(table);
}

/* The input says which bytes change, and then stands in for a damaged patch. */
static void check_patch(const u8 *page, size_t size, const u8 *data, size_t length)
{
	size_t room = length * 3 % 700;
	u8 *changed = malloc(size), *restored = malloc(size), *object = malloc(1 + room);
	unsigned int start = vmp_patch_start(data, length);
	int bytes;

	memcpy(changed, page, size);
	for (size_t i = 0; i + 3 <= length; i += 3)
		changed[(data[i] << 8 | data[i + 1]) % size] ^= data[i + 2];
	bytes = vmp_patch_encode(page, changed, size, object + 1, room);
	assert(!bytes == !memcmp(page, changed, size));
	/* No changed byte takes more than six. */
	assert(bytes >= 0 || length / 3 * 6 + 1 > room);
	if (bytes > 0) {
		assert(vmp_patch_start(object, 1 + bytes) == 1);
		memcpy(restored, page, size);
		assert(!vmp_patch_apply(object + 1, bytes - 1, restored, size));
		assert(vmp_patch_apply(object + 1, bytes, restored, size));
		assert(!memcmp(changed, restored, size));
	}
	vmp_patch_apply(data + start, length - start, restored, size);
	free(object);
	free(restored);
	free(changed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length)
{
	size_t size = length % 4 ? 4096 : 16384;
	u8 *page = malloc(size);

	make_page(page, size, data, length);
	vmp_words_suit(page, size);
	for (size_t i = 0; i < sizeof(codecs) / sizeof(*codecs); i++)
		check_codec(&codecs[i], page, size, data, length);
	check_patch(page, size, data, length);
	free(page);
	return 0;
}
