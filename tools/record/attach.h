/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef RECORD_ATTACH_H
#define RECORD_ATTACH_H

#include "record/request.h"

int record_running(struct record_request *request);

#endif /* RECORD_ATTACH_H */
