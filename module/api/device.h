/* SPDX-License-Identifier: GPL-2.0 */
/* /dev/vmpolicy: its file operations, and the checking and dispatching of its ioctls. */
#ifndef VMP_API_DEVICE_H
#define VMP_API_DEVICE_H

/**
 * vmp_device_init() - register the device
 *
 * Return: 0, or a negative errno.
 */
int vmp_device_init(void);

/**
 * vmp_device_exit() - remove the device
 */
void vmp_device_exit(void);

#endif /* VMP_API_DEVICE_H */
