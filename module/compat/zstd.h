/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One instance of zstd, for one direction and for inputs of a known size.
 *
 * Where the kernel has the library built in, this calls it directly, with a fraction of the
 * RAM that the crypto API would take. Elsewhere only that API can load it.
 */
#ifndef VMP_COMPAT_ZSTD_H
#define VMP_COMPAT_ZSTD_H

#include <linux/types.h>

struct vmp_zstd;

/**
 * vmp_zstd_alloc() - make an instance
 * @encodes: whether it is for compressing, or else for decompressing
 * @most: the most bytes that it will compress at once
 *
 * Return: the instance; or an ERR_PTR(), which is -ENOENT if the kernel has no zstd.
 */
struct vmp_zstd *vmp_zstd_alloc(bool encodes, unsigned int most);

/**
 * vmp_zstd_free() - free an instance
 * @zstd: the result of vmp_zstd_alloc(), which has succeeded
 */
void vmp_zstd_free(struct vmp_zstd *zstd);

/**
 * vmp_zstd_compress() - compress a buffer
 * @zstd: an instance that encodes, and that no other task is using
 * @in: the input
 * @length: its length
 * @out: receives the output
 * @room: the size of @out
 *
 * Return: the length of the output, or 0 if it does not fit.
 */
unsigned int vmp_zstd_compress(struct vmp_zstd *zstd, const void *in, unsigned int length,
			       void *out, unsigned int room);

/**
 * vmp_zstd_decompress() - reverse vmp_zstd_compress()
 * @zstd: an instance that decodes, and that no other task is using
 * @in: the input
 * @length: its length
 * @out: receives the output
 * @room: the size of @out
 *
 * Return: the length of the output, or 0 on failure.
 */
unsigned int vmp_zstd_decompress(struct vmp_zstd *zstd, const void *in, unsigned int length,
				 void *out, unsigned int room);

#endif /* VMP_COMPAT_ZSTD_H */
