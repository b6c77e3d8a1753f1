/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the kernel's bit scanning. */
#ifndef SHIM_LINUX_BITOPS_H
#define SHIM_LINUX_BITOPS_H

/* The position of the highest set bit, counted from 1; 0 if there is none. */
static inline int fls(unsigned int word)
{
	return word ? 32 - __builtin_clz(word) : 0;
}

#endif /* SHIM_LINUX_BITOPS_H */
