/* SPDX-License-Identifier: GPL-2.0 */
/* The system call that the current task is in, as far as an MMU notifier needs to know it. */
#ifndef VMP_BASE_SYSCALL_H
#define VMP_BASE_SYSCALL_H

#include <linux/types.h>

/**
 * vmp_syscall_is_discarding() - tell whether the task is asking for a range to be discarded
 * @start: the start of a range whose PTEs the task is about to remove
 * @end: the address after it
 * @call_start: receives the start of all that the call names, or @start if that is unknown
 *
 * Return: true if the task is in madvise() with MADV_DONTNEED or its like for that
 * range, and has not entered reclaim or the module's own unmapping meanwhile.
 */
bool vmp_syscall_is_discarding(unsigned long start, unsigned long end, unsigned long *call_start);

/**
 * vmp_syscall_fail_with_eperm() - have the task's madvise() fail, whatever the kernel returns
 *
 * This does nothing if the system has no memory left, or for a request through io_uring.
 *
 * Context: Does not enter reclaim, so a notifier may call it.
 */
void vmp_syscall_fail_with_eperm(void);

#endif /* VMP_BASE_SYSCALL_H */
