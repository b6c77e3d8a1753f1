// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>

#include "compat/crypto.h"
#include "store/compressor.h"

/* LZO can expand its input, and older kernels do not check the size of the output buffer. */
#define OUTPUT_BYTES	(2 * PAGE_SIZE)

const char *const vmp_codec_names[VMP_CODECS + 1] = {
	[VMP_CODEC_LZ4] = "lz4",
	[VMP_CODEC_ZSTD] = "zstd",
	[VMP_CODEC_LZO_RLE] = "lzo-rle",
};

static struct vmp_compressor __percpu *compressors[VMP_CODECS];

static void free_compressors(struct vmp_compressor __percpu *all)
{
	int cpu;

	if (!all)
		return;
	for_each_possible_cpu(cpu) {
		struct vmp_compressor *compressor = per_cpu_ptr(all, cpu);

		if (!IS_ERR_OR_NULL(compressor->crypto))
			vmp_crypto_free(compressor->crypto);
		kfree(compressor->output);
	}
	free_percpu(all);
}

/* Every possible CPU gets a compressor, so CPU hotplug needs no callback. */
int vmp_codec_load(enum vmp_codec codec)
{
	struct vmp_compressor __percpu *all;
	int cpu;

	if (compressors[codec])
		return 0;
	all = alloc_percpu(struct vmp_compressor);
	if (!all)
		return -ENOMEM;

	for_each_possible_cpu(cpu) {
		struct vmp_compressor *compressor = per_cpu_ptr(all, cpu);
		int err;

		mutex_init(&compressor->lock);
		compressor->output = kmalloc_node(OUTPUT_BYTES, GFP_KERNEL, cpu_to_node(cpu));
		compressor->crypto = vmp_crypto_alloc(vmp_codec_names[codec]);
		err = compressor->output ? PTR_ERR_OR_ZERO(compressor->crypto) : -ENOMEM;
		if (err) {
			free_compressors(all);
			return err;
		}
	}
	compressors[codec] = all;
	return 0;
}

void vmp_codecs_unload(void)
{
	for (int codec = 0; codec < VMP_CODECS; codec++) {
		free_compressors(compressors[codec]);
		compressors[codec] = NULL;
	}
}

/* The task may move to another CPU while it holds the lock, which costs only locality. */
struct vmp_compressor *vmp_compressor_get(enum vmp_codec codec)
{
	struct vmp_compressor *compressor = raw_cpu_ptr(compressors[codec]);

	mutex_lock(&compressor->lock);
	return compressor;
}

void vmp_compressor_put(struct vmp_compressor *compressor)
{
	mutex_unlock(&compressor->lock);
}

unsigned int vmp_compress(struct vmp_compressor *compressor, const void *page)
{
	unsigned int length;

	lockdep_assert_held(&compressor->lock);
	length = vmp_crypto_compress(compressor->crypto, page, PAGE_SIZE, compressor->output,
				     OUTPUT_BYTES);
	return length && length < PAGE_SIZE ? length : PAGE_SIZE;
}

bool vmp_decompress(struct vmp_compressor *compressor, const void *data, unsigned int length,
		    void *page)
{
	lockdep_assert_held(&compressor->lock);
	length = vmp_crypto_decompress(compressor->crypto, data, length, page, PAGE_SIZE);
	return length == PAGE_SIZE;
}
