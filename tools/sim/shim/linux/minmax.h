/* SPDX-License-Identifier: GPL-2.0 */
/* Provides min() and its relatives. Unlike the kernel's, they evaluate an argument twice. */
#ifndef SHIM_LINUX_MINMAX_H
#define SHIM_LINUX_MINMAX_H

#define min(a, b)	((a) < (b) ? (a) : (b))
#define max(a, b)	((a) > (b) ? (a) : (b))
#define min3(a, b, c)	min(min(a, b), c)
#define max3(a, b, c)	max(max(a, b), c)
#define clamp(value, low, high)	min(max(value, low), high)

#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, value, low, high)	clamp((type)(value), (type)(low), (type)(high))

#endif /* SHIM_LINUX_MINMAX_H */
