/* SPDX-License-Identifier: GPL-2.0 */
/* A region's settings as text, for `run` and `set`. */
#ifndef SET_SETTINGS_H
#define SET_SETTINGS_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"

extern const char settings_help[];

/* Each sets one field and its bit of the mask, or prints a usage error and returns false. */
bool settings_parse(struct vmpolicy_settings *settings, const char *name, const char *value);
bool settings_parse_assignment(struct vmpolicy_settings *settings, const char *assignment);

/* Prints lines of NAME=VALUE that would parse again, or a line of JSON. */
void settings_print(const struct vmpolicy_settings *settings, bool as_json);

/* Splits NAME=VALUE. Returns VALUE, or NULL after a usage error. */
const char *split_assignment(const char *assignment, char *name, size_t size);

#endif /* SET_SETTINGS_H */
