/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef REPORT_CHARTS_H
#define REPORT_CHARTS_H

#include <stdio.h>

#include "report/advice.h"
#include "util/plot.h"

struct plot report_time_plot(const struct report *report);
int report_draw_curve(const struct report *report, FILE *html);
int report_draw_memory(const struct report *report, FILE *html);
int report_draw_faults(const struct report *report, FILE *html);
int report_draw_suspensions(const struct report *report, FILE *html);

#endif /* REPORT_CHARTS_H */
