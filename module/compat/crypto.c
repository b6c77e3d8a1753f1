// SPDX-License-Identifier: GPL-2.0
#include <crypto/acompress.h>

#include "compat/crypto.h"

#ifdef HAVE_CRYPTO_COMP

/* Kernels that have this older interface copy all data of the newer one twice. */

struct vmp_crypto *vmp_crypto_alloc(const char *name)
{
	return (struct vmp_crypto *)crypto_alloc_comp(name, 0, 0);
}

void vmp_crypto_free(struct vmp_crypto *crypto)
{
	crypto_free_comp((struct crypto_comp *)crypto);
}

unsigned int vmp_crypto_compress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				 void *out, unsigned int room)
{
	struct crypto_comp *tfm = (struct crypto_comp *)crypto;

	return crypto_comp_compress(tfm, in, length, out, &room) ? 0 : room;
}

unsigned int vmp_crypto_decompress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				   void *out, unsigned int room)
{
	struct crypto_comp *tfm = (struct crypto_comp *)crypto;

	return crypto_comp_decompress(tfm, in, length, out, &room) ? 0 : room;
}

#else

struct vmp_crypto {
	struct crypto_acomp *tfm;
	struct acomp_req *request;
};

struct vmp_crypto *vmp_crypto_alloc(const char *name)
{
	/* The mask rules out accelerators, so every request is complete when its call returns. */
	struct crypto_acomp *tfm = crypto_alloc_acomp(name, 0, CRYPTO_ALG_ASYNC);
	struct vmp_crypto *crypto;

	if (IS_ERR(tfm))
		return ERR_CAST(tfm);
	crypto = kzalloc(sizeof(*crypto), GFP_KERNEL);
	if (crypto)
		crypto->request = acomp_request_alloc(tfm);
	if (!crypto || !crypto->request) {
		kfree(crypto);
		crypto_free_acomp(tfm);
		return ERR_PTR(-ENOMEM);
	}
	crypto->tfm = tfm;
	return crypto;
}

void vmp_crypto_free(struct vmp_crypto *crypto)
{
	acomp_request_free(crypto->request);
	crypto_free_acomp(crypto->tfm);
	kfree(crypto);
}

/* Given a scatterlist of more than a page, zstd would take its slower streaming path. */
static void set_buffers(struct vmp_crypto *crypto, const void *in, unsigned int length, void *out,
			unsigned int room)
{
	acomp_request_set_src_nondma(crypto->request, in, length);
	acomp_request_set_dst_nondma(crypto->request, out, room);
}

unsigned int vmp_crypto_compress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				 void *out, unsigned int room)
{
	set_buffers(crypto, in, length, out, room);
	return crypto_acomp_compress(crypto->request) ? 0 : crypto->request->dlen;
}

unsigned int vmp_crypto_decompress(struct vmp_crypto *crypto, const void *in, unsigned int length,
				   void *out, unsigned int room)
{
	set_buffers(crypto, in, length, out, room);
	return crypto_acomp_decompress(crypto->request) ? 0 : crypto->request->dlen;
}

#endif
