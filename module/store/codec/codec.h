/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Two codecs for the pages of a heap, which take under half of lz4's instructions, and
 * patches. None allocates or keeps any state, so the tests build them on the host.
 *
 * A page is aligned to 8 bytes, and its size is a power of two from 4 to 32 KiB.
 * Both codecs move 8 bytes at a time, and so touch a little more than they need.
 */
#ifndef VMP_STORE_CODEC_CODEC_H
#define VMP_STORE_CODEC_CODEC_H

#include <linux/types.h>

/* A decoder may read so many bytes past its input, whose values do not change the result. */
#define VMP_CODEC_SLACK		160
/* An encoder writes no more than this. */
#define VMP_CODEC_ROOM(size)	((size) + (size) / 8)
#define VMP_CODEC_HASH_BITS	11

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the low bytes of a word come first");

/**
 * struct vmp_codec_table - where an encoder has last seen each hash value in the page
 * @position: by hash value. An encoder clears what it uses, so no page affects another.
 */
struct vmp_codec_table {
	u16 position[1 << VMP_CODEC_HASH_BITS];
};

/**
 * vmp_lz_encode() - compress a page by finding repeated strings of bytes
 * @page: the page
 * @size: its size
 * @out: receives the result, and has VMP_CODEC_ROOM()
 * @table: room to work in
 *
 * Return: the length of the result.
 */
unsigned int vmp_lz_encode(const void *page, unsigned int size, u8 *out,
			   struct vmp_codec_table *table);

/**
 * vmp_lz_decode() - reverse vmp_lz_encode()
 * @in: the input, which may be damaged, and is followed by %VMP_CODEC_SLACK bytes
 * @length: its length
 * @page: receives the page
 * @size: its size
 *
 * Return: true if exactly that input has given exactly one page.
 */
bool vmp_lz_decode(const u8 *in, unsigned int length, void *page, unsigned int size);

/**
 * vmp_words_suit() - guess from a sample whether vmp_words_encode() suits a page
 * @page: the page
 * @size: its size
 *
 * Return: true if the page seems to hold mainly pointers and integers.
 */
bool vmp_words_suit(const void *page, unsigned int size);

/**
 * vmp_words_encode() - compress a page by comparing each 64-bit word with an earlier one
 * @page: the page
 * @size: its size
 * @out: receives the result, and has VMP_CODEC_ROOM()
 * @table: room to work in
 *
 * Return: the length of the result.
 */
unsigned int vmp_words_encode(const void *page, unsigned int size, u8 *out,
			      struct vmp_codec_table *table);

/**
 * vmp_words_decode() - reverse vmp_words_encode()
 * @in: the input, which may be damaged, and is followed by %VMP_CODEC_SLACK bytes
 * @length: its length
 * @page: receives the page
 * @size: its size
 *
 * Return: true if exactly that input has given exactly one page.
 */
bool vmp_words_decode(const u8 *in, unsigned int length, void *page, unsigned int size);

/**
 * vmp_patch_encode() - list how a page differs from an earlier state of itself
 * @earlier: that state
 * @page: the page
 * @size: the size of each
 * @out: receives the patch
 * @room: the most bytes to write there
 *
 * Return: the length of the patch, 0 if nothing differs, or -1 if too much does.
 */
int vmp_patch_encode(const void *earlier, const void *page, unsigned int size, u8 *out,
		     unsigned int room);

/**
 * vmp_patch_start() - find the patch at the end of an object
 * @object: the object, which may be damaged
 * @length: its length
 *
 * Return: the number of bytes before the patch, or 0 if the object is too short for it.
 */
unsigned int vmp_patch_start(const u8 *object, unsigned int length);

/**
 * vmp_patch_apply() - reverse vmp_patch_encode()
 * @patch: the patch, which may be damaged
 * @length: its length
 * @page: holds the earlier state, and receives the page
 * @size: its size
 *
 * Return: false if that is no patch for a page of this size.
 */
bool vmp_patch_apply(const u8 *patch, unsigned int length, void *page, unsigned int size);

#endif /* VMP_STORE_CODEC_CODEC_H */
