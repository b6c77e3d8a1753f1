/* SPDX-License-Identifier: GPL-2.0 */
/* Lets the library's files report a failure. This header is not installed. */
#ifndef LIBVMPOLICY_FAILURE_H
#define LIBVMPOLICY_FAILURE_H

#define VMPOLICY_MODULE_DIR	"/sys/module/vmpolicy"

/**
 * vmpolicy_fail() - set the text of vmpolicy_error(), and leave errno alone
 * @format: a printf format, which may use %m
 * @...: the arguments of @format
 *
 * Return: -1.
 */
int vmpolicy_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/**
 * vmpolicy_fail_on_file() - report that one of the module's files cannot be opened
 * @path: the file
 *
 * If the module is not loaded, the text says that instead.
 *
 * Return: -1.
 */
int vmpolicy_fail_on_file(const char *path);

/**
 * vmpolicy_module_is_loaded() - look for the module in sysfs and procfs, and leave errno alone
 *
 * Return: nonzero if it is loaded.
 */
int vmpolicy_module_is_loaded(void);

#endif /* LIBVMPOLICY_FAILURE_H */
