/* SPDX-License-Identifier: GPL-2.0 */
/* What `run` and `record` do while their program runs. */
#ifndef RUN_WAIT_H
#define RUN_WAIT_H

#include "record/recorder.h"
#include "run/child.h"

/**
 * wait_for_program() - wait until a program ends, and warn once if its memory overflows
 * @child: the program, which has been started
 * @device: the descriptor of its region
 * @recorder: takes samples meanwhile, unless it is NULL
 * @outside: unless it is NULL, is raised to the most bytes that the program's processes are
 *	seen to have outside the pool
 */
void wait_for_program(struct child *child, int device, struct recorder *recorder,
		      uint64_t *outside);

#endif /* RUN_WAIT_H */
