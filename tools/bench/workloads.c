// SPDX-License-Identifier: GPL-2.0
/* Lists the benchmark's workloads. */
#include "bench/run.h"

#define WRITE_PERCENT	30

const struct workload bench_workloads[] = {
	{
		.name = "loop", .summary = "all pages in order, again and again",
		.purpose = FOR_PATTERNS, .drive = drive_accesses,
		.patterns = { PATTERN_LOOP }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "uniform", .summary = "any page, at random",
		.purpose = FOR_PATTERNS, .drive = drive_accesses,
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "zipf", .summary = "the Nth most popular page gets 1/N of the first's use",
		.purpose = FOR_PATTERNS, .drive = drive_accesses,
		.patterns = { PATTERN_ZIPF }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "hotscan", .summary = "a hot set, and a scan of the other pages",
		.purpose = FOR_PATTERNS, .drive = drive_accesses,
		.patterns = { PATTERN_HOTSCAN }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "phases", .summary = "five working sets, one after another",
		.purpose = FOR_PATTERNS, .drive = drive_accesses,
		.patterns = { PATTERN_PHASES }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "loop-read", .summary = "loop, without writes",
		.purpose = FOR_COMPARISON, .drive = drive_accesses,
		.patterns = { PATTERN_LOOP },
	}, {
		.name = "loop-write", .summary = "loop, all writes",
		.purpose = FOR_COMPARISON, .drive = drive_accesses,
		.patterns = { PATTERN_LOOP }, .write_percent = 100,
	}, {
		.name = "competing", .summary = "two programs in the same RAM: zipf and loop",
		.purpose = FOR_COMPARISON, .drive = drive_accesses, .processes = 2,
		.patterns = { PATTERN_ZIPF, PATTERN_LOOP }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "sqlite", .summary = "sqlite3 loads, updates and queries a table in memory",
		.purpose = FOR_PROGRAMS, .drive = drive_sqlite, .program = "sqlite3",
	}, {
		.name = "sort", .summary = "sort orders lines in memory",
		.purpose = FOR_PROGRAMS, .drive = drive_sort, .program = "sort",
	}, {
		.name = "redis", .summary = "redis-server is filled, then serves any key",
		.purpose = FOR_PROGRAMS, .drive = drive_redis, .program = "redis-server",
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "fits", .summary = "uniform, all resident, beside anonymous memory",
		.purpose = FOR_FITTING, .drive = drive_accesses,
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "fork-10m", .summary = "the first fork of a process with 10 MiB resident",
		.purpose = FOR_FORKING, .drive = drive_accesses, .size = 10 << 20,
	}, {
		.name = "fork-100m", .summary = "the same with 100 MiB",
		.purpose = FOR_FORKING, .drive = drive_accesses, .size = 100 << 20,
	}, {
		.name = "one-thread", .summary = "uniform, as the base of the next three",
		.purpose = FOR_SCALING, .drive = drive_accesses,
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "two-threads", .summary = "the same work by two threads in one region",
		.purpose = FOR_SCALING, .drive = drive_accesses, .threads = 2,
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "two-regions", .summary = "the same work by two threads in two regions",
		.purpose = FOR_SCALING, .drive = drive_accesses, .processes = 2,
		.patterns = { PATTERN_UNIFORM, PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "tenfold", .summary = "one thread, with ten times the pool and the data",
		.purpose = FOR_SCALING, .drive = drive_accesses, .scale = 10,
		.patterns = { PATTERN_UNIFORM }, .write_percent = WRITE_PERCENT,
	}, {
		.name = "store", .summary = "the data is paged out whole, and the store is weighed",
		.purpose = FOR_STORE, .drive = drive_accesses,
	},
	{}
};
