/* SPDX-License-Identifier: GPL-2.0 */
/* Starts a program and records it, for `vmpolicy record`. */
#ifndef RUN_RECORD_H
#define RUN_RECORD_H

#include "record/request.h"

/**
 * record_program() - run a program in a new region, and record it until it ends
 * @request: a request with a program
 *
 * If a signal kills the program, this process dies of the same one.
 *
 * Return: the program's exit status, or one of those in run/program.h after printing the
 * cause.
 */
int record_program(struct record_request *request);

#endif /* RUN_RECORD_H */
