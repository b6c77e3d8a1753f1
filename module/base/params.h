/* SPDX-License-Identifier: GPL-2.0 */
/* The values of the module's parameters. api/parameters.c parses and changes them. */
#ifndef VMP_BASE_PARAMS_H
#define VMP_BASE_PARAMS_H

#include <linux/compiler.h>
#include <linux/types.h>

#define VMP_MAX_BATCH		64
#define VMP_MAX_PREFETCH	64
#define VMP_MAX_TAU_MS		3600000

enum vmp_codec { VMP_CODEC_LZ4, VMP_CODEC_ZSTD, VMP_CODEC_LZO_RLE, VMP_CODECS };
enum vmp_scope { VMP_SCOPE_LOCAL, VMP_SCOPE_GLOBAL };
enum vmp_cleaning { VMP_CLEANING_AHEAD, VMP_CLEANING_DEMAND };

/**
 * struct vmp_params - the parameters, which Documentation/reference.md describes
 * @pool_size: the RAM for frames, in bytes
 * @store_size: the RAM for stored pages and metadata, in bytes
 * @compressor: an &enum vmp_codec
 * @heap_codecs: whether the codecs of store/codec/ stand in for lz4
 * @policy: the policy of new regions, as an index into vmp_policies
 * @allocation: an &enum vmp_allocation
 * @scope: an &enum vmp_scope
 * @tau_ms: the working-set window
 * @tick_ms: the shortest sampling period
 * @pff_low: the fault rate under which a quota shrinks
 * @pff_high: the fault rate over which a quota grows
 * @free_min: the spare frames under which a fault reclaims
 * @free_low: the spare frames under which the daemon wakes
 * @free_high: the spare frames at which the daemon stops
 * @batch: the most victims in one pass
 * @prefetch: the most pages that one fault reads ahead
 * @cleaning: an &enum vmp_cleaning
 * @drop_behind: whether a long stream of faults reuses its own frames
 * @keep_copies: whether a page that is restored for reading keeps its stored copy
 * @patch_copies: whether a page that is written to may keep it too, to be patched
 * @recompress: whether pages that stay stored are compressed again, in clusters
 * @load_control: whether regions are suspended while the working sets do not fit
 * @turn_ms: how long a region stays suspended
 * @idle_ms: how long a region goes without CPU time before it counts as idle
 * @min_frames: the frames that every region is guaranteed
 * @max_regions: the most regions at once
 *
 * The fields have one type, so that one piece of code can parse, check and show
 * them all. They change under the module's parameter lock, at any time, and
 * are read without it through vmp_param().
 */
struct vmp_params {
	long pool_size;
	long store_size;
	long compressor;
	long heap_codecs;
	long policy;
	long allocation;
	long scope;
	long tau_ms;
	long tick_ms;
	long pff_low;
	long pff_high;
	long free_min;
	long free_low;
	long free_high;
	long batch;
	long prefetch;
	long cleaning;
	long drop_behind;
	long keep_copies;
	long patch_copies;
	long recompress;
	long load_control;
	long turn_ms;
	long idle_ms;
	long min_frames;
	long max_regions;
};

extern struct vmp_params vmp_params;

#define vmp_param(name)	READ_ONCE(vmp_params.name)

/* Returns true if the daemon compresses dirty pages before their frames are needed. */
static inline bool vmp_cleans_ahead(void)
{
	return vmp_param(cleaning) == VMP_CLEANING_AHEAD && vmp_param(free_high);
}

#endif /* VMP_BASE_PARAMS_H */
