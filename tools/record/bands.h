/* SPDX-License-Identifier: GPL-2.0 */
/* Sums up a scan of any size as at most MAX_BANDS bands of addresses. */
#ifndef RECORD_BANDS_H
#define RECORD_BANDS_H

#include "recording/recording.h"
#include "vmpolicy.h"

/**
 * struct band_sums - the bands of one scan; starts zeroed
 * @shift: a band is 2^shift pages
 * @count: the number of @sums
 * @sums: the bands, in the order of the scan
 * @sums.space: a band's address space
 * @sums.number: the index of its first page, shifted right by @shift
 * @sums.pages: its touched pages
 * @sums.idle_buckets: the sum of the buckets of their idle times
 */
struct band_sums {
	unsigned int shift;
	size_t count;
	struct band_sum {
		uint64_t space, number, pages, idle_buckets;
	} sums[MAX_BANDS];
};

/**
 * bands_add_page() - add the next page of a scan, doubling the size of the bands if need be
 * @bands: the sums of this scan
 * @page: the page; pages must come in the scan's order
 */
void bands_add_page(struct band_sums *bands, const struct vmpolicy_page *page);

/**
 * bands_finish() - turn the sums into an "ages" line
 * @bands: the sums of this scan
 * @ages: receives the bands and their size
 */
void bands_finish(const struct band_sums *bands, struct recorded_ages *ages);

#endif /* RECORD_BANDS_H */
