/* SPDX-License-Identifier: GPL-2.0 */
/* Records a program that is already running. */
#ifndef RECORD_ATTACH_H
#define RECORD_ATTACH_H

#include "record/request.h"

/**
 * record_running() - record until the regions are gone, the duration is over or a signal comes
 * @request: a request with a pid or a region
 *
 * SIGINT, SIGTERM and SIGHUP end the recording, and stay blocked afterwards.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int record_running(struct record_request *request);

#endif /* RECORD_ATTACH_H */
