// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>

#include "compat/crypto.h"
#include "store/codec/codec.h"
#include "store/compressor.h"

/* LZO can expand its input, and older kernels do not check the size of the output buffer. */
#define OUTPUT_BYTES	(2 * PAGE_SIZE)
static_assert(VMP_CODEC_ROOM(PAGE_SIZE) + VMP_CODEC_SLACK <= OUTPUT_BYTES);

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
		kfree(compressor->table);
		kfree(compressor->output);
		kfree(compressor->scratch);
	}
	free_percpu(all);
}

static int init_compressor(struct vmp_compressor *compressor, enum vmp_codec codec, int node)
{
	mutex_init(&compressor->lock);
	compressor->codec = codec;
	compressor->output = kzalloc_node(OUTPUT_BYTES, GFP_KERNEL, node);
	compressor->scratch = kmalloc_node(PAGE_SIZE, GFP_KERNEL, node);
	if (codec == VMP_CODEC_LZ4)
		compressor->table = kmalloc_node(sizeof(*compressor->table), GFP_KERNEL, node);
	if (!compressor->output || !compressor->scratch ||
	    (codec == VMP_CODEC_LZ4 && !compressor->table))
		return -ENOMEM;
	compressor->crypto = vmp_crypto_alloc(vmp_codec_names[codec]);
	return PTR_ERR_OR_ZERO(compressor->crypto);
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
		int err = init_compressor(per_cpu_ptr(all, cpu), codec, cpu_to_node(cpu));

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

static unsigned int compress_heap_page(struct vmp_compressor *compressor, const void *page,
				       enum vmp_form *form)
{
	if (vmp_words_suit(page, PAGE_SIZE)) {
		unsigned int length;

		*form = VMP_FORM_WORDS;
		length = vmp_words_encode(page, PAGE_SIZE, compressor->output, compressor->table);
		/* Past this, the sample has probably misled. */
		if (length < PAGE_SIZE * 5 / 8)
			return length;
	}
	*form = VMP_FORM_LZ;
	return vmp_lz_encode(page, PAGE_SIZE, compressor->output, compressor->table);
}

unsigned int vmp_compress(struct vmp_compressor *compressor, const void *page, enum vmp_form *form)
{
	unsigned int length;

	lockdep_assert_held(&compressor->lock);
	if (compressor->codec == VMP_CODEC_LZ4 && vmp_param(heap_codecs)) {
		length = compress_heap_page(compressor, page, form);
	} else {
		*form = (enum vmp_form)compressor->codec;
		length = vmp_crypto_compress(compressor->crypto, page, PAGE_SIZE,
					     compressor->output, OUTPUT_BYTES);
	}
	return length && length < PAGE_SIZE ? length : PAGE_SIZE;
}

bool vmp_decompress(struct vmp_compressor *compressor, enum vmp_form form, unsigned int length,
		    void *page)
{
	const u8 *data = compressor->output;

	lockdep_assert_held(&compressor->lock);
	if (form == VMP_FORM_LZ)
		return vmp_lz_decode(data, length, page, PAGE_SIZE);
	if (form == VMP_FORM_WORDS)
		return vmp_words_decode(data, length, page, PAGE_SIZE);
	return vmp_crypto_decompress(compressor->crypto, data, length, page, PAGE_SIZE) == PAGE_SIZE;
}
