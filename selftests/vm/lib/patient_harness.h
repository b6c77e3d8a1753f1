/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's harness, whose 30 seconds for a test are too few on an emulated debug kernel. */
#ifndef SELFTESTS_PATIENT_HARNESS_H
#define SELFTESTS_PATIENT_HARNESS_H

#include "kselftest_harness.h"

#include "common.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT (4 * PATIENCE_SECONDS)

#endif /* SELFTESTS_PATIENT_HARNESS_H */
