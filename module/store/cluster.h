/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cluster is a few cold pages of one region, compressed together by zstd. It takes about
 * a third less RAM than their separate copies, and reading any one page decodes them all.
 * It never changes, and stays whole until the last of its members has been dropped.
 */
#ifndef VMP_STORE_CLUSTER_H
#define VMP_STORE_CLUSTER_H

#include <linux/atomic.h>
#include <linux/slab.h>

#include "store/packer.h"

#define VMP_CLUSTER_PAGES	4
#define VMP_CLUSTER_BYTES	(VMP_CLUSTER_PAGES * PAGE_SIZE)

/**
 * struct vmp_cluster - a cluster. Only @live changes.
 * @id: a number that no other cluster has ever had
 * @live: the members that have not been dropped
 * @length: the length of the compressed data, which is under %VMP_CLUSTER_BYTES
 * @members: the pages in it
 * @pieces: the objects of the packer that hold the data, a page's worth in each but the last
 */
struct vmp_cluster {
	u64 id;
	atomic_t live;
	u16 length;
	u8 members;
	unsigned long pieces[];
};

/**
 * struct vmp_cluster_coder - what it takes to compress or to decompress clusters
 * @zstd: the algorithm's state
 * @pages: the members' contents
 * @data: their compressed form
 */
struct vmp_cluster_coder {
	struct vmp_zstd *zstd;
	u8 (*pages)[PAGE_SIZE];
	u8 *data;
};

static inline unsigned int vmp_cluster_pieces(unsigned int length)
{
	return DIV_ROUND_UP(length, PAGE_SIZE);
}

/* Returns the RAM that a cluster takes outside the pages of the packer. */
static inline long vmp_cluster_metadata_bytes(const struct vmp_cluster *cluster)
{
	size_t size = struct_size(cluster, pieces, vmp_cluster_pieces(cluster->length));

	return kmalloc_size_roundup(size) + VMP_PACKER_HANDLE_BYTES;
}

/**
 * vmp_cluster_encoder_init() - prepare to make clusters, and to read them from then on
 * @encoder: receives the buffers and the state, which take some hundred KiB
 *
 * Context: The callers take turns.
 * Return: 0, -ENOENT if the kernel has no zstd, or another negative errno.
 */
int vmp_cluster_encoder_init(struct vmp_cluster_coder *encoder);

/**
 * vmp_cluster_coder_destroy() - free what a coder holds
 * @coder: a coder that has been initialized, or zeroed
 */
void vmp_cluster_coder_destroy(struct vmp_cluster_coder *coder);

/**
 * vmp_cluster_write() - make a cluster, at the cost of the task's active cgroup
 * @packer: the service's packer
 * @encoder: has the contents in encoder->pages
 * @members: how many pages that is
 * @most: the longest compressed data that is worth having, under %VMP_CLUSTER_BYTES
 *
 * Context: Takes turns with vmp_cluster_encoder_init(). May sleep.
 * Return: the cluster; or an ERR_PTR() with -EFBIG if it would be longer, or with -ENOMEM.
 */
struct vmp_cluster *vmp_cluster_write(struct vmp_packer *packer, struct vmp_cluster_coder *encoder,
				      unsigned int members, unsigned int most);

/**
 * vmp_cluster_read() - restore one page of a cluster
 * @packer: the service's packer
 * @cluster: the cluster
 * @member: which of its pages
 * @truncated: cut the data short, for a test
 * @page: receives the contents
 *
 * Context: Called without any region->lock. May sleep.
 * Return: false if the data is damaged.
 */
bool vmp_cluster_read(struct vmp_packer *packer, const struct vmp_cluster *cluster,
		      unsigned int member, bool truncated, void *page);

/**
 * vmp_cluster_free() - free a cluster that has no live member
 * @packer: the service's packer
 * @cluster: the cluster
 */
void vmp_cluster_free(struct vmp_packer *packer, struct vmp_cluster *cluster);

/**
 * vmp_clusters_exit() - free the decoders, once there are no clusters
 */
void vmp_clusters_exit(void);

#endif /* VMP_STORE_CLUSTER_H */
