// SPDX-License-Identifier: GPL-2.0
/* Reads how much RAM a side takes, and how much paging it has done. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/testbed.h"
#include "util/override.h"

/*
 * These are the bytes for each stored page that no counter shows: zram's table entry (16)
 * or zswap's entry and its slot (64), a zsmalloc handle (8), and the swap and cgroup maps
 * (3).
 */
#define ZRAM_PAGE_METADATA	27
#define ZSWAP_PAGE_METADATA	75

#define HANDLE_BYTES		8

#define TEXT_SIZE		8192

static uint64_t find_field(const char *text, const char *name)
{
	size_t length = strlen(name);

	for (const char *at = text; (at = strstr(at, name)); at += length)
		if ((at == text || at[-1] == '\n') && at[length] == ' ')
			return strtoull(at + length, NULL, 10);
	return 0;
}

static const char *read_text(const char *path, char *text)
{
	FILE *file = fopen(path, "re");

	*text = '\0';
	if (file) {
		text[fread(text, 1, TEXT_SIZE - 1, file)] = '\0';
		fclose(file);
	}
	return text;
}

static const char *cgroup_text(const struct testbed *testbed, const char *file, char *text)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", testbed->cgroup, file);
	return read_text(path, text);
}

uint64_t meter_cgroup_field(const struct testbed *testbed, const char *file, const char *name)
{
	char text[TEXT_SIZE];

	return find_field(cgroup_text(testbed, file, text), name);
}

/*
 * Sums memory.stat, because memory.current would add up to 256 KiB a CPU of charges made in
 * advance. The "kernel" line holds the page tables and also zswap's data, which is taken
 * out here because read_peer() counts it.
 */
static uint64_t cgroup_bytes(const struct testbed *testbed)
{
	static const char *const lists[] = {
		"active_anon", "inactive_anon", "active_file", "inactive_file", "unevictable",
	};
	char text[TEXT_SIZE];
	uint64_t kernel = find_field(cgroup_text(testbed, "memory.stat", text), "kernel");
	uint64_t zswap = find_field(text, "zswap");
	uint64_t bytes = kernel > zswap ? kernel - zswap : 0;

	for (size_t i = 0; i < ARRAY_LENGTH(lists); i++)
		bytes += find_field(text, lists[i]);
	return bytes;
}

struct reading meter_read_zswap(void)
{
	char text[TEXT_SIZE];

	read_text("/proc/meminfo", text);
	return (struct reading){
		.store_bytes = find_field(text, "Zswap:") * 1024,
		.stored_pages = find_field(text, "Zswapped:") * 1024 / vmpolicy_page_size(),
	};
}

static struct reading read_peer(const struct testbed *testbed)
{
	struct reading reading = {}, zswap;

	zram_usage(&testbed->zram, &reading.stored_pages, &reading.store_bytes);
	reading.total_bytes = reading.store_bytes + reading.stored_pages * ZRAM_PAGE_METADATA;
	if (testbed->side->kind != SIDE_ZSWAP)
		return reading;
	zswap = meter_read_zswap();
	if (zswap.store_bytes < testbed->zswap_before.store_bytes ||
	    zswap.stored_pages < testbed->zswap_before.stored_pages)
		return reading;
	zswap.store_bytes -= testbed->zswap_before.store_bytes;
	zswap.stored_pages -= testbed->zswap_before.stored_pages;
	reading.store_bytes += zswap.store_bytes;
	reading.stored_pages += zswap.stored_pages;
	reading.total_bytes += zswap.store_bytes + zswap.stored_pages * ZSWAP_PAGE_METADATA;
	return reading;
}

static struct reading read_module(void)
{
	char text[TEXT_SIZE];

	read_text("/proc/vmpolicy/stat", text);
	/* The cgroup has the frames, the data and the page map, but not these. */
	return (struct reading){
		.total_bytes = find_field(text, "descriptor_bytes") +
			       find_field(text, "stored_pages") * HANDLE_BYTES,
		.store_bytes = find_field(text, "store_bytes"),
		.stored_pages = find_field(text, "stored_pages"),
		.metadata_bytes = find_field(text, "metadata_bytes") -
				  find_field(text, "descriptor_bytes"),
	};
}

struct reading meter_read(const struct testbed *testbed)
{
	struct reading reading = {};

	if (side_is_peer(testbed->side))
		reading = read_peer(testbed);
	else if (testbed->side->kind == SIDE_VMPOLICY)
		reading = read_module();
	reading.total_bytes += cgroup_bytes(testbed);
	return reading;
}

static uint64_t idle_ns(void)
{
	uint64_t idle = 0, waiting = 0;
	char text[256] = "";

	if (read_setting("/proc/stat", text, sizeof(text)) ||
	    sscanf(text, "cpu %*s %*s %*s %" SCNu64 " %" SCNu64, &idle, &waiting) != 2)
		cli_warning("cannot find the idle time in /proc/stat");
	return (idle + waiting) * (1000000000 / sysconf(_SC_CLK_TCK));
}

struct counters meter_count(const struct testbed *testbed)
{
	struct counters counters = {};
	char text[TEXT_SIZE];

	if (side_is_peer(testbed->side)) {
		read_text("/proc/vmstat", text);
		counters.restored = find_field(text, "pswpin") + find_field(text, "zswpin");
		counters.compressed = find_field(text, "pswpout") + find_field(text, "zswpout");
	} else if (testbed->side->kind == SIDE_VMPOLICY) {
		read_text("/proc/vmpolicy/stat", text);
		counters.restored = find_field(text, "pages_restored");
		counters.compressed = find_field(text, "pages_compressed");
	}
	counters.idle_ns = idle_ns();
	return counters;
}
