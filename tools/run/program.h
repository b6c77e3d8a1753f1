/* SPDX-License-Identifier: GPL-2.0 */
/* The files that `vmpolicy run` needs: the program, and the library to preload. */
#ifndef RUN_PROGRAM_H
#define RUN_PROGRAM_H

#include <limits.h>

/* As env(1) and timeout(1) have them. */
#define EXIT_RUN_FAILED		125
#define EXIT_CANNOT_EXECUTE	126
#define EXIT_NOT_FOUND		127

/* Each returns 0, or one of the above after printing the cause. */

/* Looks `name` up as a shell does. */
int find_program(const char *name, char path[PATH_MAX]);
/* Refuses a program that the dynamic loader would not preload into. */
int check_preloadable(const char *path);
int find_preload_library(char path[PATH_MAX]);
/* For an exec that failed with `error`. */
int report_exec_failure(const char *path, int error);

#endif /* RUN_PROGRAM_H */
