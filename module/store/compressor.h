/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's compression algorithms, with an instance of each for every CPU. That of
 * lz4 also has room for the codecs of store/codec/, which stand in for it.
 */
#ifndef VMP_STORE_COMPRESSOR_H
#define VMP_STORE_COMPRESSOR_H

#include <linux/mutex.h>

#include "base/params.h"

/**
 * enum vmp_form - how an object of the store is encoded. The first values are an &enum vmp_codec.
 * @VMP_FORM_LZ: by store/codec/lz.c
 * @VMP_FORM_WORDS: by store/codec/words.c
 * @VMP_FORM_CLUSTER: with other pages, by store/cluster.c, and so by no compressor
 */
enum vmp_form { VMP_FORM_LZ = VMP_CODECS, VMP_FORM_WORDS, VMP_FORM_CLUSTER };

static inline enum vmp_codec vmp_codec_of(enum vmp_form form)
{
	return form < VMP_FORM_LZ ? (enum vmp_codec)form : VMP_CODEC_LZ4;
}

/**
 * struct vmp_compressor - one CPU's instance of a codec
 * @lock: guards the other fields
 * @codec: the algorithm, which is constant
 * @crypto: its state
 * @table: room for the module's own codecs to work in
 * @output: the result of vmp_compress(), or room for the input of vmp_decompress()
 * @scratch: room for a page
 */
struct vmp_compressor {
	struct mutex lock;
	enum vmp_codec codec;
	struct vmp_crypto *crypto;
	struct vmp_codec_table *table;
	u8 *output;
	void *scratch;
};

extern const char *const vmp_codec_names[VMP_CODECS + 1];

/**
 * vmp_codec_load() - make a codec's compressors, unless they exist
 * @codec: the codec
 *
 * A codec stays loaded until the module goes, since pages may be stored with it.
 *
 * Context: Called with the module's parameter lock held.
 * Return: 0, -ENOENT if the kernel lacks the codec, or another negative errno.
 */
int vmp_codec_load(enum vmp_codec codec);

/**
 * vmp_codecs_unload() - free all compressors, once the store is empty
 */
void vmp_codecs_unload(void);

/**
 * vmp_compressor_get() - lock this CPU's compressor
 * @codec: a codec that is loaded
 *
 * Context: Called without any region->lock.
 * Return: the compressor, for vmp_compressor_put().
 */
struct vmp_compressor *vmp_compressor_get(enum vmp_codec codec);

/**
 * vmp_compressor_put() - unlock a compressor
 * @compressor: the result of vmp_compressor_get()
 */
void vmp_compressor_put(struct vmp_compressor *compressor);

/**
 * vmp_compress() - compress a page into compressor->output
 * @compressor: a compressor that the caller has locked
 * @page: the page's contents
 * @form: receives how the output is encoded
 *
 * Return: the length of the output, or PAGE_SIZE if the page does not compress.
 */
unsigned int vmp_compress(struct vmp_compressor *compressor, const void *page, enum vmp_form *form);

/**
 * vmp_decompress() - restore a page from what vmp_compress() left in compressor->output
 * @compressor: the compressor for @form, which the caller has locked
 * @form: how the input is encoded
 * @length: the length of the input
 * @page: receives the page's contents
 *
 * Return: true if the input has given exactly one page.
 */
bool vmp_decompress(struct vmp_compressor *compressor, enum vmp_form form, unsigned int length,
		    void *page);

#endif /* VMP_STORE_COMPRESSOR_H */
