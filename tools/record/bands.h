/* SPDX-License-Identifier: GPL-2.0 */
/* Sums up a scan of any size as at most MAX_BANDS bands of addresses. */
#ifndef RECORD_BANDS_H
#define RECORD_BANDS_H

#include "recording/recording.h"
#include "vmpolicy.h"

/* Starts zeroed, for each scan. */
struct band_sums {
	unsigned int shift;	/* a band is 2^shift pages */
	size_t count;
	struct band_sum {
		uint64_t space, number, pages, idle_buckets;
	} sums[MAX_BANDS];
};

void bands_add_page(struct band_sums *bands, const struct vmpolicy_page *page);
void bands_finish(const struct band_sums *bands, struct recorded_ages *ages);

#endif /* RECORD_BANDS_H */
