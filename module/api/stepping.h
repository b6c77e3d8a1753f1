/* SPDX-License-Identifier: GPL-2.0 */
/* The test mode, in which the module's clocks move only when they are told to. */
#ifndef VMP_API_STEPPING_H
#define VMP_API_STEPPING_H

#include <linux/fs.h>

/* These are the operations of the debugfs file "clock". */
extern const struct file_operations vmp_stepping_fops;

#endif /* VMP_API_STEPPING_H */
