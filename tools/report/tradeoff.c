// SPDX-License-Identifier: GPL-2.0
/*
 * The reuse distances give the faults for any number of frames. The probes give the cost of a
 * fault, and the RAM that the other pages take in the store. Documentation/choosing-a-limit.md
 * has the limits of this.
 */
#include <math.h>
#include <sys/param.h>

#include "report/tradeoff.h"
#include "set/settings.h"
#include "util/message.h"
#include "util/units.h"

/* The steady state is where the service has at least this share of its most pages. */
#define STEADY_PERCENT		90
/* A program that grows for longer than this share of its CPU time has no steady state. */
#define MOST_GROWTH_PERCENT	80

/* These are the module's bytes for each touched page, each frame and each stored page. */
#define SLOT_BYTES		20
#define DESCRIPTOR_BYTES	104
#define PACKING_BYTES		24
/* The store has a partly filled page for each size of object. */
#define SLACK_PAGES		48
/* No policy is exactly LRU, and some frames are in the free-page buffer. */
#define FRAMES_MARGIN		1.06
#define SPARE_FRAMES		32
/* With less room than this beside the pages in constant use, other pages push them out. */
#define HOT_MARGIN		1.25
/* So large a share of the pages that are only read lose their copy, and are compressed again. */
#define LOST_COPIES		0.25
/* A refault has a trap and a new mapping, and its eviction an unmapping. */
#define TOUCHES_PER_REFAULT	2
/* A saving of under one part in so many is within the error of the prediction. */
#define LEAST_SAVING_SHARE	20

/**
 * struct model - what a stretch of a recording shows
 * @reuse: the sum of its "reuse" lines
 * @page_size: the bytes in a page
 * @pages: the service's most touched pages
 * @largest: those of its largest region, in which the distances were mostly measured
 * @cpu_ns: its CPU time without paging
 * @new_pages: the pages by which it grew
 * @sampling_share: what sampling all of its pages adds to that time
 * @stored_bytes: the mean size of a cold page in the store
 * @written_share: the share of restored pages that are written
 * @evict_ns: the cost of evicting a dirty page
 * @fault_ns: the cost of a refault, and of the eviction that it causes
 */
struct model {
	struct recorded_reuse reuse;
	double page_size, pages, largest;
	double cpu_ns, new_pages, sampling_share;
	double stored_bytes, written_share;
	double evict_ns, fault_ns;
};

/* The indexes of a stretch's first and last samples. */
struct span {
	size_t first, last;
};

static uint64_t most_touched(const struct recording *recording, struct span span)
{
	uint64_t most = 0;

	for (size_t i = span.first; i <= span.last; i++)
		most = MAX(most, recording->samples[i].touched);
	return most;
}

static double cpu_ms_of(const struct recording *recording, struct span span)
{
	return (double)recording->samples[span.last].cpu_ms -
	       (double)recording->samples[span.first].cpu_ms;
}

/* Leaves out the start, during which the service gets its memory, and any end without it. */
static struct span find_steady_state(const struct recording *recording, struct span whole)
{
	uint64_t enough = most_touched(recording, whole) * STEADY_PERCENT / 100;
	const struct recorded_sample *samples = recording->samples;
	struct span steady = whole;

	while (samples[steady.first].touched < enough)
		steady.first++;
	while (samples[steady.last].touched < enough)
		steady.last--;
	/* The last tenth of the start is over once it stops growing by a percent in a sample. */
	while (steady.first < steady.last &&
	       samples[steady.first + 1].touched > samples[steady.first].touched * 101 / 100)
		steady.first++;
	if (100 * cpu_ms_of(recording, steady) <
	    (100 - MOST_GROWTH_PERCENT) * cpu_ms_of(recording, whole))
		return whole;
	return steady;
}

static bool choose_span(const struct recording *recording, struct stretch wanted, struct span *span)
{
	const struct recorded_sample *samples = recording->samples;
	struct span steady;

	*span = (struct span){ 0, recording->sample_count - 1 };
	if (wanted.from_ms != STRETCH_AUTO && wanted.from_ms > samples[span->last].time_ms)
		return false;
	while (wanted.from_ms != STRETCH_AUTO && samples[span->first].time_ms < wanted.from_ms)
		span->first++;
	while (span->last > span->first && samples[span->last].time_ms > wanted.to_ms)
		span->last--;

	steady = find_steady_state(recording, *span);
	span->first = wanted.from_ms == STRETCH_AUTO ? steady.first : span->first;
	span->last = wanted.to_ms == STRETCH_AUTO ? steady.last : span->last;
	return true;
}

static double mean_or(uint64_t sum, uint64_t count, double otherwise)
{
	return count ? (double)sum / (double)count : otherwise;
}

/* A damaged recording can give any number. */
static uint64_t to_count(double value)
{
	return (uint64_t)fmin(fmax(value, 0), 0x1p62);
}

/* Cold pages are probed once, so their costs come from the whole recording. */
static void measure_costs(struct model *model, const struct recording *recording)
{
	const struct recorded_reuse *all = &recording->reuse, *reuse = &model->reuse;
	double written = fmin(mean_or(reuse->writes, reuse->clean_uses, 1), 1);

	model->stored_bytes = mean_or(reuse->sized_bytes, reuse->sized,
				      mean_or(all->sized_bytes, all->sized, model->page_size));
	model->written_share = written;
	model->evict_ns = mean_or(all->evict_ns, all->probes, 0);
	model->fault_ns = mean_or(all->restore_ns, all->probes, 0) +
			  TOUCHES_PER_REFAULT * (double)recording->run.touch_ns +
			  model->evict_ns * (written + (1 - written) * LOST_COPIES);
}

static void make_model(struct model *model, const struct recording *recording, struct span span)
{
	const struct recorded_sample *first = &recording->samples[span.first];
	const struct recorded_sample *last = &recording->samples[span.last];
	double paging_ns = ((double)last->paging_us - (double)first->paging_us) * 1e3;

	for (size_t i = 0; i < recording->reuse_count; i++)
		if (recording->reuses[i].sample > span.first &&
		    recording->reuses[i].sample <= span.last)
			recorded_reuse_add(&model->reuse, &recording->reuses[i]);
	model->page_size = (double)recording->run.page_size;
	model->pages = (double)most_touched(recording, span);
	model->largest = model->pages;
	if (recording->region_count > 1 && recording->regions[0].peak_touched)
		model->largest = fmin(model->pages, (double)recording->regions[0].peak_touched);
	model->new_pages = model->pages - (double)first->touched;
	measure_costs(model, recording);

	/* What the recorded run's own faults cost is neither useful time nor sampling. */
	model->cpu_ns = cpu_ms_of(recording, span) * 1e6;
	paging_ns -= ((double)last->evictions - (double)first->evictions) * model->fault_ns;
	model->sampling_share = model->cpu_ns > 0 ? fmax(paging_ns, 0) / model->cpu_ns : 0;
}

/* @frames is what exact LRU would have for the largest region. The others keep as large a share. */
static struct tradeoff_point predict_point(const struct model *model, double frames)
{
	double scale = model->pages / model->largest;
	double resident = fmin((frames * FRAMES_MARGIN + SPARE_FRAMES) * scale, model->pages);
	double stored = model->pages - resident, faults = 0, copies, bytes, cost_ns;

	for (unsigned int i = BUCKETS; stored > 0 && i-- && (double)bucket_top(i) > frames;)
		faults += (double)model->reuse.by_distance[i];
	/* Pages that have come back only to be read keep their copies. */
	copies = fmin(fmax(resident - (double)model->reuse.hot * scale, 0), faults) *
		 (1 - model->written_share);

	bytes = model->pages * SLOT_BYTES + resident * (model->page_size + DESCRIPTOR_BYTES) +
		(stored + copies) * (model->stored_bytes + PACKING_BYTES) +
		fmin(stored, SLACK_PAGES) * model->page_size;
	cost_ns = faults * model->fault_ns + fmin(model->new_pages, stored) * model->evict_ns +
		  model->sampling_share * model->cpu_ns * resident / model->pages;
	return (struct tradeoff_point){
		.ram_bytes = to_count(bytes),
		.slowdown_ppm = to_count(MILLION * cost_ns / model->cpu_ns),
	};
}

/* Scans cannot count the faults on the pages in constant use, so the curve starts above those. */
static void draw_up_curve(struct tradeoff *tradeoff, const struct model *model)
{
	double least = fmin((double)model->reuse.hot * HOT_MARGIN, model->largest);

	for (size_t i = 0; i < TRADEOFF_POINTS; i++) {
		/* The points lie closer together at the steep end. */
		double place = pow((double)i / (TRADEOFF_POINTS - 1), 2);

		tradeoff->curve[i] = predict_point(model, least + (model->largest - least) * place);
	}
}

static struct ram_advice advise(const struct tradeoff *tradeoff, uint32_t budget_ppm,
				uint64_t page_size)
{
	uint64_t ordinary = tradeoff->ordinary_bytes;
	uint64_t step = ordinary > 64 * MIB ? MIB : MIB / 4;
	struct ram_advice advice = { .budget_ppm = budget_ppm, .point.ram_bytes = UINT64_MAX };

	for (size_t i = 0; i < TRADEOFF_POINTS; i++)
		if (tradeoff->curve[i].slowdown_ppm <= budget_ppm &&
		    tradeoff->curve[i].ram_bytes < advice.point.ram_bytes)
			advice.point = tradeoff->curve[i];
	if (advice.point.ram_bytes > ordinary - ordinary / LEAST_SAVING_SHARE)
		return (struct ram_advice){ .budget_ppm = budget_ppm };

	advice.point.ram_bytes = MAX(roundup(advice.point.ram_bytes, step),
				     SMALLEST_RAM * page_size);
	if (advice.point.ram_bytes >= ordinary)
		return (struct ram_advice){ .budget_ppm = budget_ppm };
	/* Rounding up can buy a point with fewer faults. */
	for (size_t i = 0; i < TRADEOFF_POINTS; i++)
		if (tradeoff->curve[i].ram_bytes <= advice.point.ram_bytes)
			advice.point.slowdown_ppm = MIN(advice.point.slowdown_ppm,
							tradeoff->curve[i].slowdown_ppm);
	advice.saved_bytes = ordinary - advice.point.ram_bytes;
	return advice;
}

int tradeoff_predict(struct tradeoff *tradeoff, const struct recording *recording,
		     struct stretch wanted)
{
	static const uint32_t budgets[TRADEOFF_BUDGETS] = { PERCENT, 5 * PERCENT, 20 * PERCENT };
	struct model model = {};
	struct span span;

	if (!choose_span(recording, wanted, &span)) {
		cli_error("--from is past the end of the recording, which is at %.1f s",
			  (double)recording->samples[recording->sample_count - 1].time_ms / 1000);
		return -1;
	}
	*tradeoff = (struct tradeoff){
		.stretch = { recording->samples[span.first].time_ms,
			     recording->samples[span.last].time_ms },
	};
	if (!recording->run.touch_ns) {
		if (wanted.from_ms == STRETCH_AUTO && wanted.to_ms == STRETCH_AUTO)
			return 0;
		cli_error("--from and --to need the cost of paging, which this recording lacks; %s",
			  "record again");
		return -1;
	}
	make_model(&model, recording, span);
	tradeoff->basis = TRADEOFF_TOO_SHORT;
	if (model.reuse.scans < MIN_SCANS || model.cpu_ns < MIN_CPU_MS * 1e6 || !model.pages)
		return 0;

	tradeoff->basis = TRADEOFF_CURVE;
	tradeoff->ordinary_bytes = most_touched(recording, span) * recording->run.page_size;
	tradeoff->stored_bytes = to_count(model.stored_bytes);
	tradeoff->fault_ns = to_count(model.fault_ns);
	draw_up_curve(tradeoff, &model);
	for (size_t i = 0; i < TRADEOFF_BUDGETS; i++)
		tradeoff->advice[i] = advise(tradeoff, budgets[i], recording->run.page_size);
	return 0;
}
