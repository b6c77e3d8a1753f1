/* SPDX-License-Identifier: GPL-2.0 */
/* The module as a whole: its parameters, its counters and its log. */
#ifndef SELFTESTS_MODULE_H
#define SELFTESTS_MODULE_H

#include "common.h"
#include "lib/libvmpolicy.h"

#define DEBUGFS_DIR	"/sys/kernel/debug/vmpolicy"
#define TRACEFS_DIR	"/sys/kernel/tracing"

/* Both end in NULL. */
extern const char *live_policies[];
extern const char *const compressors[];

/* Turns an identifier of policy/replace/list.h into the policy's name, in place. */
const char *hyphenate(char *id);

/* One of the names in such a list. */
const char *random_name(uint64_t *state, const char *const *names);

/* Takes "NAME=VALUE NAME=VALUE...", and sets them in that order. */
void set_parameters(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Returns 0 or an errno. */
int try_parameter(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));
void set_pool_frames(size_t frames);
void save_parameters(void);
bool restore_parameters(void);

/* A line of /proc/vmpolicy/stat. */
uint64_t counter(const char *name);
/* How far it has risen since mark_events(), which every test begins with. */
uint64_t events(const char *name);
void mark_events(void);
/* Waits until every counter of things held is zero, and names those that are not. */
bool everything_is_released(void);

/* A cell of /proc/vmpolicy/regions, valid until the next call; NULL without such a region. */
const char *region_cell(uint64_t id, const char *column);

/* Starts to follow the kernel log. */
int log_open(void);
/* Counts the module's lines since the last call that contain `part`. */
size_t log_count(int log, const char *part);

#endif /* SELFTESTS_MODULE_H */
