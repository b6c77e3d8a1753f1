// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu_counter.h>
#include <linux/sizes.h>

#include "base/counters.h"
#include "store/compressor.h"
#include "store/overflow.h"
#include "store/store.h"
#include "compat/zs.h"

#define WORDS_PER_PAGE	(PAGE_SIZE / sizeof(unsigned long))
#define METADATA_BATCH	SZ_2K

static struct percpu_counter metadata_bytes;
atomic_t vmp_store_restores_to_fail;

int vmp_store_init(void)
{
	int err = vmp_zs_init();

	if (err)
		return err;
	err = percpu_counter_init(&metadata_bytes, 0, GFP_KERNEL);
	if (err)
		vmp_zs_exit();
	return err;
}

void vmp_store_exit(void)
{
	WARN_ON(percpu_counter_sum(&metadata_bytes));
	percpu_counter_destroy(&metadata_bytes);
	vmp_zs_exit();
}

void vmp_store_charge_metadata(long bytes)
{
	percpu_counter_add_batch(&metadata_bytes, bytes, METADATA_BATCH);
}

unsigned long vmp_store_metadata_bytes(void)
{
	return percpu_counter_sum_positive(&metadata_bytes);
}

long vmp_store_usage(void)
{
	return vmp_zs_bytes() + percpu_counter_read_positive(&metadata_bytes);
}

static void account_copy(const struct vmp_copy *copy, long sign)
{
	vmp_count_add(VMP_STORED_PAGES, sign);
	if (copy->kind == VMP_COPY_FILLED) {
		vmp_count_add(VMP_SAME_FILLED_PAGES, sign);
		return;
	}
	if (copy->length == PAGE_SIZE)
		vmp_count_add(VMP_INCOMPRESSIBLE_PAGES, sign);
	vmp_count_add(VMP_COMPRESSED_BYTES, sign * copy->length);
	vmp_store_charge_metadata(sign * VMP_ZS_HANDLE_BYTES);
}

static bool is_same_filled(const unsigned long *words)
{
	/* The search starts at the end, where a partly used page is least like its start. */
	for (unsigned int i = WORDS_PER_PAGE - 1; i; i--)
		if (words[i] != words[0])
			return false;
	return true;
}

void vmp_store_write_filled(struct vmp_copy *copy, unsigned long fill)
{
	*copy = (struct vmp_copy){ .kind = VMP_COPY_FILLED, .fill = fill };
	account_copy(copy, 1);
}

static enum vmp_status write_compressed(struct vmp_copy *copy, const void *page)
{
	/* Pairs with the release that publishes a newly loaded codec. */
	enum vmp_codec codec = smp_load_acquire(&vmp_params.compressor);
	struct vmp_compressor *compressor = vmp_compressor_get(codec);
	unsigned int length = vmp_compress(compressor, page);
	unsigned long handle;

	if (length >= vmp_zs_huge_length())
		length = PAGE_SIZE;
	handle = vmp_zs_write(length == PAGE_SIZE ? page : compressor->output, length);
	vmp_compressor_put(compressor);

	vmp_count(VMP_PAGES_COMPRESSED);
	this_cpu_inc(vmp_counters->compressed_size[(length - 1) / VMP_SIZE_STEP]);
	if (!handle)
		return VMP_NO_MEMORY;
	*copy = (struct vmp_copy){
		.kind = VMP_COPY_OBJECT, .handle = handle, .length = length, .codec = codec,
	};
	account_copy(copy, 1);
	return VMP_OK;
}

enum vmp_status vmp_store_write(struct vmp_copy *copy, const void *page,
				struct vmp_budget *budget)
{
	enum vmp_status status;
	long usage;

	if (is_same_filled(page)) {
		vmp_store_write_filled(copy, *(const unsigned long *)page);
		return VMP_OK;
	}

	if (budget->full || vmp_store_usage() > budget->ceiling)
		goto full;
	status = write_compressed(copy, page);
	if (status)
		return status;

	/* Only now is it known whether the object fitted in a gap or took new pages. */
	usage = vmp_store_usage();
	if (usage > budget->ceiling) {
		vmp_store_drop(copy);
		goto full;
	}
	if (usage > vmp_param(store_size))
		vmp_count(VMP_STORE_OVERDRAFTS);
	return VMP_OK;

full:
	budget->full = true;
	return VMP_STORE_FULL;
}

enum vmp_status vmp_store_write_overflow(struct vmp_copy *copy, const void *page,
					 struct mem_cgroup *memcg, bool force)
{
	enum vmp_status status;
	unsigned long index;

	status = vmp_overflow_write(page, memcg, force, &index);
	if (status)
		return status;
	*copy = (struct vmp_copy){ .kind = VMP_COPY_OBJECT, .handle = index, .overflowed = true };
	return VMP_OK;
}

enum vmp_status vmp_store_read(const struct vmp_copy *copy, void *page)
{
	struct vmp_compressor *compressor;
	unsigned long handle = copy->handle;
	unsigned int length = copy->length;
	const void *data;
	bool restored;

	if (copy->kind == VMP_COPY_FILLED) {
		memset_l(page, copy->fill, WORDS_PER_PAGE);
		return VMP_OK;
	}

	if (copy->overflowed)
		return vmp_overflow_read(handle, page);
	if (length == PAGE_SIZE) {
		data = vmp_zs_read_begin(handle, PAGE_SIZE, page);
		if (data != page)
			memcpy(page, data, PAGE_SIZE);
		vmp_zs_read_end(handle, PAGE_SIZE, data);
		return VMP_OK;
	}

	/* Cutting the input short lets a test reach the real error path. */
	if (unlikely(atomic_read(&vmp_store_restores_to_fail) > 0) &&
	    atomic_dec_if_positive(&vmp_store_restores_to_fail) >= 0)
		length /= 2;

	compressor = vmp_compressor_get(copy->codec);
	data = vmp_zs_read_begin(handle, copy->length, compressor->output);
	restored = vmp_decompress(compressor, data, length, page);
	vmp_zs_read_end(handle, copy->length, data);
	vmp_compressor_put(compressor);
	return restored ? VMP_OK : VMP_CORRUPT;
}

void vmp_store_drop(struct vmp_copy *copy)
{
	if (copy->overflowed) {
		vmp_overflow_free(copy->handle);
	} else if (copy->kind != VMP_COPY_NONE) {
		if (copy->kind == VMP_COPY_OBJECT)
			vmp_zs_free(copy->handle);
		account_copy(copy, -1);
	}
	*copy = (struct vmp_copy){};
}

void vmp_store_compact(void)
{
	/* zsmalloc returns at once while another task compacts, before there is any room. */
	static DEFINE_MUTEX(compaction_lock);

	mutex_lock(&compaction_lock);
	vmp_zs_compact();
	mutex_unlock(&compaction_lock);
	vmp_count(VMP_COMPACTIONS);
}

void vmp_store_compact_if_sparse(void)
{
	unsigned long data = vmp_counter_read(VMP_COMPRESSED_BYTES);

	/* Even a compacted store wastes a part of a zspage in each size class. */
	if (vmp_zs_bytes() > data + data / 8 + SZ_1M)
		vmp_store_compact();
}
