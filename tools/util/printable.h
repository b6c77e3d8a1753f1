/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UTIL_PRINTABLE_H
#define UTIL_PRINTABLE_H

#include <stddef.h>

/*
 * Copies as many whole characters of @text as fit, with '?' for each control
 * character and each byte that is not UTF-8. Returns @out.
 */
char *copy_printable(char *out, size_t size, const char *text);

#endif /* UTIL_PRINTABLE_H */
