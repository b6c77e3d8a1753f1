/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes to the system's settings that are put back afterwards.
 *
 * Between override_begin() and override_end() a signal that would end the
 * program only sets override_interrupted: the caller stops its work and
 * unwinds, and override_end() then dies of the signal.
 */
#ifndef UTIL_OVERRIDE_H
#define UTIL_OVERRIDE_H

#include <signal.h>
#include <stddef.h>

#include "util/message.h"

extern volatile sig_atomic_t override_interrupted;

void override_begin(void);
/* Returns @status, or a failure if something could not be put back. */
int override_end(int status);
/* For a forked child: signals act as they did before override_begin(). */
void override_release_signals(void);

/* These return an exit status, and print the cause of a failure. */

/* @name is a module parameter, or the absolute path of a file in sysfs or procfs. */
int override(const char *name, const char *format, ...) PRINTF_LIKE(2);
/* Puts back, last first, what was changed since override_mark() returned @mark. */
int override_undo(size_t mark);
size_t override_mark(void);
/* Waits a moment for regions to end: changing the pool would disturb those that stay. */
int override_check_module_unused(void);

/* For the files of sysfs and the like. They return 0, or -1 with errno set. */
int read_setting(const char *path, char *value, size_t size);
int write_setting(const char *path, const char *value);

#endif /* UTIL_OVERRIDE_H */
