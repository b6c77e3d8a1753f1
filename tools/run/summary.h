/* SPDX-License-Identifier: GPL-2.0 */
/* Prints what `vmpolicy run` says on standard error when the program has ended. */
#ifndef RUN_SUMMARY_H
#define RUN_SUMMARY_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"

/**
 * run_print_summary() - print the service's peaks, its faults and the RAM saved
 * @device: the region's descriptor
 * @status: the program's exit status as a shell gives it
 * @outside_bytes: what wait_for_program() has measured
 * @as_json: print a line of JSON
 */
void run_print_summary(int device, int status, uint64_t outside_bytes, bool as_json);

/**
 * run_explain_sigbus() - print each reason for which the module has refused faults during the run
 * @before: the table from vmpolicy_read_stat() before the program started
 */
void run_explain_sigbus(const struct vmpolicy_table *before);

#endif /* RUN_SUMMARY_H */
