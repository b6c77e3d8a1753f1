/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the files that `vmpolicy run` needs: the program, and the library to preload. */
#ifndef RUN_PROGRAM_H
#define RUN_PROGRAM_H

#include <limits.h>

/* These exit statuses are the ones that env(1) and timeout(1) use. */
#define EXIT_RUN_FAILED		125
#define EXIT_CANNOT_EXECUTE	126
#define EXIT_NOT_FOUND		127

/**
 * find_program() - look a program up as a shell does
 * @name: a path, or a name to find in PATH
 * @path: receives the program's path
 *
 * Return: 0, or EXIT_NOT_FOUND or EXIT_CANNOT_EXECUTE after printing the cause.
 */
int find_program(const char *name, char path[PATH_MAX]);

/**
 * check_preloadable() - refuse a program that the dynamic loader would not preload into
 * @path: the program; for a script, its interpreter is checked
 *
 * Return: 0, or EXIT_CANNOT_EXECUTE after printing the cause.
 */
int check_preloadable(const char *path);

/**
 * find_preload_library() - find the library beside this tool, or under its prefix
 * @path: receives the library's absolute path
 *
 * Return: 0, or EXIT_RUN_FAILED after printing the cause.
 */
int find_preload_library(char path[PATH_MAX]);

/**
 * report_exec_failure() - print why a program cannot be run
 * @path: the program
 * @error: the errno of the failure
 *
 * Return: EXIT_NOT_FOUND for ENOENT, or else EXIT_CANNOT_EXECUTE.
 */
int report_exec_failure(const char *path, int error);

#endif /* RUN_PROGRAM_H */
