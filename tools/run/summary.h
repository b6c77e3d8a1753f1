/* SPDX-License-Identifier: GPL-2.0 */
/* What `vmpolicy run` prints on standard error when the program has ended. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"

/* `status` is the program's, as a shell gives it. */
void run_print_summary(int device, int status, bool as_json);
/* Names the reasons for which the module has refused faults since `before` was read. */
void run_explain_sigbus(const struct vmpolicy_table *before);

#endif /* RUN_SUMMARY_H */
