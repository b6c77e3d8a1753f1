/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VMP_FAULT_H
#define VMP_FAULT_H

#include <linux/mm.h>

vm_fault_t vmp_fault(struct vm_fault *vmf);

#endif /* VMP_FAULT_H */
