// SPDX-License-Identifier: GPL-2.0
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/kallsyms.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/stacktrace.h>

#include "base/syscall.h"
#include "compat/syscall.h"

#define MAX_CALLERS	24

static bool is_discard(int advice)
{
	return advice == MADV_DONTNEED || advice == MADV_DONTNEED_LOCKED ||
	       advice == MADV_GUARD_INSTALL;
}

static bool is_part_of_madvise(const char *function)
{
	return str_has_prefix(function, "madvise_") || str_has_prefix(function, "do_madvise");
}

/*
 * A worker of io_uring has no registers to read, and its request is private to
 * io_uring. The names of its callers are the evidence instead: they must lead from
 * IORING_OP_MADVISE straight to the zapping of PTEs, which only a discard does.
 * A kernel that renames those functions fails the test of that operation.
 */
static noinline_for_stack bool io_worker_is_discarding(void)
{
	unsigned long callers[MAX_CALLERS];
	unsigned int count = stack_trace_save(callers, MAX_CALLERS, 0);
	char function[KSYM_SYMBOL_LEN];
	bool zaps = false;

	for (unsigned int i = 0; i < count; i++) {
		sprint_symbol_no_offset(function, callers[i]);
		if (str_has_prefix(function, "zap_"))
			zaps = true;
		else if (zaps && !is_part_of_madvise(function))
			return str_has_prefix(function, "io_madvise");
	}
	return false;
}

bool vmp_syscall_is_discarding(unsigned long start, unsigned long end, unsigned long *call_start)
{
	struct pt_regs *regs = task_pt_regs(current);
	unsigned long arguments[6];
	int number;

	*call_start = start;
	if (current->flags & (PF_MEMALLOC | PF_KTHREAD))
		return false;
	if (current->flags & PF_IO_WORKER)
		return io_worker_is_discarding();

	number = vmp_syscall_in_progress(regs);
	if (number != __NR_madvise && number != __NR_process_madvise)
		return false;
	syscall_get_arguments(current, regs, arguments);
	/* The ranges of this call are in user memory, which a notifier must not touch. */
	if (number == __NR_process_madvise)
		return is_discard(arguments[3]);

	*call_start = untagged_addr(arguments[0]);
	return is_discard(arguments[2]) && start >= *call_start &&
	       end - *call_start <= PAGE_ALIGN(arguments[1]);
}

/* If the task has begun to exit, a kernel thread runs this instead. */
static int set_result(struct inode *inode, struct file *file)
{
	if (file->private_data == current && !(current->flags & (PF_KTHREAD | PF_EXITING)))
		syscall_set_return_value(current, task_pt_regs(current), -EPERM, 0);
	return 0;
}

static const struct file_operations result_operations = {
	.owner = THIS_MODULE,
	.release = set_result,
};

/*
 * A notifier cannot fail the call that raised it, and task_work_add() is not
 * exported. But a file's ->release() runs as task work: after the call has stored
 * its result, and before a signal handler or the program can see that.
 */
void vmp_syscall_fail_with_eperm(void)
{
	unsigned int flags;
	struct file *file;

	if (current->flags & PF_IO_WORKER)
		return;
	flags = memalloc_noreclaim_save();
	file = anon_inode_getfile("[vmpolicy]", &result_operations, current, O_RDONLY);
	memalloc_noreclaim_restore(flags);
	if (!IS_ERR(file))
		fput(file);
}
