/* SPDX-License-Identifier: GPL-2.0 */
/* Parses and formats numbers, sizes and durations. A parser accepts the whole text or nothing. */
#ifndef UTIL_UNITS_H
#define UTIL_UNITS_H

#include <stdbool.h>
#include <stdint.h>

#define MIB	(UINT64_C(1) << 20)
/* Shares are counted in parts per million. */
#define MILLION	1000000
#define PERCENT	10000

/**
 * parse_number() - parse an unsigned decimal integer
 * @what: the name to use in an error, such as "--limit"
 * @text: the text to parse
 * @min: the least value allowed
 * @max: the greatest value allowed
 * @value: receives the number
 *
 * Return: true, or false after printing a usage error.
 */
bool parse_number(const char *what, const char *text, uint64_t min, uint64_t max, uint64_t *value);

/**
 * parse_signed() - parse a decimal integer that may be negative
 * @what: the name to use in an error, such as "--limit"
 * @text: the text to parse
 * @min: the least value allowed
 * @max: the greatest value allowed
 * @value: receives the number
 *
 * Return: true, or false after printing a usage error.
 */
bool parse_signed(const char *what, const char *text, int64_t min, int64_t max, int64_t *value);

/**
 * parse_size() - parse a size such as "4096" or "1.5G"
 * @what: the name to use in an error, such as "--limit"
 * @text: bytes; a number with K, M, G or T (also Ki, KB, KiB and so on) in powers of 1024; or a
 *	percentage of the machine's RAM
 * @bytes: receives the size
 *
 * Return: true, or false after printing a usage error.
 */
bool parse_size(const char *what, const char *text, uint64_t *bytes);

/**
 * parse_duration() - parse a time such as "2", "0.5" or "100ms"
 * @what: the name to use in an error, such as "--limit"
 * @text: seconds, or a number with ms, s, m or h
 * @ms: receives the time, which is at least 1 ms and at most a year
 *
 * Return: true, or false after printing a usage error.
 */
bool parse_duration(const char *what, const char *text, uint64_t *ms);

/**
 * struct short_text - a string that is returned by value
 * @text: the string
 *
 * A call can therefore stand among printf's arguments, as format_size(n).text.
 */
struct short_text {
	char text[32];
};

/**
 * parameter_value() - spell a module parameter's value as the module takes it
 * @name: the parameter
 * @text: its value, which for a size may be anything that parse_size() takes
 * @buffer: room for the result
 *
 * Return: @text or the text in @buffer; or NULL after printing a usage error.
 */
const char *parameter_value(const char *name, const char *text, struct short_text *buffer);

/**
 * parse_percent() - parse a share such as 2% or 0.5%, of at most 100%; or a plain 0
 * @what: what the user calls the value, for the message
 * @text: the text
 * @ppm: receives the share, in parts per million
 *
 * Return: true, or false after printing a usage error.
 */
bool parse_percent(const char *what, const char *text, uint32_t *ppm);

/**
 * format_percent() - format a share for people to read
 * @ppm: the share, in parts per million
 *
 * Return: text such as "2.5%".
 */
struct short_text format_percent(uint64_t ppm);

/**
 * format_signed_size() - do as format_size(), for a saving that may be a loss
 * @bytes: the size
 *
 * Return: text such as "-1.5 MiB".
 */
struct short_text format_signed_size(int64_t bytes);

/**
 * format_size() - format a size for people to read
 * @bytes: the size
 *
 * Return: text such as "512 B", "4.0 KiB", "41.3 MiB" or "512 MiB".
 */
struct short_text format_size(uint64_t bytes);

/**
 * format_size_option() - format a size as an option takes it
 * @bytes: a whole number of KiB
 *
 * Return: text such as "12M" or "768K".
 */
struct short_text format_size_option(uint64_t bytes);

/**
 * format_pages() - format a number of pages as a size
 * @pages: the number of pages
 *
 * Return: text as from format_size().
 */
struct short_text format_pages(uint64_t pages);

/**
 * monotonic_ns() - read CLOCK_MONOTONIC
 *
 * Return: the time in nanoseconds.
 */
uint64_t monotonic_ns(void);

/**
 * thread_cpu_ns() - read the calling thread's CPU time
 *
 * Return: nanoseconds.
 */
uint64_t thread_cpu_ns(void);

#endif /* UTIL_UNITS_H */
