/* SPDX-License-Identifier: GPL-2.0 */
/* Puts a prediction of slowdown against RAM into words, and into JSON. */
#ifndef REPORT_VERDICT_H
#define REPORT_VERDICT_H

#include <stdio.h>

#include "report/tradeoff.h"
#include "util/json.h"

/**
 * verdict_print() - name the --ram for each budget of slowdown, or say why there is none
 * @tradeoff: the prediction
 * @out: the stream. The text has no character that HTML would need escaped.
 */
void verdict_print(const struct tradeoff *tradeoff, FILE *out);

/**
 * verdict_print_json() - add the prediction to a JSON object
 * @tradeoff: the prediction
 * @json: the writer, within the object
 */
void verdict_print_json(const struct tradeoff *tradeoff, struct json *json);

#endif /* REPORT_VERDICT_H */
