/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef RECORDING_READ_H
#define RECORDING_READ_H

#include <stdio.h>

#include "recording/recording.h"

/*
 * Reads as far as the file is whole, with a warning if that is not to its end.
 * Returns 0 with at least one sample, or -1 after printing the cause.
 */
int recording_read(struct recording *recording, FILE *in, const char *name);
void recording_free(struct recording *recording);

#endif /* RECORDING_READ_H */
