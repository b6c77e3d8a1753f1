/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a report as one HTML page. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include <stdio.h>

#include "report/advice.h"

/**
 * report_write_html() - write the whole page, with its charts
 * @report: a report completed by report_advise()
 * @html: the stream, on which write errors are left for the caller
 *
 * Return: 0, or -1 after printing the cause.
 */
int report_write_html(const struct report *report, FILE *html);

#endif /* REPORT_HTML_H */
