/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One CPU's instance of a compression algorithm of the crypto API.
 *
 * That API loads algorithms on demand. The libraries behind it cannot be used
 * directly: they may be modules, which a plain insmod does not load, and
 * symbol_get() refuses most of their functions.
 */
#ifndef VMP_COMPAT_CRYPTO_H
#define VMP_COMPAT_CRYPTO_H

#include <linux/types.h>

struct vmp_crypto;

/**
 * vmp_crypto_alloc() - make an instance, and load its algorithm if need be
 * @name: the algorithm
 *
 * Return: the instance; or an ERR_PTR(), which is -ENOENT for an unknown algorithm.
 */
struct vmp_crypto *vmp_crypto_alloc(const char *name);

/**
 * vmp_crypto_free() - free an instance
 * @crypto: the result of vmp_crypto_alloc()
 */
void vmp_crypto_free(struct vmp_crypto *crypto);

/**
 * vmp_crypto_compress() - compress a buffer
 * @crypto: an instance that no other task is using
 * @in: the input
 * @length: its length
 * @out: receives the output
 * @room: the size of @out
 *
 * Context: Does not sleep.
 * Return: the length of the output, or 0 on failure.
 */
unsigned int vmp_crypto_compress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				 void *out, unsigned int room);

/**
 * vmp_crypto_decompress() - reverse vmp_crypto_compress(), under the same rules
 * @crypto: the instance
 * @in: the input
 * @length: its length
 * @out: receives the output
 * @room: the size of @out
 *
 * Return: the length of the output, or 0 on failure.
 */
unsigned int vmp_crypto_decompress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				   void *out, unsigned int room);

#endif /* VMP_COMPAT_CRYPTO_H */
