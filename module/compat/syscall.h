/* SPDX-License-Identifier: GPL-2.0 */
/* Which system call a task is in, by its saved registers. */
#ifndef VMP_COMPAT_SYSCALL_H
#define VMP_COMPAT_SYSCALL_H

#include <linux/compat.h>
#include <linux/sched/task_stack.h>
#include <asm/syscall.h>
#include <asm/unistd.h>

#ifdef CONFIG_X86_64

#define VMP_NR_MADVISE_32	219
#define VMP_NR_X32_BIT		__X32_SYSCALL_BIT

/* The entry code stores -ENOSYS where the result will go. */
static inline bool vmp_syscall_has_returned(struct pt_regs *regs)
{
	return (long)regs->ax != -ENOSYS;
}

#else

#define VMP_NR_MADVISE_32	220
#define VMP_NR_X32_BIT		0

/* The result replaces the first argument. */
static inline bool vmp_syscall_has_returned(struct pt_regs *regs)
{
	return regs->regs[0] != regs->orig_x0;
}

#endif

/*
 * Returns the number of the call that the current task has made and that has no
 * result yet, or -1. Of the calls that 32-bit programs number otherwise, only
 * madvise() counts, and is given its 64-bit number.
 */
static inline int vmp_syscall_in_progress(struct pt_regs *regs)
{
	int number = syscall_get_nr(current, regs);

	if (number < 0 || vmp_syscall_has_returned(regs))
		return -1;
	if (!in_compat_syscall() || (number & VMP_NR_X32_BIT) || number == __NR_process_madvise)
		return number & ~VMP_NR_X32_BIT;
	return number == VMP_NR_MADVISE_32 ? __NR_madvise : -1;
}

#endif /* VMP_COMPAT_SYSCALL_H */
