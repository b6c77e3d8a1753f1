/* SPDX-License-Identifier: GPL-2.0 */
/* Parses and prints a region's settings, for `run`, `record` and `set`. */
#ifndef SET_SETTINGS_H
#define SET_SETTINGS_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"

/* A budget has to hold the frames of the smallest limit, and a store beside them. In pages. */
#define SMALLEST_RAM	256

/* This section of a help text lists the settings. */
extern const char settings_help[];

/**
 * settings_parse() - parse one setting
 * @settings: receives the field, and its bit in the mask
 * @name: the setting's name
 * @value: its value as text
 *
 * Return: true, or false after printing a usage error.
 */
bool settings_parse(struct vmpolicy_settings *settings, const char *name, const char *value);

/**
 * settings_parse_assignment() - parse one setting from NAME=VALUE
 * @settings: receives the field, and its bit in the mask
 * @assignment: text of the form NAME=VALUE
 *
 * Return: true, or false after printing a usage error.
 */
bool settings_parse_assignment(struct vmpolicy_settings *settings, const char *assignment);

/**
 * settings_print() - print a region's settings on standard output
 * @settings: the settings
 * @as_json: print a line of JSON, in place of lines of NAME=VALUE that would parse again
 */
void settings_print(const struct vmpolicy_settings *settings, bool as_json);

/**
 * split_assignment() - split NAME=VALUE
 * @assignment: text of the form NAME=VALUE
 * @name: receives NAME, truncated to fit
 * @size: the size of @name
 *
 * Return: VALUE, within @assignment; or NULL after printing a usage error.
 */
const char *split_assignment(const char *assignment, char *name, size_t size);

#endif /* SET_SETTINGS_H */
