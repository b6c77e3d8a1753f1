/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes system settings for a while, and puts them back afterwards.
 *
 * Between override_begin() and override_end(), a signal that would end the program only
 * sets override_interrupted. The caller then stops its work and unwinds, and override_end()
 * raises the signal again.
 */
#ifndef UTIL_OVERRIDE_H
#define UTIL_OVERRIDE_H

#include <signal.h>
#include <stddef.h>

#include "util/message.h"

/* This holds the signal that was caught, or 0. */
extern volatile sig_atomic_t override_interrupted;

/**
 * override_begin() - catch the signals that would end the program
 *
 * A signal that is ignored stays ignored.
 */
void override_begin(void);

/**
 * override_end() - put every setting back, and stop catching signals
 * @status: the exit status of the work
 *
 * If a signal was caught, the process dies of it here.
 *
 * Return: @status if it is nonzero, or else the result of override_undo().
 */
int override_end(int status);

/**
 * override_release_signals() - give signals the actions they had before override_begin()
 *
 * A forked child calls this. It puts no setting back.
 */
void override_release_signals(void);

/**
 * override() - change a setting, and remember its old value
 * @name: a module parameter, or the absolute path of a file in sysfs or procfs
 * @format: a printf format for the new value
 * @...: the arguments of @format
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int override(const char *name, const char *format, ...) PRINTF_LIKE(2);

/**
 * override_undo() - put back the settings changed since a mark, the latest first
 * @mark: a result of override_mark(), or 0 for all settings
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int override_undo(size_t mark);

/**
 * override_mark() - note how many changes have been made
 *
 * Return: a mark for override_undo().
 */
size_t override_mark(void);

/**
 * override_check_module_unused() - check that the module has no regions
 *
 * Changing the pool would disturb any region. This waits about two seconds for regions that
 * are ending.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int override_check_module_unused(void);

/**
 * read_setting() - read a short file of sysfs or the like
 * @path: the file
 * @value: receives the text without its last newline, truncated to fit
 * @size: the size of @value
 *
 * Return: 0, or -1 with errno set. Nothing is printed.
 */
int read_setting(const char *path, char *value, size_t size);

/**
 * write_setting() - write to a file of sysfs or the like, without remembering its old value
 * @path: the file
 * @value: the text to write
 *
 * Return: 0, or -1 with errno set. Nothing is printed.
 */
int write_setting(const char *path, const char *value);

#endif /* UTIL_OVERRIDE_H */
