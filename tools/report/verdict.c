// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "report/verdict.h"
#include "util/units.h"

static void print_advice(const struct tradeoff *tradeoff, const struct ram_advice *advice,
			 FILE *out)
{
	fprintf(out, "  Within %2u%% slowdown: ", advice->budget_ppm / PERCENT);
	if (!advice->saved_bytes) {
		fputs("nothing can be saved\n", out);
		return;
	}
	fprintf(out, "--ram %-7s saves %s (%.0f%%), at about %s\n",
		format_size_option(advice->point.ram_bytes).text,
		format_size(advice->saved_bytes).text,
		100.0 * (double)advice->saved_bytes / (double)tradeoff->ordinary_bytes,
		format_percent(advice->point.slowdown_ppm).text);
}

void verdict_print(const struct tradeoff *tradeoff, FILE *out)
{
	double from = (double)tradeoff->stretch.from_ms / 1000;
	double to = (double)tradeoff->stretch.to_ms / 1000;

	if (tradeoff->basis == TRADEOFF_NO_COSTS)
		return;
	if (tradeoff->basis == TRADEOFF_TOO_SHORT) {
		fprintf(out, "From %.1f s to %.1f s it ran too little to name a --ram.\n", from,
			to);
		return;
	}
	fprintf(out, "From %.1f s to %.1f s its pages would take %s as ordinary memory.\n",
		from, to, format_size(tradeoff->ordinary_bytes).text);
	if (!tradeoff->advice[TRADEOFF_BUDGETS - 1].saved_bytes) {
		fputs("No RAM can be saved: its pages are in use, or do not compress.\n", out);
		return;
	}
	for (size_t i = 0; i < TRADEOFF_BUDGETS; i++)
		print_advice(tradeoff, &tradeoff->advice[i], out);
}

static void print_json_point(struct json *json, const struct tradeoff_point *point)
{
	json_unsigned(json, "ram_bytes", point->ram_bytes);
	json_unsigned(json, "slowdown_ppm", point->slowdown_ppm);
}

void verdict_print_json(const struct tradeoff *tradeoff, struct json *json)
{
	bool known = tradeoff->basis == TRADEOFF_CURVE;

	json_unsigned(json, "from_ms", tradeoff->stretch.from_ms);
	json_unsigned(json, "to_ms", tradeoff->stretch.to_ms);
	json_unsigned(json, "ordinary_bytes", tradeoff->ordinary_bytes);
	json_unsigned(json, "stored_bytes_per_page", tradeoff->stored_bytes);
	json_unsigned(json, "fault_ns", tradeoff->fault_ns);

	json_begin_array(json, "advice");
	for (size_t i = 0; known && i < TRADEOFF_BUDGETS; i++) {
		json_begin_object(json, NULL);
		json_unsigned(json, "max_slowdown_ppm", tradeoff->advice[i].budget_ppm);
		print_json_point(json, &tradeoff->advice[i].point);
		json_unsigned(json, "saved_bytes", tradeoff->advice[i].saved_bytes);
		json_end_object(json);
	}
	json_end_array(json);

	json_begin_array(json, "slowdown_curve");
	for (size_t i = 0; known && i < TRADEOFF_POINTS; i++) {
		json_begin_object(json, NULL);
		print_json_point(json, &tradeoff->curve[i]);
		json_end_object(json);
	}
	json_end_array(json);
}
