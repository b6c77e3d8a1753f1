// SPDX-License-Identifier: GPL-2.0
/* Lists the fields of each kind of line in a recording, and writes the lines. */
#include <inttypes.h>
#include <stddef.h>

#include "recording/recording.h"

#define NUMBER(kind, name)	{ #name, offsetof(struct recorded_##kind, name), 0 }
#define TEXT(kind, name)	{ #name, offsetof(struct recorded_##kind, name), \
				  sizeof(((struct recorded_##kind *)0)->name) }

const struct recording_line run_line = { "run", (const struct recording_field[]) {
	NUMBER(run, started), NUMBER(run, page_size), NUMBER(run, pool_frames), NUMBER(run, tau_ms),
	NUMBER(run, tick_ms), NUMBER(run, pff_low), NUMBER(run, pff_high), NUMBER(run, touch_ns),
	TEXT(run, command), {}
} };

const struct recording_line sample_line = { "sample", (const struct recording_field[]) {
	NUMBER(sample, time_ms), NUMBER(sample, virtual_time_ms), NUMBER(sample, regions),
	NUMBER(sample, suspended), NUMBER(sample, touched), NUMBER(sample, resident),
	NUMBER(sample, wss), NUMBER(sample, quota), NUMBER(sample, store_bytes),
	NUMBER(sample, fault_rate), NUMBER(sample, faults_zero), NUMBER(sample, faults_minor),
	NUMBER(sample, faults_major), NUMBER(sample, evictions), NUMBER(sample, suspensions),
	NUMBER(sample, cpu_ms), NUMBER(sample, paging_us), {}
} };

const struct recording_line region_line = { "region", (const struct recording_field[]) {
	NUMBER(region, id), NUMBER(region, pid), TEXT(region, policy), NUMBER(region, limit),
	NUMBER(region, peak_touched), NUMBER(region, peak_resident), NUMBER(region, peak_wss),
	NUMBER(region, faults_major), TEXT(region, comm), {}
} };

const struct recording_line reuse_line = { "reuse", (const struct recording_field[]) {
	NUMBER(reuse, scans), NUMBER(reuse, hot), NUMBER(reuse, probes), NUMBER(reuse, evict_ns),
	NUMBER(reuse, restore_ns), NUMBER(reuse, sized), NUMBER(reuse, sized_bytes),
	NUMBER(reuse, clean_uses), NUMBER(reuse, writes), {}
} };

const struct recording_line ages_line = { "ages", (const struct recording_field[]) {
	NUMBER(ages, region), NUMBER(ages, band_pages), {}
} };

const struct recording_line end_line = { "end", (const struct recording_field[]) {
	NUMBER(end, status), {}
} };

unsigned int bucket_of(uint64_t value)
{
	unsigned int shift = 63 - __builtin_clzll(value | 1U << BUCKET_BITS) - BUCKET_BITS;
	unsigned int bucket = (shift << BUCKET_BITS) + (value >> shift);

	return bucket < BUCKETS ? bucket : BUCKETS - 1;
}

uint64_t bucket_top(unsigned int bucket)
{
	unsigned int shift = bucket >> BUCKET_BITS ? (bucket >> BUCKET_BITS) - 1 : 0;

	return ((bucket - (shift << BUCKET_BITS) + 1ULL) << shift) - 1;
}

void recorded_reuse_add(struct recorded_reuse *sum, const struct recorded_reuse *reuse)
{
	sum->scans += reuse->scans;
	if (reuse->hot > sum->hot)
		sum->hot = reuse->hot;
	sum->probes += reuse->probes;
	sum->evict_ns += reuse->evict_ns;
	sum->restore_ns += reuse->restore_ns;
	sum->sized += reuse->sized;
	sum->sized_bytes += reuse->sized_bytes;
	sum->clean_uses += reuse->clean_uses;
	sum->writes += reuse->writes;
	for (size_t i = 0; i < BUCKETS; i++)
		sum->by_distance[i] += reuse->by_distance[i];
}

void recording_write_header(FILE *out, const struct recorded_run *run)
{
	fprintf(out, "%s %d\n", RECORDING_MAGIC, run->page_size == RECORDING_V1_PAGE_SIZE ? 1 : 2);
}

static void write_field(FILE *out, const struct recording_field *field, const void *value)
{
	if (!field->text_size) {
		if (*(const uint64_t *)value != STATUS_UNKNOWN)
			fprintf(out, " %s=%" PRIu64, field->name, *(const uint64_t *)value);
		return;
	}
	fprintf(out, " %s=", field->name);
	for (const unsigned char *byte = value; *byte; byte++) {
		if (*byte <= ' ' || *byte > '~' || *byte == '\\')
			fprintf(out, "\\%03o", *byte);
		else
			fputc(*byte, out);
	}
}

static void write_distances(FILE *out, const struct recorded_reuse *reuse)
{
	for (unsigned int i = 0; i < BUCKETS; i++)
		if (reuse->by_distance[i])
			fprintf(out, " %" PRIu64 ":%" PRIu64, bucket_top(i), reuse->by_distance[i]);
}

static void write_bands(FILE *out, const struct recorded_ages *ages)
{
	for (const struct band *band = ages->bands; band < ages->bands + ages->count; band++)
		fprintf(out, " %" PRIu64 ":%" PRIu64 ":%" PRIu64, band->space, band->index,
			band->idle_ms);
}

void recording_write(FILE *out, const struct recording_line *line, const void *values)
{
	fputs(line->name, out);
	for (const struct recording_field *field = line->fields; field->name; field++)
		write_field(out, field, (const char *)values + field->offset);
	if (line == &reuse_line)
		write_distances(out, values);
	if (line == &ages_line)
		write_bands(out, values);
	fputc('\n', out);
}
