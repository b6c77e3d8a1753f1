/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's compression algorithms, with an instance of each for every CPU. */
#ifndef VMP_STORE_COMPRESSOR_H
#define VMP_STORE_COMPRESSOR_H

#include <linux/mutex.h>

#include "base/params.h"

/**
 * struct vmp_compressor - one CPU's instance of a codec
 * @lock: guards the other fields
 * @crypto: the algorithm's state
 * @output: the result of vmp_compress(), or room for the input of vmp_decompress()
 */
struct vmp_compressor {
	struct mutex lock;
	struct vmp_crypto *crypto;
	u8 *output;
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
 *
 * Return: the length of the output, or PAGE_SIZE if the page does not compress.
 */
unsigned int vmp_compress(struct vmp_compressor *compressor, const void *page);

/**
 * vmp_decompress() - restore a page
 * @compressor: a compressor that the caller has locked
 * @data: what vmp_compress() produced
 * @length: the length of @data
 * @page: receives the page's contents
 *
 * Return: true if @data has given exactly one page.
 */
bool vmp_decompress(struct vmp_compressor *compressor, const void *data, unsigned int length,
		    void *page);

#endif /* VMP_STORE_COMPRESSOR_H */
