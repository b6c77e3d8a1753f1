// SPDX-License-Identifier: GPL-2.0
#include <linux/vmalloc.h>
#include <linux/zstd.h>

#include "compat/crypto.h"
#include "compat/zstd.h"

#if IS_BUILTIN(CONFIG_ZSTD_COMPRESS) && IS_BUILTIN(CONFIG_ZSTD_DECOMPRESS)

/* The crypto API has the same level. */
#define LEVEL	3

struct vmp_zstd {
	zstd_parameters parameters;
	union {
		zstd_cctx *encoder;
		zstd_dctx *decoder;
	};
	u64 workspace[];
};

struct vmp_zstd *vmp_zstd_alloc(bool encodes, unsigned int most)
{
	zstd_parameters parameters = zstd_get_params(LEVEL, most);
	size_t size = encodes ? zstd_cctx_workspace_bound(&parameters.cParams) :
				zstd_dctx_workspace_bound();
	/* Unlike kvmalloc(), this does not round up to a power of two. */
	struct vmp_zstd *zstd = __vmalloc(sizeof(*zstd) + size, GFP_KERNEL | __GFP_NOWARN);

	if (!zstd)
		return ERR_PTR(-ENOMEM);
	zstd->parameters = parameters;
	if (encodes)
		zstd->encoder = zstd_init_cctx(zstd->workspace, size);
	else
		zstd->decoder = zstd_init_dctx(zstd->workspace, size);
	return zstd;
}

void vmp_zstd_free(struct vmp_zstd *zstd)
{
	vfree(zstd);
}

unsigned int vmp_zstd_compress(struct vmp_zstd *zstd, const void *in, unsigned int length,
			       void *out, unsigned int room)
{
	size_t result = zstd_compress_cctx(zstd->encoder, out, room, in, length, &zstd->parameters);

	return zstd_is_error(result) ? 0 : result;
}

unsigned int vmp_zstd_decompress(struct vmp_zstd *zstd, const void *in, unsigned int length,
				 void *out, unsigned int room)
{
	size_t result = zstd_decompress_dctx(zstd->decoder, out, room, in, length);

	return zstd_is_error(result) ? 0 : result;
}

#else

struct vmp_zstd *vmp_zstd_alloc(bool encodes, unsigned int most)
{
	return (struct vmp_zstd *)vmp_crypto_alloc("zstd");
}

void vmp_zstd_free(struct vmp_zstd *zstd)
{
	vmp_crypto_free((struct vmp_crypto *)zstd);
}

unsigned int vmp_zstd_compress(struct vmp_zstd *zstd, const void *in, unsigned int length,
			       void *out, unsigned int room)
{
	return vmp_crypto_compress((struct vmp_crypto *)zstd, in, length, out, room);
}

unsigned int vmp_zstd_decompress(struct vmp_zstd *zstd, const void *in, unsigned int length,
				 void *out, unsigned int room)
{
	return vmp_crypto_decompress((struct vmp_crypto *)zstd, in, length, out, room);
}

#endif
