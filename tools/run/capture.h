/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a service's page references to a file, for `vmpolicy run --trace`. */
#ifndef RUN_CAPTURE_H
#define RUN_CAPTURE_H

#include <stdbool.h>
#include <stdint.h>

#define CAPTURE_DEFAULT_WINDOW	32

struct capture;

/**
 * capture_open() - create the file, and have the module trace a service that has not started yet
 * @path: the file
 * @device: the descriptor of the service's region
 * @window: the pages that each of its processes keeps mapped
 *
 * Return: the capture, for capture_finish(); or NULL after printing the cause.
 */
struct capture *capture_open(const char *path, int device, uint32_t window);

/**
 * capture_start() - start the thread that writes the file
 * @capture: the capture
 *
 * Call this with all signals blocked, so that the thread takes none.
 */
void capture_start(struct capture *capture);

/**
 * capture_finish() - write the rest, end the trace, and free the capture
 * @capture: the capture
 * @quiet: do not say what was written
 *
 * Return: 0, or -1 if the file is not a whole trace. The cause has been printed.
 */
int capture_finish(struct capture *capture, bool quiet);

#endif /* RUN_CAPTURE_H */
