/* SPDX-License-Identifier: GPL-2.0 */
/* What /proc says of a process. */
#ifndef UTIL_PROCESS_H
#define UTIL_PROCESS_H

#include <sys/types.h>

/* All zero if the process is gone. */
struct process_status {
	char state;	/* as ps(1) shows it */
	pid_t parent;
};

struct process_status process_status(pid_t pid);

#endif /* UTIL_PROCESS_H */
