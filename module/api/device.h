/* SPDX-License-Identifier: GPL-2.0 */
/* /dev/vmpolicy and its ioctls. */
#ifndef VMP_DEVICE_H
#define VMP_DEVICE_H

int vmp_device_init(void);
void vmp_device_exit(void);

#endif /* VMP_DEVICE_H */
