// SPDX-License-Identifier: GPL-2.0
/*
 * Compressors are reached through the crypto API, which loads them on demand:
 * linking to them would make a plain insmod fail.
 */
#include <linux/crypto.h>
#include <linux/percpu.h>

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

		if (!IS_ERR_OR_NULL(compressor->tfm))
			crypto_free_comp(compressor->tfm);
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
		compressor->tfm = crypto_alloc_comp(vmp_codec_names[codec], 0, 0);
		err = compressor->output ? PTR_ERR_OR_ZERO(compressor->tfm) : -ENOMEM;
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
	unsigned int length = OUTPUT_BYTES;

	lockdep_assert_held(&compressor->lock);
	if (crypto_comp_compress(compressor->tfm, page, PAGE_SIZE, compressor->output, &length))
		return PAGE_SIZE;
	return min_t(unsigned int, length, PAGE_SIZE);
}

bool vmp_decompress(struct vmp_compressor *compressor, const void *data, unsigned int length,
		    void *page)
{
	unsigned int restored = PAGE_SIZE;

	lockdep_assert_held(&compressor->lock);
	return !crypto_comp_decompress(compressor->tfm, data, length, page, &restored) &&
	       restored == PAGE_SIZE;
}
