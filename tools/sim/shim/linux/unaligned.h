/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the kernel's loads and stores at any address. */
#ifndef SHIM_LINUX_UNALIGNED_H
#define SHIM_LINUX_UNALIGNED_H

#define UNALIGNED(pointer)	struct __attribute__((packed, may_alias)) { typeof(*(pointer)) value; }

#define get_unaligned(pointer)		(((const UNALIGNED(pointer) *)(pointer))->value)
#define put_unaligned(new, pointer)	(((UNALIGNED(pointer) *)(pointer))->value = (new))

#endif /* SHIM_LINUX_UNALIGNED_H */
