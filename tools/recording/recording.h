/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A recording, in memory and as text. Documentation/observing.md defines the
 * format: kinds of line and fields may be added, but none may change its meaning.
 */
#ifndef RECORDING_RECORDING_H
#define RECORDING_RECORDING_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define RECORDING_MAGIC		"vmpolicy-recording"
#define RECORDING_VERSION	1
#define RECORDING_DEFAULT_PATH	"vmpolicy.rec"

/* Numbers are counted in buckets: exactly up to 63, then 32 to each doubling. */
#define BUCKET_BITS		5
#define BUCKETS			1024

unsigned int bucket_of(uint64_t value);
/* The largest value in a bucket. */
uint64_t bucket_top(unsigned int bucket);

struct recorded_run {
	char command[1024];
	uint64_t started;	/* seconds since 1970 */
	uint64_t pool_frames, tau_ms, tick_ms, pff_low, pff_high;
};

/* Totals over the regions followed. Sizes are in pages; counts begin with the recording. */
struct recorded_sample {
	uint64_t time_ms, virtual_time_ms;
	uint64_t regions, suspended;
	uint64_t touched, resident, wss, quota, store_bytes;
	uint64_t fault_rate;	/* the highest of any region */
	uint64_t faults_zero, faults_minor, faults_major, evictions, suspensions;
};

struct recorded_region {
	uint64_t id, pid;
	char comm[64], policy[32];
	uint64_t limit, peak_touched, peak_resident, peak_wss, faults_major;
};

struct recorded_reuse {
	uint64_t scans;
	uint64_t hot;			/* the most pages of one region in constant use */
	uint64_t by_distance[BUCKETS];	/* uses that fault with fewer frames than this */
};

#define MAX_BANDS	128

/* An aligned run of pages, some of which are touched. */
struct band {
	uint64_t space, index, idle_ms;
};

struct recorded_ages {
	uint64_t region, band_pages;
	size_t sample;		/* which one it belongs to, once read */
	size_t count;
	struct band bands[MAX_BANDS];
};

struct recorded_end {
	uint64_t status;
};

#define STATUS_UNKNOWN	UINT64_MAX

struct recording {
	struct recorded_run run;
	struct recorded_reuse reuse;
	struct recorded_end end;
	bool complete;
	struct recorded_sample *samples;
	struct recorded_region *regions;	/* the largest first */
	struct recorded_ages *ages;
	size_t sample_count, region_count, ages_count;
};

/* The plain fields of one kind of line, which the writer and the reader share. */
struct recording_field {
	const char *name;
	size_t offset;
	size_t text_size;	/* 0 for a uint64_t */
};

struct recording_line {
	const char *name;
	const struct recording_field *fields;	/* ends with a zeroed one */
};

extern const struct recording_line run_line, sample_line, region_line, reuse_line, ages_line,
	end_line;

void recording_write_header(FILE *out);
/* @values is the struct recorded_* that goes with @line. */
void recording_write(FILE *out, const struct recording_line *line, const void *values);

#endif /* RECORDING_RECORDING_H */
