// SPDX-License-Identifier: GPL-2.0
/*
 * Sums up a scan as bands of addresses. A band's idle time is the mean of its pages'
 * buckets, which is close to a geometric mean. In a plain mean, a few cold pages would hide
 * all the hot ones.
 */
#include "record/bands.h"

/* At this shift, one band holds a whole address space. */
#define MAX_SHIFT	45

/* Pages come in order, so only the last band can match. Returns false if the bands are full. */
static bool add_sum(struct band_sums *bands, struct band_sum sum)
{
	struct band_sum *last = bands->count ? &bands->sums[bands->count - 1] : NULL;

	if (last && last->space == sum.space && last->number == sum.number) {
		last->pages += sum.pages;
		last->idle_buckets += sum.idle_buckets;
	} else if (bands->count < MAX_BANDS) {
		bands->sums[bands->count++] = sum;
	} else {
		return false;
	}
	return true;
}

static void double_bands(struct band_sums *bands)
{
	size_t count = bands->count;

	bands->shift++;
	bands->count = 0;
	for (size_t i = 0; i < count; i++) {
		bands->sums[i].number /= 2;
		add_sum(bands, bands->sums[i]);
	}
}

void bands_add_page(struct band_sums *bands, const struct vmpolicy_page *page)
{
	struct band_sum sum = {
		.space = page->space,
		.number = page->index >> bands->shift,
		.pages = 1,
		.idle_buckets = bucket_of(page->idle_ms),
	};

	while (!add_sum(bands, sum) && bands->shift < MAX_SHIFT) {
		double_bands(bands);
		sum.number /= 2;
	}
}

void bands_finish(const struct band_sums *bands, struct recorded_ages *ages)
{
	ages->band_pages = 1ULL << bands->shift;
	ages->count = bands->count;
	for (size_t i = 0; i < bands->count; i++) {
		const struct band_sum *sum = &bands->sums[i];

		ages->bands[i] = (struct band){
			.space = sum->space,
			.index = sum->number << bands->shift,
			.idle_ms = bucket_top(sum->idle_buckets / sum->pages),
		};
	}
}
