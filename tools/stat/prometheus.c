// SPDX-License-Identifier: GPL-2.0
/* Prints the module's tables in Prometheus's text format. */
#include <inttypes.h>
#include <string.h>

#include "stat/formats.h"
#include "util/message.h"
#include "util/printable.h"

enum metric_type { GAUGE, COUNTER, UNTYPED };

struct metric {
	const char *source;	/* its name in /proc/vmpolicy */
	enum metric_type type;
	const char *help;
	const char *name;	/* its exported name, if @source does not give the unit */
};

#define METRIC(from, kind, text)	{ .source = (from), .type = (kind), .help = (text) }

static const struct metric module_metrics[] = {
	METRIC("pool_frames", GAUGE, "Frames that the pool may hold"),
	METRIC("store_limit_bytes", GAUGE, "RAM that the store may take"),
	METRIC("regions", GAUGE, "Regions that exist"),
	METRIC("suspended_regions", GAUGE, "Regions that are suspended"),
	METRIC("resident_pages", GAUGE, "Frames in use"),
	METRIC("buffered_pages", GAUGE, "Frames in use that are not mapped"),
	METRIC("pinned_pages", GAUGE, "Frames pinned by ioctl"),
	METRIC("locked_pages", GAUGE, "Frames known to be under mlock"),
	METRIC("stored_pages", GAUGE, "Pages in the store"),
	METRIC("same_filled_pages", GAUGE, "Stored pages of one repeated word"),
	METRIC("incompressible_pages", GAUGE, "Stored pages that are kept raw"),
	METRIC("kept_copies", GAUGE, "Stored pages that are also resident"),
	METRIC("compressed_bytes", GAUGE, "Length of the stored data"),
	METRIC("store_bytes", GAUGE, "RAM that the stored data takes"),
	METRIC("metadata_bytes", GAUGE, "RAM for page maps, handles and frame descriptors"),
	METRIC("descriptor_bytes", GAUGE, "RAM for frame descriptors"),
	METRIC("overflow_pages", GAUGE, "Pages that are in ordinary memory or swap"),
	METRIC("orphan_pages", GAUGE, "Frames in use that a fork has shared, and no region holds"),
	METRIC("clustered_pages", GAUGE, "Cold pages that are compressed together with others"),
	METRIC("store_overdraft_bytes", GAUGE, "How far the store is past its limit"),
	METRIC("total_bytes", GAUGE, "RAM for frames, store and metadata"),
	METRIC("faults_zero", COUNTER, "First touches"),
	METRIC("faults_minor", COUNTER, "Faults on pages that still had their frame"),
	METRIC("faults_major", COUNTER, "Faults on pages in the store"),
	METRIC("buffer_rescues", COUNTER, "Minor faults on the free-page buffer"),
	METRIC("evictions", COUNTER, "Pages that lost their frame"),
	METRIC("pages_compressed", COUNTER, "Pages given to the compressor"),
	METRIC("pages_restored", COUNTER, "Pages read from the store"),
	METRIC("pages_cleaned", COUNTER, "Pages stored in the background"),
	METRIC("pages_overflowed", COUNTER, "Pages that went to ordinary memory"),
	METRIC("copies_dropped", COUNTER, "Current copies given up before their pages left"),
	METRIC("readahead_pages", COUNTER, "Pages read ahead"),
	METRIC("readahead_used", COUNTER, "Pages read ahead and then touched"),
	METRIC("readahead_unused", COUNTER, "Pages read ahead in vain"),
	METRIC("direct_reclaims", COUNTER, "Reclaim passes by faulting tasks"),
	METRIC("daemon_reclaims", COUNTER, "Reclaim passes by the paging daemon"),
	METRIC("shrinker_pages", COUNTER, "Frames given back because the system ran short"),
	METRIC("ticks", COUNTER, "Sampling passes"),
	METRIC("tlb_flushes", COUNTER, "Flushes after reference bits were cleared"),
	METRIC("compactions", COUNTER, "Requests to compact the store"),
	METRIC("store_overdrafts", COUNTER, "Pages stored past the limit of the store"),
	METRIC("snapshots", COUNTER, "Private mappings copied at fork"),
	METRIC("pages_unshared", COUNTER, "Pages copied because a fork had shared them"),
	METRIC("suspensions", COUNTER, "Times that a region was suspended"),
	METRIC("idle_evictions", COUNTER, "Pages evicted for being unused by the wall clock"),
	METRIC("pages_recompressed", COUNTER, "Stored pages moved into a new cluster"),
	METRIC("pages_patched", COUNTER, "Pages stored as a patch against their kept copy"),
	METRIC("batch_unmapped", COUNTER, "Scattered victims that shared a TLB flush"),
	METRIC("dropped_behind", COUNTER, "Pages unmapped because a long stream had passed them"),
	METRIC("wakeups", COUNTER, "Times that a region woke, and got its working set back"),
	METRIC("cold_evictions", COUNTER, "Pages evicted within a budget of slowdown"),
};

/* These describe whole families of counters, matched by the start of their names. */
static const struct metric module_families[] = {
	METRIC("skipped_", COUNTER, "Victims passed over, for the reason in the name"),
	METRIC("refused_", COUNTER, "Faults answered with SIGBUS, for the reason in the name"),
};

static const struct metric region_metrics[] = {
	{ "resident", GAUGE, "Frames held", "resident_pages" },
	{ "wss", GAUGE, "The working set", "wss_pages" },
	{ "quota", GAUGE, "Frames that it may hold", "quota_pages" },
	{ "limit", GAUGE, "The most that the quota can be; 0 is no limit", "limit_pages" },
	{ "touched", GAUGE, "Pages resident or stored", "touched_pages" },
	{ "pinned", GAUGE, "Pages pinned by ioctl", "pinned_pages" },
	METRIC("store_bytes", GAUGE, "RAM for its compressed data and page map"),
	METRIC("overflow_pages", GAUGE, "Its pages that are in ordinary memory or swap"),
	METRIC("fault_rate", GAUGE, "Pages brought in per second of virtual time"),
	METRIC("faults_zero", COUNTER, "First touches"),
	METRIC("faults_minor", COUNTER, "Faults on pages that still had their frame"),
	METRIC("faults_major", COUNTER, "Faults on pages in the store"),
	METRIC("evictions", COUNTER, "Pages that lost their frame"),
	METRIC("slowdown_ppm", GAUGE, "What paging has lately cost it, in millionths"),
};

/* A service has these beside those of a region. */
static const struct metric service_metrics[] = {
	METRIC("regions", GAUGE, "Its regions"),
	METRIC("used_bytes", GAUGE, "RAM for its frames, store and metadata"),
	METRIC("ram_bytes", GAUGE, "The most RAM that those may take; 0 is no limit"),
	METRIC("max_slowdown_ppm", GAUGE, "Its budget of slowdown, in millionths; 0 is none"),
};

/* Prints the comments that open a metric, and leaves its full name in @name. */
static void begin_metric(char *name, size_t size, const char *prefix, const struct metric *metric)
{
	static const char *const types[] = { "gauge", "counter", "untyped" };

	snprintf(name, size, "%s%s%s", prefix, metric->name ? metric->name : metric->source,
		 metric->type == COUNTER ? "_total" : "");
	printf("# HELP %s %s\n# TYPE %s %s\n", name, metric->help, name, types[metric->type]);
}

static struct metric find_metric(const char *source)
{
	struct metric metric = METRIC(source, UNTYPED, "From a module newer than this tool");

	for (size_t i = 0; i < ARRAY_LENGTH(module_metrics); i++)
		if (!strcmp(source, module_metrics[i].source))
			metric = module_metrics[i];
	for (size_t i = 0; i < ARRAY_LENGTH(module_families); i++)
		if (!strncmp(source, module_families[i].source, strlen(module_families[i].source)))
			metric = module_families[i];
	metric.source = source;
	return metric;
}

static void print_label(const struct vmpolicy_table *regions, size_t row, const char *column)
{
	const char *value = vmpolicy_table_text(regions, row, column);
	char text[128];

	printf(",%s=\"", column);
	for (char *at = copy_printable(text, sizeof(text), value ? value : ""); *at; at++)
		printf(*at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
	putchar('"');
}

/* @kind is "region" or "service", here and below. */
static void begin_sample(const char *name, const char *kind, const struct vmpolicy_table *table,
			 size_t row)
{
	printf("%s{%s=\"%" PRIu64 "\"", name, kind, vmpolicy_table_number(table, row, "id"));
}

static void begin_metric_of(char *name, size_t size, const char *kind, const struct metric *metric)
{
	char prefix[32];

	snprintf(prefix, sizeof(prefix), "vmpolicy_%s_", kind);
	begin_metric(name, size, prefix, metric);
}

/* Labels that can change are on this metric alone, so that the others' series do not break. */
static void print_info(const char *kind, const struct vmpolicy_table *table)
{
	static const char *const labels[] = { "origin", "pid", "uid", "policy", "state", "comm" };
	static const struct metric info = METRIC("info", GAUGE, "Always 1; see the labels");
	char name[128];

	begin_metric_of(name, sizeof(name), kind, &info);
	for (size_t row = 0; row < table->rows; row++) {
		begin_sample(name, kind, table, row);
		for (size_t i = 0; i < ARRAY_LENGTH(labels); i++)
			print_label(table, row, labels[i]);
		puts("} 1");
	}
}

static void print_metrics(const char *kind, const struct vmpolicy_table *table,
			  const struct metric *metrics, size_t count)
{
	char name[128];

	for (const struct metric *metric = metrics; metric < metrics + count; metric++) {
		begin_metric_of(name, sizeof(name), kind, metric);
		for (size_t row = 0; row < table->rows; row++) {
			begin_sample(name, kind, table, row);
			printf("} %" PRIu64 "\n",
			       vmpolicy_table_number(table, row, metric->source));
		}
	}
}

void print_stat_prometheus(const struct vmpolicy_table *counters,
			   const struct vmpolicy_table *regions,
			   const struct vmpolicy_table *services)
{
	char name[128];

	for (size_t column = 0; column < counters->columns; column++) {
		struct metric metric = find_metric(counters->names[column]);

		begin_metric(name, sizeof(name), "vmpolicy_", &metric);
		printf("%s %s\n", name, counters->cells[column]);
	}
	if (regions->rows) {
		print_info("region", regions);
		print_metrics("region", regions, region_metrics, ARRAY_LENGTH(region_metrics));
	}
	if (services->rows) {
		print_info("service", services);
		print_metrics("service", services, region_metrics, ARRAY_LENGTH(region_metrics));
		print_metrics("service", services, service_metrics, ARRAY_LENGTH(service_metrics));
	}
}
