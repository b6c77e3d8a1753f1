/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include <stdio.h>

#include "report/advice.h"

int report_write_html(const struct report *report, FILE *html);

#endif /* REPORT_HTML_H */
