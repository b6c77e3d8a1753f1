/* SPDX-License-Identifier: GPL-2.0 */
/* The C library includes the system's header of this name, so this one only adds to it. */
#ifndef SHIM_LINUX_LIMITS_H
#define SHIM_LINUX_LIMITS_H

#include_next <linux/limits.h>
#include <limits.h>

#define U8_MAX	0xff
#define U16_MAX	0xffff
#define U32_MAX	0xffffffffU
#define U64_MAX	0xffffffffffffffffULL
#define S32_MAX	0x7fffffff

#endif /* SHIM_LINUX_LIMITS_H */
