// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu_counter.h>
#include <linux/sizes.h>

#include "base/counters.h"
#include "store/codec/codec.h"
#include "store/overflow.h"
#include "store/store.h"

#define WORDS_PER_PAGE	(PAGE_SIZE / sizeof(unsigned long))
#define METADATA_BATCH	SZ_2K
/* A patch may make an object longer by this fraction. */
#define PATCH_DIVISOR	8

static struct percpu_counter metadata_bytes;
atomic_t vmp_store_restores_to_fail;

int vmp_store_init(void)
{
	int err = vmp_packers_init();

	if (err)
		return err;
	err = percpu_counter_init(&metadata_bytes, 0, GFP_KERNEL);
	if (err)
		vmp_packers_exit();
	return err;
}

void vmp_store_exit(void)
{
	WARN_ON(percpu_counter_sum(&metadata_bytes));
	percpu_counter_destroy(&metadata_bytes);
	vmp_clusters_exit();
	vmp_packers_exit();
}

void vmp_store_charge_metadata(struct vmp_store *store, long bytes)
{
	atomic_long_add(bytes, &store->metadata_bytes);
	percpu_counter_add_batch(&metadata_bytes, bytes, METADATA_BATCH);
}

unsigned long vmp_store_metadata_bytes(void)
{
	return percpu_counter_sum_positive(&metadata_bytes);
}

long vmp_store_usage(void)
{
	return vmp_packers_bytes() + percpu_counter_read_positive(&metadata_bytes);
}

static void account_copy(struct vmp_store *store, const struct vmp_copy *copy, long sign)
{
	vmp_count_add(VMP_STORED_PAGES, sign);
	if (copy->kind == VMP_COPY_FILLED) {
		vmp_count_add(VMP_SAME_FILLED_PAGES, sign);
		return;
	}
	if (vmp_copy_is_in_cluster(copy))
		vmp_count_add(VMP_CLUSTERED_PAGES, sign);
	else if (copy->length == PAGE_SIZE)
		vmp_count_add(VMP_INCOMPRESSIBLE_PAGES, sign);
	else
		vmp_store_charge_metadata(store, sign * VMP_PACKER_HANDLE_BYTES);
	vmp_count_add(VMP_COMPRESSED_BYTES, sign * copy->length);
}

static bool is_same_filled(const unsigned long *words)
{
	/* The search starts at the end, where a partly used page is least like its start. */
	for (unsigned int i = WORDS_PER_PAGE - 1; i; i--)
		if (words[i] != words[0])
			return false;
	return true;
}

void vmp_store_write_filled(struct vmp_store *store, struct vmp_copy *copy, unsigned long fill)
{
	*copy = (struct vmp_copy){ .kind = VMP_COPY_FILLED, .fill = fill };
	account_copy(store, copy, 1);
}

static void count_write(unsigned int length)
{
	vmp_count(VMP_PAGES_COMPRESSED);
	this_cpu_inc(vmp_counters->compressed_size[(length - 1) / VMP_SIZE_STEP]);
}

static bool has_room(const struct vmp_store *store, const struct vmp_budget *budget)
{
	return !budget->full && vmp_store_usage() <= budget->ceiling &&
	       !vmp_store_is_past_limit(store, PAGE_SIZE);
}

static enum vmp_status write_compressed(struct vmp_store *store, struct vmp_copy *copy,
					const void *page)
{
	/* Pairs with the release that publishes a newly loaded codec. */
	enum vmp_codec codec = smp_load_acquire(&vmp_params.compressor);
	struct vmp_compressor *compressor = vmp_compressor_get(codec);
	unsigned long handle;
	unsigned int length;
	enum vmp_form form;

	length = vmp_compress(compressor, page, &form);
	if (length > VMP_PACKER_MAX_LENGTH)
		length = PAGE_SIZE;
	handle = vmp_packer_write(&store->packer, length == PAGE_SIZE ? page : compressor->output,
				  length);
	vmp_compressor_put(compressor);

	count_write(length);
	if (!handle)
		return VMP_NO_MEMORY;
	*copy = (struct vmp_copy){
		.kind = VMP_COPY_OBJECT, .handle = handle, .length = length, .form = form,
	};
	account_copy(store, copy, 1);
	return VMP_OK;
}

enum vmp_status vmp_store_write(struct vmp_store *store, struct vmp_copy *copy, const void *page,
				struct vmp_budget *budget)
{
	enum vmp_status status;
	long usage;

	if (is_same_filled(page)) {
		vmp_store_write_filled(store, copy, *(const unsigned long *)page);
		return VMP_OK;
	}

	if (!has_room(store, budget))
		goto full;
	status = write_compressed(store, copy, page);
	if (status && vmp_packer_wait_for_memory())
		status = write_compressed(store, copy, page);
	if (status)
		return status;

	/* Only now is it known whether the object fitted in a page that was there. */
	usage = vmp_store_usage();
	if (usage > budget->ceiling) {
		vmp_store_drop(store, copy);
		goto full;
	}
	if (usage > vmp_param(store_size))
		vmp_count(VMP_STORE_OVERDRAFTS);
	return VMP_OK;

full:
	budget->full = true;
	return VMP_STORE_FULL;
}

/* Puts an object in compressor->output, and returns the length of what precedes any patch. */
static unsigned int read_object(struct vmp_store *store, const struct vmp_copy *copy,
				struct vmp_compressor *compressor)
{
	vmp_packer_read(&store->packer, copy->handle, compressor->output, copy->length);
	return copy->patched ? vmp_patch_start(compressor->output, copy->length) : copy->length;
}

/* A new patch takes the place of an old one, so restoring a page never needs more than one. */
static bool write_patched(struct vmp_store *store, const struct vmp_copy *old, const void *page,
			  struct vmp_copy *new)
{
	struct vmp_compressor *compressor = vmp_compressor_get(vmp_codec_of(old->form));
	unsigned int start = read_object(store, old, compressor);
	unsigned int room = min_t(unsigned int, start / PATCH_DIVISOR, VMP_PACKER_MAX_LENGTH - start);
	int length = -1;

	if (vmp_decompress(compressor, old->form, start, compressor->scratch))
		length = vmp_patch_encode(compressor->scratch, page, PAGE_SIZE,
					  compressor->output + start, room);
	*new = (struct vmp_copy){
		.kind = VMP_COPY_OBJECT, .form = old->form, .length = start + length, .patched = !!length,
	};
	if (!length && !old->patched)
		new->handle = old->handle;
	else if (length >= 0)
		new->handle = vmp_packer_write(&store->packer, compressor->output, new->length);
	vmp_compressor_put(compressor);
	return new->handle;
}

bool vmp_store_patch(struct vmp_store *store, struct vmp_copy *copy, const void *page,
		     const struct vmp_budget *budget)
{
	struct vmp_copy new;

	if (!has_room(store, budget) || !write_patched(store, copy, page, &new)) {
		vmp_store_drop(store, copy);
		return false;
	}
	if (new.handle != copy->handle) {
		vmp_store_drop(store, copy);
		*copy = new;
		account_copy(store, copy, 1);
	}
	/* At the store's limit, vmp_store_write() decides. */
	if (vmp_store_usage() > min(budget->ceiling, vmp_param(store_size))) {
		vmp_store_drop(store, copy);
		return false;
	}
	count_write(copy->length);
	vmp_count(VMP_PAGES_PATCHED);
	return true;
}

enum vmp_status vmp_store_write_overflow(struct vmp_store *store, struct vmp_copy *copy,
					 const void *page, bool force)
{
	enum vmp_status status;
	unsigned long index;

	status = vmp_overflow_write(page, force, &index);
	if (status)
		return status;
	atomic_long_inc(&store->overflow_pages);
	*copy = (struct vmp_copy){ .kind = VMP_COPY_OBJECT, .handle = index, .overflowed = true };
	return VMP_OK;
}

/* Cutting the input short lets a test reach the real error path. */
static bool is_meant_to_fail(void)
{
	return unlikely(atomic_read(&vmp_store_restores_to_fail) > 0) &&
	       atomic_dec_if_positive(&vmp_store_restores_to_fail) >= 0;
}

static bool read_compressed(struct vmp_store *store, const struct vmp_copy *copy, void *page)
{
	struct vmp_compressor *compressor = vmp_compressor_get(vmp_codec_of(copy->form));
	unsigned int start = read_object(store, copy, compressor);
	bool restored = vmp_decompress(compressor, copy->form, start >> is_meant_to_fail(), page);

	if (restored && copy->patched)
		restored = vmp_patch_apply(compressor->output + start, copy->length - start, page,
					   PAGE_SIZE);
	vmp_compressor_put(compressor);
	return restored;
}

enum vmp_status vmp_store_read(struct vmp_store *store, const struct vmp_copy *copy, void *page)
{
	unsigned long handle = copy->handle;
	unsigned int length = copy->length;
	bool restored;

	if (copy->kind == VMP_COPY_FILLED) {
		memset_l(page, copy->fill, WORDS_PER_PAGE);
		return VMP_OK;
	}

	if (copy->overflowed)
		return vmp_overflow_read(handle, page);
	if (length == PAGE_SIZE) {
		vmp_packer_read(&store->packer, handle, page, PAGE_SIZE);
		return VMP_OK;
	}

	if (vmp_copy_is_in_cluster(copy))
		restored = vmp_cluster_read(&store->packer, copy->cluster, copy->member,
					    is_meant_to_fail(), page);
	else
		restored = read_compressed(store, copy, page);
	return restored ? VMP_OK : VMP_CORRUPT;
}

/* Returns the bytes that dropping a copy frees, once the rest of its cluster has gone too. */
static unsigned int bytes_held_by(const struct vmp_copy *copy)
{
	if (!vmp_copy_is_in_cluster(copy))
		return copy->length;
	return copy->cluster->length / atomic_read(&copy->cluster->live);
}

bool vmp_store_age(struct vmp_copy *copy, bool repack_only)
{
	if (copy->kind != VMP_COPY_OBJECT || copy->overflowed || copy->age == VMP_COPY_DENSE)
		return false;
	if (vmp_copy_is_in_cluster(copy))
		return atomic_read(&copy->cluster->live) < copy->cluster->members;
	if (copy->age == VMP_COPY_OLD)
		return !repack_only;
	copy->age = VMP_COPY_OLD;
	return false;
}

int vmp_store_write_cluster(struct vmp_store *store, struct vmp_cluster_coder *encoder,
			    const struct vmp_copy *old, unsigned int count, struct vmp_copy *new)
{
	struct vmp_cluster *cluster;
	unsigned int held = 0;

	for (unsigned int i = 0; i < count; i++) {
		if (vmp_store_read(store, &old[i], encoder->pages[i]))
			return -EIO;
		held += bytes_held_by(&old[i]);
	}
	/* A smaller gain is not worth the slower faults. */
	held = min_t(unsigned int, held, count * PAGE_SIZE);
	cluster = vmp_cluster_write(&store->packer, encoder, count, held - held / 8);
	if (IS_ERR(cluster))
		return PTR_ERR(cluster);

	vmp_store_charge_metadata(store, vmp_cluster_metadata_bytes(cluster));
	for (unsigned int i = 0; i < count; i++) {
		new[i] = (struct vmp_copy){
			.kind = VMP_COPY_OBJECT,
			.form = VMP_FORM_CLUSTER,
			.cluster = cluster,
			.member = i,
			.length = DIV_ROUND_UP(cluster->length, count),
		};
		account_copy(store, &new[i], 1);
	}
	return 0;
}

static void leave_cluster(struct vmp_store *store, struct vmp_cluster *cluster)
{
	atomic_long_inc(&store->dropped_members);
	if (!atomic_dec_and_test(&cluster->live))
		return;
	atomic_long_sub(cluster->members, &store->dropped_members);
	vmp_store_charge_metadata(store, -vmp_cluster_metadata_bytes(cluster));
	vmp_cluster_free(&store->packer, cluster);
}

void vmp_store_drop(struct vmp_store *store, struct vmp_copy *copy)
{
	if (copy->overflowed) {
		vmp_overflow_free(copy->handle);
		atomic_long_dec(&store->overflow_pages);
	} else if (copy->kind != VMP_COPY_NONE) {
		if (vmp_copy_is_in_cluster(copy))
			leave_cluster(store, copy->cluster);
		else if (copy->kind == VMP_COPY_OBJECT)
			vmp_packer_free(&store->packer, copy->handle, copy->length);
		account_copy(store, copy, -1);
	}
	*copy = (struct vmp_copy){};
}
