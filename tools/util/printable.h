/* SPDX-License-Identifier: GPL-2.0 */
/* Makes text from outside the program safe to show. */
#ifndef UTIL_PRINTABLE_H
#define UTIL_PRINTABLE_H

#include <stddef.h>

/**
 * copy_printable() - copy text, with '?' for each control character or byte that is not UTF-8
 * @out: receives as many whole characters as fit, and a NUL
 * @size: the size of @out
 * @text: any bytes
 *
 * Return: @out.
 */
char *copy_printable(char *out, size_t size, const char *text);

#endif /* UTIL_PRINTABLE_H */
