/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef RUN_RECORD_H
#define RUN_RECORD_H

#include "record/request.h"

int record_program(struct record_request *request);

#endif /* RUN_RECORD_H */
