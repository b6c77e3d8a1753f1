/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Defines a recording in memory, and writes it as text. Documentation/observing.md defines
 * the format: kinds of line and fields may be added, but none may change its meaning. Sizes
 * are in pages unless their names say otherwise.
 */
#ifndef RECORDING_RECORDING_H
#define RECORDING_RECORDING_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define RECORDING_MAGIC		"vmpolicy-recording"
#define RECORDING_DEFAULT_PATH	"vmpolicy.rec"

/*
 * Version 1 has pages of one size, and its first readers skip the page_size field. So a
 * recording with another size is of version 2, which they refuse.
 */
#define RECORDING_NEWEST_VERSION	2
#define RECORDING_V1_PAGE_SIZE		4096

/* A histogram has 2^BUCKET_BITS buckets to each doubling; see bucket_of(). */
#define BUCKET_BITS		5
#define BUCKETS			1024

/**
 * bucket_of() - find the histogram bucket of a number
 * @value: the number
 *
 * Buckets are exact up to 63, and then there are 32 to each doubling.
 *
 * Return: the bucket, below BUCKETS.
 */
unsigned int bucket_of(uint64_t value);

/**
 * bucket_top() - find the upper end of a bucket
 * @bucket: the bucket
 *
 * Return: the largest value in it.
 */
uint64_t bucket_top(unsigned int bucket);

/**
 * struct recorded_run - the "run" line, which comes first
 * @command: the program's command line
 * @started: when recording began, in seconds since 1970
 * @page_size: the bytes in each of the recording's pages
 * @pool_frames: the size of the pool
 * @tau_ms: the module parameter of that name
 * @tick_ms: the module parameter of that name
 * @pff_low: the module parameter of that name
 * @pff_high: the module parameter of that name
 * @touch_ns: the CPU time of a first touch of ordinary memory
 */
struct recorded_run {
	char command[1024];
	uint64_t started, page_size;
	uint64_t pool_frames, tau_ms, tick_ms, pff_low, pff_high;
	uint64_t touch_ns;
};

/**
 * struct recorded_sample - a "sample" line, of totals over the regions followed
 * @time_ms: the time by the wall clock
 * @virtual_time_ms: the virtual time
 * @regions: the number of regions
 * @suspended: the most that were suspended at once since the last sample
 * @touched: pages resident or stored
 * @resident: frames held
 * @wss: the working set
 * @quota: frames allowed, over the regions that have touched a page
 * @store_bytes: RAM taken in the store and in overflow
 * @fault_rate: the highest fault rate of any region
 * @faults_zero: first touches
 * @faults_minor: faults on pages that still had their frame
 * @faults_major: faults on pages in the store
 * @evictions: pages that lost their frame
 * @suspensions: times that a region was suspended
 * @cpu_ms: the CPU time, in which no process counts twice
 * @paging_us: the CPU time that paging and sampling took
 *
 * Times and counts of events begin with the recording.
 */
struct recorded_sample {
	uint64_t time_ms, virtual_time_ms;
	uint64_t regions, suspended;
	uint64_t touched, resident, wss, quota, store_bytes;
	uint64_t fault_rate;
	uint64_t faults_zero, faults_minor, faults_major, evictions, suspensions;
	uint64_t cpu_ms, paging_us;
};

/**
 * struct recorded_region - a "region" line, which sums one region up
 * @id: the region's id
 * @pid: its process
 * @comm: its process's name
 * @policy: its policy's name
 * @limit: its limit, or 0 for none
 * @peak_touched: the most pages resident or stored
 * @peak_resident: the most frames held
 * @peak_wss: the largest working set
 * @faults_major: its major faults
 */
struct recorded_region {
	uint64_t id, pid;
	char comm[64], policy[32];
	uint64_t limit, peak_touched, peak_resident, peak_wss, faults_major;
};

/**
 * struct recorded_reuse - a "reuse" line, or the sum of several
 * @scans: the number of scans behind it
 * @hot: the most pages of one region in constant use
 * @probes: the pages whose cost was measured
 * @evict_ns: the sum of what it would cost to evict them
 * @restore_ns: the sum of what it would cost to read them from the store
 * @sized: how often a scan saw the compressed size of a sampled page
 * @sized_bytes: the sum of those sizes
 * @clean_uses: how often a sampled page was used again while it was clean
 * @writes: how many of those uses wrote to it
 * @sample: the index of the sample that the line follows; set only by the reader
 * @by_distance: by bucket, the uses that would fault with fewer frames than its top
 */
struct recorded_reuse {
	uint64_t scans;
	uint64_t hot;
	uint64_t probes, evict_ns, restore_ns;
	uint64_t sized, sized_bytes;
	uint64_t clean_uses, writes;
	size_t sample;
	uint64_t by_distance[BUCKETS];
};

/**
 * recorded_reuse_add() - add a "reuse" line to a sum
 * @sum: the sum
 * @reuse: the line
 */
void recorded_reuse_add(struct recorded_reuse *sum, const struct recorded_reuse *reuse);

#define MAX_BANDS	128

/**
 * struct band - an aligned run of pages, some of which are touched
 * @space: the address space, as a scan names it
 * @index: the index of its first page
 * @idle_ms: the typical idle time of its touched pages
 */
struct band {
	uint64_t space, index, idle_ms;
};

/**
 * struct recorded_ages - an "ages" line, of one region's idle times by address
 * @region: the region's id
 * @band_pages: the size of each band, a power of two
 * @sample: the index of the sample that it follows; set only by the reader
 * @count: the number of @bands
 * @bands: the bands, in the order of a scan
 */
struct recorded_ages {
	uint64_t region, band_pages;
	size_t sample;
	size_t count;
	struct band bands[MAX_BANDS];
};

/**
 * struct recorded_end - the "end" line
 * @status: the program's exit status as a shell gives it, or STATUS_UNKNOWN
 */
struct recorded_end {
	uint64_t status;
};

#define STATUS_UNKNOWN	UINT64_MAX

/**
 * struct recording - a recording that has been read
 * @run: the first line
 * @reuse: the sum of the "reuse" lines
 * @end: the last line
 * @complete: the "end" line was there
 * @samples: the samples, in order of time
 * @regions: the last line of each region, the largest region first
 * @ages: the "ages" lines, in order of time
 * @reuses: the "reuse" lines, in order of time
 * @sample_count: the number of @samples
 * @region_count: the number of @regions
 * @ages_count: the number of @ages
 * @reuse_count: the number of @reuses
 */
struct recording {
	struct recorded_run run;
	struct recorded_reuse reuse;
	struct recorded_end end;
	bool complete;
	struct recorded_sample *samples;
	struct recorded_region *regions;
	struct recorded_ages *ages;
	struct recorded_reuse *reuses;
	size_t sample_count, region_count, ages_count, reuse_count;
};

/**
 * struct recording_field - a NAME=VALUE field, described for both the writer and the reader
 * @name: its name
 * @offset: its place in the line's struct
 * @text_size: the size of its char array, or 0 for a uint64_t
 */
struct recording_field {
	const char *name;
	size_t offset;
	size_t text_size;
};

/**
 * struct recording_line - a kind of line
 * @name: the word that starts it
 * @fields: its fields, ending with a zeroed one
 */
struct recording_line {
	const char *name;
	const struct recording_field *fields;
};

/* Each kind of line goes with the struct recorded_* of the same name. */
extern const struct recording_line run_line, sample_line, region_line, reuse_line, ages_line,
	end_line;

/**
 * recording_write_header() - write the line that names the format and its version
 * @out: the stream, on which write errors are left for the caller
 * @run: the "run" line that is to follow, whose page size decides the version
 */
void recording_write_header(FILE *out, const struct recorded_run *run);

/**
 * recording_write() - write one line
 * @out: the stream, on which write errors are left for the caller
 * @line: the kind of line
 * @values: the struct recorded_* that goes with @line
 */
void recording_write(FILE *out, const struct recording_line *line, const void *values);

#endif /* RECORDING_RECORDING_H */
