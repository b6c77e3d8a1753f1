/* SPDX-License-Identifier: GPL-2.0 */
/* The module's parameters, which change at any time. */
#ifndef VMP_PARAMS_H
#define VMP_PARAMS_H

#include <linux/compiler.h>
#include <linux/types.h>

#define VMP_MAX_BATCH		64
#define VMP_MAX_PREFETCH	64
#define VMP_MAX_TAU_MS		3600000

enum vmp_scope { VMP_SCOPE_LOCAL, VMP_SCOPE_GLOBAL };
enum vmp_cleaning { VMP_CLEANING_AHEAD, VMP_CLEANING_DEMAND };

/* All of one type, so that one piece of code parses, checks and shows them. */
struct vmp_params {
	long pool_size;
	long store_size;
	long compressor;	/* enum vmp_codec */
	long policy;		/* an index into vmp_policies */
	long allocation;	/* enum vmp_allocation */
	long scope;		/* enum vmp_scope */
	long tau_ms;
	long tick_ms;
	long pff_low;
	long pff_high;
	long free_min;
	long free_low;
	long free_high;
	long batch;
	long prefetch;
	long cleaning;		/* enum vmp_cleaning */
	long keep_copies;
	long load_control;
	long turn_ms;
	long idle_ms;
	long min_frames;
	long max_regions;
};

extern struct vmp_params vmp_params;

#define vmp_param(name)	READ_ONCE(vmp_params.name)

/* Between these two, a change takes effect at once; otherwise it is only noted. */
int vmp_params_start(void);
void vmp_params_stop(void);

#endif /* VMP_PARAMS_H */
