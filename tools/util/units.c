// SPDX-License-Identifier: GPL-2.0
/* Parses and formats numbers, sizes and durations. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"
#include "util/message.h"
#include "util/units.h"

#define YEAR_MS		(365ULL * 24 * 3600 * 1000)

struct unit {
	const char *suffix;
	uint64_t scale;
};

/* Memory is counted in powers of 1024, however its unit is spelled. */
static const struct unit size_units[] = {
	{ "", 1 }, { "B", 1 },
	{ "K", 1ULL << 10 }, { "Ki", 1ULL << 10 }, { "KB", 1ULL << 10 }, { "KiB", 1ULL << 10 },
	{ "M", 1ULL << 20 }, { "Mi", 1ULL << 20 }, { "MB", 1ULL << 20 }, { "MiB", 1ULL << 20 },
	{ "G", 1ULL << 30 }, { "Gi", 1ULL << 30 }, { "GB", 1ULL << 30 }, { "GiB", 1ULL << 30 },
	{ "T", 1ULL << 40 }, { "Ti", 1ULL << 40 }, { "TB", 1ULL << 40 }, { "TiB", 1ULL << 40 },
	{}
};

static const struct unit duration_units[] = {
	{ "", 1000 }, { "ms", 1 }, { "s", 1000 }, { "m", 60000 }, { "h", 3600000 }, {}
};

/* Returns the text after the digits, or NULL. strtoull() alone would take spaces and a sign. */
static const char *parse_digits(const char *text, uint64_t *value)
{
	char *end;

	if (!isdigit((unsigned char)*text))
		return NULL;
	errno = 0;
	*value = strtoull(text, &end, 10);
	return errno ? NULL : end;
}

bool parse_number(const char *what, const char *text, uint64_t min, uint64_t max, uint64_t *value)
{
	const char *rest = parse_digits(text, value);

	if (rest && !*rest && *value >= min && *value <= max)
		return true;
	cli_usage_error("%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
			what, min, max, text);
	return false;
}

bool parse_signed(const char *what, const char *text, int64_t min, int64_t max, int64_t *value)
{
	bool negative = *text == '-';
	uint64_t magnitude;
	const char *rest = parse_digits(text + negative, &magnitude);

	if (rest && !*rest && magnitude <= INT64_MAX) {
		*value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
		if (*value >= min && *value <= max)
			return true;
	}
	cli_usage_error("%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
			what, min, max, text);
	return false;
}

/* Parses a decimal number and a suffix. A fraction of the smallest unit rounds up. */
static bool scale_by_unit(const char *text, const struct unit *unit, uint64_t *value)
{
	unsigned __int128 fraction = 0, denominator = 1, total;
	uint64_t whole;
	const char *rest = parse_digits(text, &whole);

	if (!rest)
		return false;
	if (*rest == '.' && isdigit((unsigned char)rest[1])) {
		for (rest++; isdigit((unsigned char)*rest) && denominator < UINT64_MAX; rest++) {
			fraction = fraction * 10 + (*rest - '0');
			denominator *= 10;
		}
	}
	while (unit->suffix && strcasecmp(rest, unit->suffix) != 0)
		unit++;
	total = (unsigned __int128)whole * unit->scale +
		(fraction * unit->scale + denominator - 1) / denominator;
	*value = (uint64_t)total;
	return unit->suffix && total <= INT64_MAX;
}

bool parse_size(const char *what, const char *text, uint64_t *bytes)
{
	uint64_t ram = sysconf(_SC_PHYS_PAGES) * vmpolicy_page_size();
	const struct unit percent[] = { { "%", ram }, {} };

	if (scale_by_unit(text, size_units, bytes))
		return true;
	if (scale_by_unit(text, percent, bytes) && *bytes <= 100 * ram) {
		/* A share that rounded down to 0 would mean no limit. */
		*bytes = (*bytes + 99) / 100;
		return true;
	}
	cli_usage_error("%s takes a size such as 512K, 64MiB, 1.5G or 25%% (of RAM), not '%s'",
			what, text);
	return false;
}

const char *parameter_value(const char *name, const char *text, struct short_text *buffer)
{
	static const char *const sizes[] = {
		"pool_size", "store_size", "free_min", "free_low", "free_high"
	};
	const char *suffix = text + strspn(text, "0123456789");
	uint64_t bytes;

	/* What the module takes is left alone, since a bare number may be a count of frames. */
	if (!*suffix || (strchr("KMGkmg", *suffix) && !suffix[1]))
		return text;
	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
		if (strcmp(name, sizes[i]))
			continue;
		if (!parse_size(name, text, &bytes))
			return NULL;
		snprintf(buffer->text, sizeof(buffer->text), "%" PRIu64 "K", bytes / 1024);
		return buffer->text;
	}
	return text;
}

bool parse_duration(const char *what, const char *text, uint64_t *ms)
{
	if (scale_by_unit(text, duration_units, ms) && *ms && *ms <= YEAR_MS)
		return true;
	cli_usage_error("%s takes a time from 1ms to a year, such as 2, 0.5 or 100ms, not '%s'",
			what, text);
	return false;
}

bool parse_percent(const char *what, const char *text, uint32_t *ppm)
{
	static const struct unit percent[] = { { "%", PERCENT }, {} };
	uint64_t value = 0;

	if (!strcmp(text, "0") || (scale_by_unit(text, percent, &value) && value <= MILLION)) {
		*ppm = (uint32_t)value;
		return true;
	}
	cli_usage_error("%s takes a percentage up to 100%%, such as 2%% or 0.5%%, not '%s'", what,
			text);
	return false;
}

struct short_text format_percent(uint64_t ppm)
{
	struct short_text result;

	snprintf(result.text, sizeof(result.text), "%.*f%%", ppm < MILLION, 100.0 * ppm / MILLION);
	return result;
}

struct short_text format_signed_size(int64_t bytes)
{
	struct short_text result;

	snprintf(result.text, sizeof(result.text), "%s%.30s", bytes < 0 ? "-" : "",
		 format_size(llabs(bytes)).text);
	return result;
}

struct short_text format_size(uint64_t bytes)
{
	static const char *const names[] = { "B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
	double amount = (double)bytes;
	struct short_text result;
	size_t unit = 0;

	for (; amount >= 1023.5; unit++)
		amount /= 1024;
	snprintf(result.text, sizeof(result.text), "%.*f %s", unit && amount < 99.95, amount,
		 names[unit]);
	return result;
}

struct short_text format_size_option(uint64_t bytes)
{
	bool whole_mib = !(bytes % (1 << 20));
	struct short_text result;

	snprintf(result.text, sizeof(result.text), "%" PRIu64 "%c", bytes >> (whole_mib ? 20 : 10),
		 whole_mib ? 'M' : 'K');
	return result;
}

struct short_text format_pages(uint64_t pages)
{
	return format_size(pages * vmpolicy_page_size());
}

static uint64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

uint64_t monotonic_ns(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

uint64_t thread_cpu_ns(void)
{
	return read_clock(CLOCK_THREAD_CPUTIME_ID);
}
