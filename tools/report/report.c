// SPDX-License-Identifier: GPL-2.0
/* Reads a recording, recommends a limit and draws the page. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "recording/read.h"
#include "report/advice.h"
#include "report/html.h"
#include "report/report.h"
#include "report/verdict.h"
#include "util/json.h"
#include "util/message.h"
#include "util/plot.h"
#include "util/units.h"

static void print_json_curve(struct json *json, const struct report *report)
{
	json_begin_array(json, "curve");
	for (unsigned int i = 0; i < BUCKETS; i++) {
		if (i && !report->recording.reuse.by_distance[i])
			continue;
		json_begin_object(json, NULL);
		json_unsigned(json, "limit_bytes", report_bytes(report, bucket_top(i)));
		json_unsigned(json, "faults", report_faults_at(report, bucket_top(i)));
		json_end_object(json);
	}
	json_end_array(json);
}

static void print_json(const struct report *report, FILE *out)
{
	static const char *const bases[] = {
		[ADVICE_NONE] = "none", [ADVICE_TOUCHED] = "touched", [ADVICE_CURVE] = "curve",
	};
	struct json json = { .out = out };

	json_begin_object(&json, NULL);
	json_string(&json, "command", report->recording.run.command);
	json_bool(&json, "complete", report->recording.complete);
	json_unsigned(&json, "time_ms", report->last->time_ms);
	json_unsigned(&json, "virtual_time_ms", report->last->virtual_time_ms);
	json_unsigned(&json, "peak_touched_bytes", report_bytes(report, report->peak_touched));
	json_unsigned(&json, "peak_resident_bytes", report_bytes(report, report->peak_resident));
	json_unsigned(&json, "peak_wss_bytes", report_bytes(report, report->peak_wss));
	json_unsigned(&json, "faults_major", report->last->faults_major);
	json_unsigned(&json, "suspensions", report->last->suspensions);
	json_unsigned(&json, "recommended_limit_bytes", report_bytes(report, report->limit));
	json_unsigned(&json, "tight_limit_bytes", report_bytes(report, report->tight_limit));
	json_string(&json, "basis", bases[report->basis]);
	print_json_curve(&json, report);
	verdict_print_json(&report->tradeoff, &json);
	json_end_object(&json);
}

static void print_summary(const struct report *report, const char *html, FILE *out)
{
	if (report->basis == ADVICE_NONE) {
		fputs("No page of a region was touched, so there is no limit to recommend.\n", out);
	} else {
		fprintf(out,
			"Touched %s, peak working set %s, %" PRIu64 " major faults in %.1f s.\n",
			report_size_text(report, report->peak_touched).text,
			report_size_text(report, report->peak_wss).text,
			report->last->faults_major, report->last->time_ms / 1000.0);
		if (report->basis == ADVICE_CURVE)
			verdict_print(&report->tradeoff, out);
		fprintf(out, "Recommended limit: %s%s (--limit %s)\n",
			report_limit_text(report, report->limit).text,
			report->recording.region_count > 1 ? " for each process" : "",
			report_limit_option(report, report->limit).text);
	}
	if (report->tight_limit)
		fprintf(out, "Tight limit: %s, for roughly %" PRIu64 " pages faulted back in\n",
			report_limit_text(report, report->tight_limit).text,
			report_faults_at(report, report->tight_limit));
	if (report->basis == ADVICE_TOUCHED)
		fputs("That covers all it touched: the run is too short to show what it reuses.\n",
		      out);
	if (html)
		fprintf(out, "Report: %s\n", html);
}

int report_check(const char *path)
{
	bool existed = !access(path, F_OK);
	int fd;

	if (plot_check(NULL))
		return EXIT_FAILURE;
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	if (fd < 0)
		return cli_error("cannot write %s: %m", path);
	close(fd);
	if (!existed)
		unlink(path);
	return 0;
}

/* The page is drawn in memory first, so that a failure leaves an earlier one as it was. */
static int save_html(const struct report *report, const char *path)
{
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);
	int failed;

	if (!out)
		return cli_error("no memory for the report");
	failed = report_write_html(report, out);
	if (fclose(out))
		failed = cli_error("no memory for the report");
	if (!failed) {
		out = fopen(path, "we");
		failed = !out || fwrite(text, 1, length, out) != length;
		if ((out && fclose(out)) || failed)
			failed = cli_error("cannot write %s: %m", path);
	}
	free(text);
	return failed ? EXIT_FAILURE : 0;
}

static bool is_same_file(FILE *file, const char *path)
{
	struct stat a, b;

	return !fstat(fileno(file), &a) && !stat(path, &b) && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

int report_make(FILE *in, const char *name, const struct report_options *options)
{
	struct report report = {};
	int status = 0;

	if (options->html && is_same_file(in, options->html))
		return cli_error("the report would overwrite its recording, %s; name another file",
				 name);
	if (recording_read(&report.recording, in, name))
		return EXIT_FAILURE;
	report_advise(&report, options->fault_rate);
	if (tradeoff_predict(&report.tradeoff, &report.recording, options->stretch)) {
		recording_free(&report.recording);
		return EXIT_FAILURE;
	}
	if (options->html)
		status = save_html(&report, options->html);
	if (options->json)
		print_json(&report, options->summary);
	else
		print_summary(&report, status ? NULL : options->html, options->summary);
	recording_free(&report.recording);
	return status;
}
