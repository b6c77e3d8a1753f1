/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes JSON, a document a line. Start with `struct json json = { .out = stdout }`.
 * `key` is NULL inside an array and at the top.
 */
#ifndef UTIL_JSON_H
#define UTIL_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct json {
	FILE *out;
	unsigned int depth;
	bool needs_comma;
};

void json_begin_object(struct json *json, const char *key);
void json_end_object(struct json *json);
void json_begin_array(struct json *json, const char *key);
void json_end_array(struct json *json);

/* Takes any bytes: those that are not UTF-8 become U+FFFD. NULL is null. */
void json_string(struct json *json, const char *key, const char *value);
void json_unsigned(struct json *json, const char *key, uint64_t value);
void json_signed(struct json *json, const char *key, int64_t value);
/* An infinity or a NaN is null. */
void json_double(struct json *json, const char *key, double value);
void json_bool(struct json *json, const char *key, bool value);

/* The length of the UTF-8 character that starts a string; 0 if it is malformed. */
size_t utf8_length(const char *text);

#endif /* UTIL_JSON_H */
