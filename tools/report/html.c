// SPDX-License-Identifier: GPL-2.0
/* Writes the report's page, which has no script and loads nothing. */
#include <inttypes.h>
#include <time.h>

#include "report/charts.h"
#include "report/heat.h"
#include "report/html.h"
#include "report/verdict.h"
#include "util/printable.h"

#define TABLE_ROWS	20

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
	"<style>\n"
	"body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;\n"
	"  max-width: 1000px; margin: 1.5em auto; padding: 0 1em }\n"
	"h1 { font: bold 1.25em monospace; margin: 0; overflow-wrap: anywhere }\n"
	"h2 { font-size: 1.1em; margin: 1.4em 0 0 }\n"
	"p { margin: .2em 0; color: #555 }\n"
	"#verdict, #advice, #warning { margin: .9em 0; padding: .6em 1em; color: #222 }\n"
	"#verdict { font: bold 1em/1.6 monospace; white-space: pre-wrap }\n"
	"#verdict, #advice { background: #e8f2f9; border-left: 4px solid #0072b2 }\n"
	"#advice b { font-size: 1.3em; margin-right: 1em }\n"
	"#warning { background: #fdf0e3; border-left: 4px solid #d55e00 }\n"
	"dl { display: flex; flex-wrap: wrap; gap: .5em 2.5em; margin: 0 }\n"
	"dt { color: #555; font-size: .9em } dd { margin: 0; font-weight: bold }\n"
	"svg { display: block; width: 100%; height: auto }\n"
	"image { image-rendering: pixelated }\n"
	"table { border-collapse: collapse; width: 100%; margin: .4em 0 }\n"
	"th, td { text-align: right; padding: .2em .6em; border-bottom: 1px solid #ddd }\n"
	"th:first-child, td:first-child { text-align: left }\n"
	"</style>\n";

static void put_text(FILE *html, const char *text)
{
	char printable[sizeof(((struct recorded_run *)0)->command)];

	for (text = copy_printable(printable, sizeof(printable), text); *text; text++) {
		if (*text == '<' || *text == '>' || *text == '&')
			fprintf(html, "&#%d;", *text);
		else
			fputc(*text, html);
	}
}

static void put_heading(const struct report *report, FILE *html)
{
	const struct recording *recording = &report->recording;
	time_t started = recording->run.started;
	char date[64] = "at an unknown time";
	struct tm parts;

	if (started && gmtime_r(&started, &parts))
		strftime(date, sizeof(date), "%F %T UTC", &parts);
	fprintf(html, "%s<title>vmpolicy: ", head);
	put_text(html, recording->run.command);
	fputs("</title>\n</head>\n<body>\n<h1>", html);
	put_text(html, recording->run.command);
	fprintf(html, "</h1>\n<p>Recorded %s, with a pool of %s.", date,
		report_size_text(report, recording->run.pool_frames).text);
	if (recording->end.status != STATUS_UNKNOWN)
		fprintf(html, " Exit status %" PRIu64 ".", recording->end.status);
	fputs("</p>\n", html);
	if (!recording->complete)
		fputs("<p id=\"warning\">The recording is truncated: the run may have gone on.</p>\n",
		      html);
}

static void put_advice(const struct report *report, FILE *html)
{
	fputs("<p id=\"advice\">", html);
	if (report->basis == ADVICE_NONE)
		fputs("No page of a region was touched, so there is no limit to recommend.", html);
	else
		fprintf(html, "<b>Recommended limit: %s%s</b> <code>vmpolicy run --limit %s</code>",
			report_limit_text(report, report->limit).text,
			report->recording.region_count > 1 ? " for each process" : "",
			report_limit_option(report, report->limit).text);
	if (report->tight_limit)
		fprintf(html, "<br>Tight limit: %s %s %" PRIu64 " pages faulted back in.",
			report_limit_text(report, report->tight_limit).text,
			"holds just the pages in constant use, for roughly",
			report_faults_at(report, report->tight_limit));
	if (report->basis == ADVICE_TOUCHED)
		fputs("<br>That covers all it touched: the run is too short to show what it reuses.",
		      html);
	fputs("</p>\n", html);
}

static void put_figures(const struct report *report, FILE *html)
{
#define FIGURE(name, format, value) \
	fprintf(html, "<div><dt>%s</dt><dd>" format "</dd></div>\n", name, value)

	fputs("<dl>\n", html);
	FIGURE("Peak touched", "%s", report_size_text(report, report->peak_touched).text);
	FIGURE("Peak working set", "%s", report_size_text(report, report->peak_wss).text);
	FIGURE("Peak resident", "%s", report_size_text(report, report->peak_resident).text);
	FIGURE("Major faults", "%" PRIu64, report->last->faults_major);
	FIGURE("Time", "%.1f s", report->last->time_ms / 1000.0);
	FIGURE("CPU time", "%.1f s", report->last->virtual_time_ms / 1000.0);
	fputs("</dl>\n", html);
}

static void begin_section(FILE *html, const char *id, const char *title)
{
	fprintf(html, "<section id=\"%s\">\n<h2>%s</h2>\n", id, title);
}

static int end_section(FILE *html, int result)
{
	fputs("</section>\n", html);
	return result;
}

static void put_verdict(const struct report *report, FILE *html)
{
	fputs("<p id=\"verdict\">", html);
	verdict_print(&report->tradeoff, html);
	fputs("</p>\n", html);
}

static int put_tradeoff(const struct report *report, FILE *html)
{
	const struct tradeoff *tradeoff = &report->tradeoff;

	begin_section(html, "tradeoff", "Slowdown against RAM");
	fprintf(html, "<p>The RAM includes the store, where a cold page takes %s. ",
		format_size(tradeoff->stored_bytes).text);
	fprintf(html, "A page that goes there and comes back costs %.1f &micro;s. ",
		(double)tradeoff->fault_ns / 1000);
	fputs("To the left of the curve the service would thrash.</p>\n", html);
	return end_section(html, report_draw_tradeoff(report, html));
}

static int put_curve(const struct report *report, FILE *html)
{
	if (report->basis != ADVICE_CURVE)
		return 0;
	begin_section(html, "curve", "Faults against memory");
	fprintf(html, "<p>From %s up, the run takes under %" PRIu64 " major faults per CPU second.",
		report_size_text(report, report->needed).text, report->fault_rate);
	if (report->recording.reuse.hot)
		fprintf(html, " Below %s it takes far more than are shown.",
			report_size_text(report, report->recording.reuse.hot).text);
	fputs("</p>\n", html);
	return end_section(html, report_draw_curve(report, html));
}

static int put_memory(const struct report *report, FILE *html)
{
	begin_section(html, "memory", "Memory over time");
	fprintf(html, "<p>The working set is what was used in the last %" PRIu64 " ms of %s</p>\n",
		report->recording.run.tau_ms,
		"CPU time. What is touched and not resident is compressed.");
	return end_section(html, report_draw_memory(report, html));
}

static int put_heat(const struct report *report, FILE *html)
{
	const struct recorded_region *region = report_heat_region(report);

	if (!region)
		return 0;
	begin_section(html, "ages", "Page age by address");
	fputs("<p>Red pages are in use, and blue ones have been idle longest. Of ", html);
	put_text(html, region->comm);
	fprintf(html, ", region %" PRIu64 "; untouched addresses are left out.</p>\n", region->id);
	return end_section(html, report_draw_heat(report, region->id, html));
}

static int put_faults(const struct report *report, FILE *html)
{
	begin_section(html, "faults", "Fault rate");
	fputs("<p>A quota grows while pages come in faster than pff_high, ", html);
	fputs("and shrinks under pff_low. Zero is drawn as 1.</p>\n", html);
	return end_section(html, report_draw_faults(report, html));
}

static int put_suspensions(const struct report *report, FILE *html)
{
	bool any = report->last->suspensions;

	for (size_t i = 0; i < report->recording.sample_count; i++)
		any |= report->recording.samples[i].suspended != 0;
	begin_section(html, "suspensions", "Suspensions");
	if (!any) {
		fputs("<p>None.</p>\n", html);
		return end_section(html, 0);
	}
	fprintf(html, "<p>Suspended %" PRIu64 " time%s, as shaded here and above.</p>\n",
		report->last->suspensions, report->last->suspensions == 1 ? "" : "s");
	return end_section(html, report_draw_suspensions(report, html));
}

static void put_region(const struct report *report, const struct recorded_region *region,
		       FILE *html)
{
	fputs("<tr><td>", html);
	put_text(html, region->comm);
	fprintf(html, "<td>%" PRIu64 "<td>%" PRIu64 "<td>", region->id, region->pid);
	put_text(html, region->policy);
	fprintf(html, "<td>%s<td>%s<td>%s<td>%s<td>%" PRIu64 "\n",
		region->limit ? report_size_text(report, region->limit).text : "none",
		report_size_text(report, region->peak_touched).text,
		report_size_text(report, region->peak_wss).text,
		report_size_text(report, region->peak_resident).text, region->faults_major);
}

static void put_regions(const struct report *report, FILE *html)
{
	const struct recording *recording = &report->recording;

	if (!recording->region_count)
		return;
	begin_section(html, "regions", recording->region_count > TABLE_ROWS ?
		      "The largest regions" : "Regions");
	fputs("<table>\n<tr><th>Program<th>Region<th>PID<th>Policy<th>Limit<th>Peak touched", html);
	fputs("<th>Peak working set<th>Peak resident<th>Major faults\n", html);
	for (size_t i = 0; i < recording->region_count && i < TABLE_ROWS; i++)
		put_region(report, &recording->regions[i], html);
	fputs("</table>\n", html);
	end_section(html, 0);
}

static int put_summary(const struct report *report, FILE *html)
{
	bool has_tradeoff = report->tradeoff.basis == TRADEOFF_CURVE;

	if (has_tradeoff)
		put_verdict(report, html);
	else
		put_advice(report, html);
	put_figures(report, html);
	return has_tradeoff ? put_tradeoff(report, html) : put_curve(report, html);
}

int report_write_html(const struct report *report, FILE *html)
{
	put_heading(report, html);
	if (put_summary(report, html) || put_memory(report, html) || put_heat(report, html) ||
	    put_faults(report, html) || put_suspensions(report, html))
		return -1;
	/* The advice on a limit covers the start of the run too, and so asks for more. */
	if (report->tradeoff.basis == TRADEOFF_CURVE) {
		put_advice(report, html);
		if (put_curve(report, html))
			return -1;
	}
	put_regions(report, html);
	fputs("</body>\n</html>\n", html);
	return 0;
}
