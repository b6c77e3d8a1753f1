/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the kernel's bit scanning. */
#ifndef SHIM_LINUX_BITOPS_H
#define SHIM_LINUX_BITOPS_H

/* The position of the highest set bit, counted from 1; 0 if there is none. */
static inline int fls(unsigned int word)
{
	return word ? 32 - __builtin_clz(word) : 0;
}

/* These two count from 0, and need a word that has a set bit. */
static inline unsigned long __fls(unsigned long word)
{
	return 63 - __builtin_clzl(word);
}

static inline unsigned long __ffs64(unsigned long long word)
{
	return __builtin_ctzll(word);
}

#endif /* SHIM_LINUX_BITOPS_H */
