/* SPDX-License-Identifier: GPL-2.0 */
/* Measures the memory that a program and its descendants keep outside the pool. */
#ifndef RUN_OUTSIDE_H
#define RUN_OUTSIDE_H

#include <stdint.h>
#include <sys/types.h>

/**
 * measure_outside() - add up the resident anonymous and shared memory of a program's processes
 * @program: the first process
 * @origin: its service, by which the processes that have left it as daemons are found
 *
 * This covers stacks, static data that was written, and the heaps of static programs.
 *
 * Return: the bytes just now.
 */
uint64_t measure_outside(pid_t program, uint64_t origin);

#endif /* RUN_OUTSIDE_H */
