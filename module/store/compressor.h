/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's compressors, with a stream of each for every CPU. */
#ifndef VMP_COMPRESSOR_H
#define VMP_COMPRESSOR_H

#include <linux/mutex.h>

enum vmp_codec {
	VMP_CODEC_LZ4,
	VMP_CODEC_ZSTD,
	VMP_CODEC_LZO_RLE,
	VMP_CODECS
};

struct vmp_compressor {
	struct mutex lock;	/* the rest of this struct */
	struct crypto_comp *tfm;
	u8 *output;
};

extern const char *const vmp_codec_names[VMP_CODECS + 1];

/* A loaded codec stays until the module goes, for the pages stored with it. */
int vmp_codec_load(enum vmp_codec codec);
void vmp_codecs_unload(void);

struct vmp_compressor *vmp_compressor_get(enum vmp_codec codec);
void vmp_compressor_put(struct vmp_compressor *compressor);

/* Returns the length of compressor->output, or PAGE_SIZE if it is of no use. */
unsigned int vmp_compress(struct vmp_compressor *compressor, const void *page);
int vmp_decompress(struct vmp_compressor *compressor, const void *data, unsigned int length,
		   void *page);

#endif /* VMP_COMPRESSOR_H */
