/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef REPORT_HEAT_H
#define REPORT_HEAT_H

#include <stdint.h>
#include <stdio.h>

#include "report/advice.h"

const struct recorded_region *report_heat_region(const struct report *report);
int report_draw_heat(const struct report *report, uint64_t region, FILE *html);

#endif /* REPORT_HEAT_H */
