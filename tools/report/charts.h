/* SPDX-License-Identifier: GPL-2.0 */
/* Draws a report's line charts, each as an <svg> element. */
#ifndef REPORT_CHARTS_H
#define REPORT_CHARTS_H

#include <stdio.h>

#include "report/advice.h"
#include "util/plot.h"

/**
 * report_time_plot() - start a chart whose x axis is the time of the run
 * @report: the report
 *
 * Return: a chart without data, which lines up with the others made here.
 */
struct plot report_time_plot(const struct report *report);

/**
 * report_draw_tradeoff() - draw the predicted slowdown against the service's RAM
 * @report: the report
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_tradeoff(const struct report *report, FILE *html);

/**
 * report_draw_curve() - draw the estimated faults against the limit
 * @report: the report
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_curve(const struct report *report, FILE *html);

/**
 * report_draw_memory() - draw the touched, resident, working-set and quota sizes over time
 * @report: the report
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_memory(const struct report *report, FILE *html);

/**
 * report_draw_faults() - draw the fault rates over time
 * @report: the report
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_faults(const struct report *report, FILE *html);

/**
 * report_draw_suspensions() - draw the number of suspended regions over time
 * @report: the report
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_draw_suspensions(const struct report *report, FILE *html);

#endif /* REPORT_CHARTS_H */
