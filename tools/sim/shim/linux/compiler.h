/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the kernel's hints to the compiler. */
#ifndef SHIM_LINUX_COMPILER_H
#define SHIM_LINUX_COMPILER_H

#define __packed		__attribute__((packed))
#define likely(condition)	__builtin_expect(!!(condition), 1)
#define unlikely(condition)	__builtin_expect(!!(condition), 0)

#endif /* SHIM_LINUX_COMPILER_H */
