/* SPDX-License-Identifier: GPL-2.0 */
/* Takes memset() and strcmp() from the C library. */
#ifndef SHIM_LINUX_STRING_H
#define SHIM_LINUX_STRING_H

#include <string.h>

#endif /* SHIM_LINUX_STRING_H */
