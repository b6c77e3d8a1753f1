/* SPDX-License-Identifier: GPL-2.0 */
/* Draws a report's heat map of page age by address and time. */
#ifndef REPORT_HEAT_H
#define REPORT_HEAT_H

#include <stdint.h>
#include <stdio.h>

#include "report/advice.h"

/**
 * report_heat_region() - choose the region to draw
 * @report: the report
 *
 * Return: the largest region that has recorded ages, or NULL.
 */
const struct recorded_region *report_heat_region(const struct report *report);

/**
 * report_draw_heat() - draw the heat map as an <svg> element
 * @report: the report
 * @region: the id of the region from report_heat_region()
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_heat(const struct report *report, uint64_t region, FILE *html);

#endif /* REPORT_HEAT_H */
