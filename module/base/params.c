// SPDX-License-Identifier: GPL-2.0
#include "base/params.h"
#include "policy/quota.h"

/* The defaults of pool_size and store_size depend on the RAM, and are set at load time. */
struct vmp_params vmp_params __read_mostly = {
	.compressor = IS_ENABLED(CONFIG_CRYPTO_LZ4) ? VMP_CODEC_LZ4 :
		      IS_ENABLED(CONFIG_CRYPTO_LZO) ? VMP_CODEC_LZO_RLE : VMP_CODEC_ZSTD,
	.heap_codecs = true,
	.allocation = VMP_ALLOCATION_PFF,
	.scope = VMP_SCOPE_GLOBAL,
	.tau_ms = 1000,
	.tick_ms = 50,
	.pff_low = 20,
	.pff_high = 200,
	.free_min = 64,
	.free_low = 64,
	.free_high = 128,
	.batch = 32,
	.prefetch = 16,
	.cleaning = VMP_CLEANING_AHEAD,
	.drop_behind = true,
	.keep_copies = true,
	.patch_copies = true,
	.recompress = true,
	.load_control = true,
	.turn_ms = 2000,
	.idle_ms = 30000,
	.min_frames = 16,
	.max_regions = 4096,
};
