/* SPDX-License-Identifier: GPL-2.0 */
/* How the library's files report a failure. Not installed. */
#ifndef LIBVMPOLICY_FAILURE_H
#define LIBVMPOLICY_FAILURE_H

#define VMPOLICY_MODULE_DIR	"/sys/module/vmpolicy"

/* Sets the text of vmpolicy_error(), leaves errno alone and returns -1. */
int vmpolicy_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same for a file of the module's that cannot be read, perhaps for want of the module. */
int vmpolicy_fail_on_file(const char *path);

int vmpolicy_module_is_loaded(void);

#endif /* LIBVMPOLICY_FAILURE_H */
