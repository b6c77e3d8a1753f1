// SPDX-License-Identifier: GPL-2.0
#include <linux/mutex.h>

#include "compat/zstd.h"
#include "store/cluster.h"

/* A decoder takes over 100 KiB, so the CPUs of a large machine share them. */
#define MAX_DECODERS	8

/**
 * struct decoder - a coder for reading, which keeps the last cluster for its other members
 * @lock: guards the other fields
 * @coder: the buffers and the state
 * @id: the cluster in coder.pages, or 0
 */
struct decoder {
	struct mutex lock;
	struct vmp_cluster_coder coder;
	u64 id;
};

static struct decoder decoders[MAX_DECODERS];
/* These two change only in calls that take turns. The first is set before there is any cluster. */
static unsigned int decoder_count;
static u64 last_id;

void vmp_cluster_coder_destroy(struct vmp_cluster_coder *coder)
{
	if (!IS_ERR_OR_NULL(coder->zstd))
		vmp_zstd_free(coder->zstd);
	kvfree(coder->pages);
	*coder = (struct vmp_cluster_coder){};
}

static int init_coder(struct vmp_cluster_coder *coder, bool encodes)
{
	int err;

	coder->zstd = vmp_zstd_alloc(encodes, VMP_CLUSTER_BYTES);
	coder->pages = kvzalloc(2 * VMP_CLUSTER_BYTES, GFP_KERNEL | __GFP_NOWARN);
	err = coder->pages ? PTR_ERR_OR_ZERO(coder->zstd) : -ENOMEM;
	if (err)
		vmp_cluster_coder_destroy(coder);
	else
		coder->data = coder->pages[VMP_CLUSTER_PAGES];
	return err;
}

void vmp_clusters_exit(void)
{
	for (int i = 0; i < MAX_DECODERS; i++)
		vmp_cluster_coder_destroy(&decoders[i].coder);
}

static int init_decoders(void)
{
	unsigned int count = min_t(unsigned int, num_online_cpus(), MAX_DECODERS);

	for (unsigned int i = 0; i < count; i++) {
		int err = init_coder(&decoders[i].coder, false);

		if (err) {
			vmp_clusters_exit();
			return err;
		}
		mutex_init(&decoders[i].lock);
	}
	decoder_count = count;
	return 0;
}

int vmp_cluster_encoder_init(struct vmp_cluster_coder *encoder)
{
	int err = decoder_count ? 0 : init_decoders();

	return err ?: init_coder(encoder, true);
}

/* Returns the length of a piece in the packer, which takes none that is just under a page. */
static unsigned int piece_length(const struct vmp_cluster *cluster, unsigned int piece)
{
	unsigned int left = cluster->length - piece * PAGE_SIZE;

	return left > VMP_PACKER_MAX_LENGTH ? PAGE_SIZE : left;
}

void vmp_cluster_free(struct vmp_packer *packer, struct vmp_cluster *cluster)
{
	for (unsigned int i = 0; i < vmp_cluster_pieces(cluster->length) && cluster->pieces[i]; i++)
		vmp_packer_free(packer, cluster->pieces[i], piece_length(cluster, i));
	kfree(cluster);
}

struct vmp_cluster *vmp_cluster_write(struct vmp_packer *packer, struct vmp_cluster_coder *encoder,
				      unsigned int members, unsigned int most)
{
	struct vmp_cluster *cluster;
	unsigned int length;

	length = vmp_zstd_compress(encoder->zstd, encoder->pages, members * PAGE_SIZE,
				   encoder->data, VMP_CLUSTER_BYTES);
	if (!length || length > most)
		return ERR_PTR(-EFBIG);
	cluster = kzalloc(struct_size(cluster, pieces, vmp_cluster_pieces(length)),
			  GFP_NOWAIT | __GFP_NOWARN);
	if (!cluster)
		return ERR_PTR(-ENOMEM);
	cluster->id = ++last_id;
	cluster->length = length;
	cluster->members = members;
	atomic_set(&cluster->live, members);

	for (unsigned int i = 0; i < vmp_cluster_pieces(length); i++) {
		cluster->pieces[i] = vmp_packer_write(packer, encoder->data + i * PAGE_SIZE,
						      piece_length(cluster, i));
		if (!cluster->pieces[i]) {
			vmp_cluster_free(packer, cluster);
			return ERR_PTR(-ENOMEM);
		}
	}
	return cluster;
}

static bool decode(struct vmp_cluster_coder *coder, struct vmp_packer *packer,
		   const struct vmp_cluster *cluster, unsigned int length)
{
	for (unsigned int i = 0; i < vmp_cluster_pieces(cluster->length); i++)
		vmp_packer_read(packer, cluster->pieces[i], coder->data + i * PAGE_SIZE,
				piece_length(cluster, i));
	length = vmp_zstd_decompress(coder->zstd, coder->data, length, coder->pages,
				     VMP_CLUSTER_BYTES);
	return length == cluster->members * PAGE_SIZE;
}

bool vmp_cluster_read(struct vmp_packer *packer, const struct vmp_cluster *cluster,
		      unsigned int member, bool truncated, void *page)
{
	struct decoder *decoder = &decoders[raw_smp_processor_id() % decoder_count];
	bool restored = true;

	mutex_lock(&decoder->lock);
	if (decoder->id != cluster->id || truncated) {
		restored = decode(&decoder->coder, packer, cluster, cluster->length >> truncated);
		decoder->id = restored ? cluster->id : 0;
	}
	if (restored)
		memcpy(page, decoder->coder.pages[member], PAGE_SIZE);
	mutex_unlock(&decoder->lock);
	return restored;
}
