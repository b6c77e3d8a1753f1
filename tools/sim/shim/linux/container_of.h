/* SPDX-License-Identifier: GPL-2.0 */
/* From a member to the struct that holds it. */
#ifndef SHIM_LINUX_CONTAINER_OF_H
#define SHIM_LINUX_CONTAINER_OF_H

#include <stddef.h>

#define container_of(pointer, type, member) \
	((type *)((char *)(pointer) - offsetof(type, member)))

#endif /* SHIM_LINUX_CONTAINER_OF_H */
