// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a recording. Every version up to RECORDING_NEWEST_VERSION is accepted.
 * Unknown fields and kinds of line are skipped, since they may be added within a version.
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "recording/read.h"
#include "util/message.h"
#include "util/printable.h"

#define BLANKS		" \t\r\n"
#define UTF8_MARK	"\xef\xbb\xbf"
#define MAX_LINE	(64 * 1024)
#define MIN_PAGE_SIZE	4096
#define MAX_PAGE_SIZE	65536
#define NO_PAGE_SIZE	UINT64_MAX
/* No number may pass this when it is taken for pages, and turned into bytes. */
#define MAX_BYTES	(1ULL << 62)

struct reader {
	struct recording *recording;
	uint64_t version;
	char *rest;		/* the unread part of the line, for strtok_r() */
	const char *word;	/* the last word taken, for the warning */
	const char *problem;
};

static bool set_problem(struct reader *reader, const char *problem)
{
	reader->problem = problem;
	return false;
}

/* Parses exactly @count numbers, with colons between them. */
static bool parse_numbers(struct reader *reader, const char *text, uint64_t *values, size_t count)
{
	uint64_t most = MAX_BYTES / (reader->version > 1 ? MAX_PAGE_SIZE : RECORDING_V1_PAGE_SIZE);

	while (count--) {
		char *end;

		*values = strtoull(text, &end, 10);
		if (!isdigit((unsigned char)*text) || *values++ > most ||
		    *end != (count ? ':' : '\0'))
			return set_problem(reader, "a bad number");
		text = end + 1;
	}
	return true;
}

static void unescape_text(const char *text, char *out, size_t size)
{
	for (; *text && size > 1; size--) {
		if (*text == '\\' && strspn(text + 1, "01234567") >= 3) {
			*out++ = (text[1] & 3) << 6 | (text[2] & 7) << 3 | (text[3] & 7);
			text += 4;
		} else {
			*out++ = *text++;
		}
	}
	*out = '\0';
}

/* Skips an unknown field, which a later release may have added. */
static bool parse_field(struct reader *reader, const struct recording_line *line, void *values)
{
	size_t length = strcspn(reader->word, "=");
	const char *text = reader->word + length + 1;

	for (const struct recording_field *field = line->fields; field->name; field++) {
		void *value = (char *)values + field->offset;

		if (strncmp(field->name, reader->word, length) || field->name[length])
			continue;
		if (!field->text_size)
			return parse_numbers(reader, text, value, 1);
		unescape_text(text, value, field->text_size);
	}
	return true;
}

static bool parse_distance(struct reader *reader, struct recorded_reuse *reuse)
{
	uint64_t pair[2];

	if (!parse_numbers(reader, reader->word, pair, ARRAY_LENGTH(pair)))
		return false;
	reuse->by_distance[bucket_of(pair[0])] += pair[1];
	return true;
}

static bool parse_band(struct reader *reader, struct recorded_ages *ages)
{
	uint64_t triple[3];

	if (ages->count == MAX_BANDS)
		return set_problem(reader, "too many bands");
	if (!parse_numbers(reader, reader->word, triple, ARRAY_LENGTH(triple)))
		return false;
	ages->bands[ages->count++] = (struct band){ triple[0], triple[1], triple[2] };
	return true;
}

static bool parse_values(struct reader *reader, const struct recording_line *line, void *values)
{
	bool good = true;

	while (good && (reader->word = strtok_r(NULL, BLANKS, &reader->rest))) {
		if (strchr(reader->word, '='))
			good = parse_field(reader, line, values);
		else if (line == &reuse_line)
			good = parse_distance(reader, values);
		else if (line == &ages_line)
			good = parse_band(reader, values);
		else
			good = set_problem(reader, "a word that is not NAME=VALUE");
	}
	return good;
}

/* No capacity is stored: it is always the least power of two that holds @count items. */
static bool append_item(struct reader *reader, void *array_pointer, size_t *count, const void *item,
			size_t size)
{
	char *array;

	memcpy(&array, array_pointer, sizeof(array));
	if (!(*count & (*count - 1))) {
		array = reallocarray(array, *count ? 2 * *count : 1, size);
		if (!array)
			return set_problem(reader, "more than fits in memory");
		memcpy(array_pointer, &array, sizeof(array));
	}
	memcpy(array + (*count)++ * size, item, size);
	return true;
}

static bool read_run(struct reader *reader, struct recorded_run *run)
{
	uint64_t earlier = run->page_size;
	bool good = parse_values(reader, &run_line, run);

	if (earlier == NO_PAGE_SIZE || run->page_size == earlier)
		return good;
	run->page_size = earlier;
	return set_problem(reader, "a second page_size");
}

static bool read_sample(struct reader *reader, struct recording *recording)
{
	struct recorded_sample sample = {};
	size_t count = recording->sample_count;

	if (!parse_values(reader, &sample_line, &sample))
		return false;
	if (count && sample.time_ms < recording->samples[count - 1].time_ms)
		return set_problem(reader, "a time before the last one");
	return append_item(reader, &recording->samples, &recording->sample_count, &sample,
			   sizeof(sample));
}

static bool read_region(struct reader *reader, struct recording *recording)
{
	struct recorded_region region = {};

	if (!parse_values(reader, &region_line, &region))
		return false;
	for (size_t i = recording->region_count; i--;) {
		if (recording->regions[i].id == region.id) {
			recording->regions[i] = region;
			return true;
		}
	}
	return append_item(reader, &recording->regions, &recording->region_count, &region,
			   sizeof(region));
}

static bool read_reuse(struct reader *reader, struct recording *recording)
{
	struct recorded_reuse reuse = {};

	if (!parse_values(reader, &reuse_line, &reuse))
		return false;
	recorded_reuse_add(&recording->reuse, &reuse);
	reuse.sample = recording->sample_count - !!recording->sample_count;
	return append_item(reader, &recording->reuses, &recording->reuse_count, &reuse,
			   sizeof(reuse));
}

static bool read_ages(struct reader *reader, struct recording *recording)
{
	struct recorded_ages ages = { .sample = recording->sample_count - 1 };

	if (!parse_values(reader, &ages_line, &ages))
		return false;
	if (!recording->sample_count)
		return set_problem(reader, "ages before any sample");
	if (__builtin_popcountll(ages.band_pages) != 1)
		return set_problem(reader, "a band_pages that is not a power of two");
	return append_item(reader, &recording->ages, &recording->ages_count, &ages, sizeof(ages));
}

static bool read_line(struct reader *reader, char *text)
{
	struct recording *recording = reader->recording;
	const char *kind = strtok_r(text, BLANKS, &reader->rest);

	reader->word = NULL;
	if (!kind)
		return true;
	if (recording->complete || !strcmp(kind, RECORDING_MAGIC))
		return set_problem(reader, "more than one recording");
	if (!strcmp(kind, run_line.name))
		return read_run(reader, &recording->run);
	if (!strcmp(kind, sample_line.name))
		return read_sample(reader, recording);
	if (!strcmp(kind, region_line.name))
		return read_region(reader, recording);
	if (!strcmp(kind, reuse_line.name))
		return read_reuse(reader, recording);
	if (!strcmp(kind, ages_line.name))
		return read_ages(reader, recording);
	if (!strcmp(kind, end_line.name)) {
		recording->complete = parse_values(reader, &end_line, &recording->end);
		return recording->complete;
	}
	/* Skip an unknown kind of line, which a later release may have added. */
	reader->word = kind;
	return !kind[strspn(kind, "abcdefghijklmnopqrstuvwxyz_")] ||
	       set_problem(reader, "an unknown start");
}

static int check_header(struct reader *reader, char *text, const char *name)
{
	const char *magic, *number;
	uint64_t version;

	if (!strncmp(text, "\xff\xfe", 2) || !strncmp(text, "\xfe\xff", 2))
		return cli_error("%s is in UTF-16; convert it with: iconv -f UTF-16 -t UTF-8",
				 name);
	if (!strncmp(text, "\x1f\x8b", 2))
		return cli_error("%s is compressed; unpack it with gunzip", name);
	if (!strncmp(text, RECORDING_MAGIC, strlen(RECORDING_MAGIC)) && strstr(text, "\rrun "))
		return cli_error("%s has lines that end in CR; convert it with: tr '\\r' '\\n'",
				 name);
	if (!strncmp(text, UTF8_MARK, strlen(UTF8_MARK)))
		text += strlen(UTF8_MARK);
	magic = strtok_r(text, BLANKS, &reader->rest);
	number = magic ? strtok_r(NULL, BLANKS, &reader->rest) : NULL;
	if (!number || strcmp(magic, RECORDING_MAGIC) ||
	    !parse_numbers(reader, number, &version, 1))
		return cli_error("%s is not a recording: it does not begin with '%s VERSION'; %s",
				 name, RECORDING_MAGIC, "make one with 'vmpolicy record'");
	if (!version || version > RECORDING_NEWEST_VERSION)
		return cli_error("%s has format version %s, and this vmpolicy reads 1 to %d; %s",
				 name, number, RECORDING_NEWEST_VERSION, "use a newer one");
	reader->version = version;
	return 0;
}

/* Every size in a report rests on the page size, so a doubtful one is never guessed at. */
static int settle_page_size(const struct reader *reader, const char *name)
{
	uint64_t *size = &reader->recording->run.page_size;

	if (*size == NO_PAGE_SIZE && reader->version == 1)
		*size = RECORDING_V1_PAGE_SIZE;
	if (*size == NO_PAGE_SIZE)
		return cli_error("%s has no page_size in its run line, and format version %s", name,
				 "2 needs one");
	if (*size < MIN_PAGE_SIZE || *size > MAX_PAGE_SIZE || (*size & (*size - 1)))
		return cli_error("%s has page_size=%" PRIu64 ", which is not %s from %d to %d",
				 name, *size, "a power of two", MIN_PAGE_SIZE, MAX_PAGE_SIZE);
	if (reader->version == 1 && *size != RECORDING_V1_PAGE_SIZE)
		return cli_error("%s has page_size=%" PRIu64 ", but format version 1 means %d",
				 name, *size, RECORDING_V1_PAGE_SIZE);
	return 0;
}

static int compare_size(const void *left, const void *right)
{
	const struct recorded_region *a = left, *b = right;

	if (a->peak_touched != b->peak_touched)
		return a->peak_touched < b->peak_touched ? 1 : -1;
	return (a->id > b->id) - (a->id < b->id);
}

static void read_body(struct reader *reader, FILE *in, char *text, const char *name)
{
	size_t line = 1;
	char word[40];

	while (!reader->problem && fgets(text, MAX_LINE, in)) {
		line++;
		reader->word = NULL;
		/* A last line without its newline may have lost digits, so it is dropped. */
		if (strchr(text, '\n'))
			read_line(reader, text);
		else if (!feof(in))
			set_problem(reader, "too many bytes, or a zero byte");
	}
	if (reader->problem)
		cli_warning("line %zu of %s has %s%s%s; reading stops there", line, name,
			    reader->problem, reader->word ? ": " : "",
			    copy_printable(word, sizeof(word), reader->word ?: ""));
	else if (!reader->recording->complete)
		cli_warning("%s is truncated at line %zu; using what comes before", name, line);
}

int recording_read(struct recording *recording, FILE *in, const char *name)
{
	struct reader reader = { .recording = recording };
	char text[MAX_LINE] = "";

	*recording = (struct recording){
		.run.page_size = NO_PAGE_SIZE,
		.end.status = STATUS_UNKNOWN,
	};
	if (!fgets(text, sizeof(text), in) && ferror(in)) {
		cli_error("cannot read %s: %m", name);
		return -1;
	}
	if (check_header(&reader, text, name))
		return -1;
	read_body(&reader, in, text, name);
	if (!recording->sample_count)
		cli_error("%s holds no sample", name);
	if (!recording->sample_count || settle_page_size(&reader, name)) {
		recording_free(recording);
		return -1;
	}
	if (recording->region_count)
		qsort(recording->regions, recording->region_count, sizeof(*recording->regions),
		      compare_size);
	return 0;
}

void recording_free(struct recording *recording)
{
	free(recording->samples);
	free(recording->regions);
	free(recording->ages);
	free(recording->reuses);
}
