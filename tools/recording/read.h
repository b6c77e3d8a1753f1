/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a recording into memory. */
#ifndef RECORDING_READ_H
#define RECORDING_READ_H

#include <stdio.h>

#include "recording/recording.h"

/**
 * recording_read() - read a recording as far as it is whole
 * @recording: receives at least one sample on success, for recording_free()
 * @in: the stream, which stays the caller's
 * @name: its name, for messages
 *
 * A file that is truncated or damaged gets a warning, and is read up to that point.
 * One whose page size is unknown or impossible is refused.
 *
 * Return: 0, or -1 after printing the cause.
 */
int recording_read(struct recording *recording, FILE *in, const char *name);

/**
 * recording_free() - free what recording_read() allocated
 * @recording: the recording
 */
void recording_free(struct recording *recording);

#endif /* RECORDING_READ_H */
