/* SPDX-License-Identifier: GPL-2.0 */
/* Changing the limits while they are in use. Either fits, or changes nothing. */
#ifndef VMP_RESIZE_H
#define VMP_RESIZE_H

int vmp_resize_pool(long bytes);
int vmp_resize_store(long bytes);

#endif /* VMP_RESIZE_H */
