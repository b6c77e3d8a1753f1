/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the kernel's hints for branches. */
#ifndef SHIM_LINUX_COMPILER_H
#define SHIM_LINUX_COMPILER_H

#define likely(condition)	__builtin_expect(!!(condition), 1)
#define unlikely(condition)	__builtin_expect(!!(condition), 0)

#endif /* SHIM_LINUX_COMPILER_H */
