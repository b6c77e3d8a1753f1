/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes JSON, one document a line. Start with `struct json json = { .out = stdout }`.
 * Write errors are left on the stream for the caller to find.
 */
#ifndef UTIL_JSON_H
#define UTIL_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/**
 * struct json - a JSON writer
 * @out: the stream to write to
 * @depth: the number of open objects and arrays
 * @needs_comma: the innermost open object or array already holds a value
 */
struct json {
	FILE *out;
	unsigned int depth;
	bool needs_comma;
};

/**
 * json_begin_object() - open an object
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 */
void json_begin_object(struct json *json, const char *key);

/**
 * json_end_object() - close an object, and end the line if it was the outermost value
 * @json: the writer
 */
void json_end_object(struct json *json);

/**
 * json_begin_array() - open an array
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 */
void json_begin_array(struct json *json, const char *key);

/**
 * json_end_array() - close an array, and end the line if it was the outermost value
 * @json: the writer
 */
void json_end_array(struct json *json);

/**
 * json_string() - write a string
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 * @value: any bytes, of which those that are not UTF-8 become U+FFFD; NULL writes null
 */
void json_string(struct json *json, const char *key, const char *value);

/**
 * json_unsigned() - write an unsigned integer
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 * @value: the value
 */
void json_unsigned(struct json *json, const char *key, uint64_t value);

/**
 * json_signed() - write a signed integer
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 * @value: the value
 */
void json_signed(struct json *json, const char *key, int64_t value);

/**
 * json_double() - write a number to ten significant digits
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 * @value: the value; an infinity or a NaN writes null
 */
void json_double(struct json *json, const char *key, double value);

/**
 * json_bool() - write true or false
 * @json: the writer
 * @key: the member's name; NULL inside an array and at the top level
 * @value: the value
 */
void json_bool(struct json *json, const char *key, bool value);

/**
 * utf8_length() - measure the UTF-8 character that starts a string
 * @text: the string
 *
 * Return: the character's length in bytes, or 0 if it is malformed.
 */
size_t utf8_length(const char *text);

#endif /* UTIL_JSON_H */
