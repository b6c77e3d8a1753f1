/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, sizes and durations, from text and to text. */
#ifndef UTIL_UNITS_H
#define UTIL_UNITS_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Each parser takes the whole text or nothing. When it returns false it has
 * printed a usage error that names `what`, such as "--limit".
 */
bool parse_number(const char *what, const char *text, uint64_t min, uint64_t max, uint64_t *value);
bool parse_signed(const char *what, const char *text, int64_t min, int64_t max, int64_t *value);
/* Bytes, or with K, M, G or T (also KiB and so on) in powers of 1024: "4096", "1.5G". */
bool parse_size(const char *what, const char *text, uint64_t *bytes);
/* Seconds, or with ms, s, m or h: "2", "0.5", "100ms". At least 1 ms, at most a year. */
bool parse_duration(const char *what, const char *text, uint64_t *ms);

/* Returned by value, so that a call can stand in printf's arguments: format_size(n).text */
struct short_text {
	char text[32];
};

/* "512 B", "4.0 KiB", "41.3 MiB", "512 MiB" */
struct short_text format_size(uint64_t bytes);
struct short_text format_pages(uint64_t pages);

uint64_t monotonic_ns(void);

#endif /* UTIL_UNITS_H */
