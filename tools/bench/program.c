// SPDX-License-Identifier: GPL-2.0
/* Starts real programs, and drives the two whose output is their result: sqlite3 and sort. */
#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "bench/program.h"
#include "util/message.h"

#define RECORDS_FILE	"records"
#define RECORD_SIZE	1000
#define MAX_ARGUMENTS	24

const char *program_text(const struct bench *bench, size_t index, size_t length)
{
	return bench->text + index % (bench->corpus_size / length) * length;
}

/* Each record is a line with a key in scrambled order, a tab, and text. */
static int write_records(const struct bench *bench)
{
	char path[sizeof(bench->scratch) + sizeof(RECORDS_FILE)];
	FILE *file;

	snprintf(path, sizeof(path), "%s/" RECORDS_FILE, bench->scratch);
	file = fopen(path, "we");
	if (!file)
		return cli_error("cannot create %s: %m", path);
	for (size_t i = 0; i < bench->size / RECORD_SIZE; i++) {
		fprintf(file, "%08" PRIx32 "\t", (uint32_t)(i * 2654435761U));
		fwrite(program_text(bench, i, RECORD_SIZE), 1, RECORD_SIZE, file);
		fputc('\n', file);
	}
	if (ferror(file) | fclose(file))
		return cli_error("cannot write %s: %m", path);
	return EXIT_SUCCESS;
}

int program_prepare(struct bench *bench)
{
	char scratch[] = "/tmp/vmpolicy-bench.XXXXXX";

	if (bench->text)
		return EXIT_SUCCESS;
	bench->text = malloc(bench->corpus_size);
	if (!bench->text || !mkdtemp(scratch))
		return cli_error("cannot prepare the programs' data in /tmp: %m");
	memcpy(bench->scratch, scratch, sizeof(scratch));
	for (size_t i = 0; i < bench->corpus_size; i++) {
		unsigned char c = bench->corpus[i];

		bench->text[i] = c >= ' ' && c <= '~' && c != '"' ? c : 'a' + c % 26;
	}
	return write_records(bench);
}

void program_clean_up(struct bench *bench)
{
	DIR *directory = *bench->scratch ? opendir(bench->scratch) : NULL;
	const struct dirent *entry;

	free(bench->text);
	bench->text = NULL;
	if (!directory)
		return;
	while ((entry = readdir(directory)))
		unlinkat(dirfd(directory), entry->d_name, 0);
	closedir(directory);
	rmdir(bench->scratch);
}

void program_start(const struct run *run, const char *const *arguments, int output)
{
	bool in_region = run->testbed.side->kind == SIDE_VMPOLICY;
	const char *all[MAX_ARGUMENTS] = {
		"vmpolicy", "run", in_region ? "--quiet" : "--baseline", "--"
	};

	for (size_t count = 4; *arguments && count < MAX_ARGUMENTS - 1; count++)
		all[count] = *arguments++;
	if (run_fork(run))
		return;
	if (dup2(output, STDOUT_FILENO) >= 0 && !chdir(run->bench->scratch) &&
	    !setenv("LC_ALL", "C", true))
		execv("/proc/self/exe", (char **)all);
	_exit(cli_error("cannot start %s: %m", run->workload->program));
}

static int digest_output(struct run *run, const char *const *arguments)
{
	unsigned char buffer[1 << 16];
	uint64_t length = 0, crc = 0;
	int ends[2];
	ssize_t got;

	if (pipe2(ends, O_CLOEXEC))
		return cli_error("cannot make a pipe: %m");
	run_start(run);
	program_start(run, arguments, ends[1]);
	close(ends[1]);
	while ((got = read(ends[0], buffer, sizeof(buffer))) > 0) {
		crc = crc32(crc, buffer, got);
		length += got;
	}
	run_stop(run);
	run->measurement.digest = length << 32 | crc;
	return run_wait() ?: length ? EXIT_SUCCESS : EXIT_WRONG;
}

int drive_sort(struct run *run)
{
	char buffer[48];
	const char *const arguments[] = { "sort", "--parallel=1", buffer, RECORDS_FILE, NULL };

	/* The buffer is twice the data, so that sort uses no temporary files. */
	snprintf(buffer, sizeof(buffer), "--buffer-size=%" PRIu64 "b", 2 * run->bench->size);
	return digest_output(run, arguments);
}

int drive_sqlite(struct run *run)
{
	char lookups[512];
	const char *const arguments[] = {
		"sqlite3", "-batch", "-bail", "-init", "/dev/null", ":memory:",
		"PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY",
		"CREATE TABLE t(key TEXT, body TEXT)",
		".mode tabs",
		(".import " RECORDS_FILE " t"),
		"CREATE INDEX by_key ON t(key)",
		"UPDATE t SET body = upper(body) WHERE key < '2'",
		lookups,
		"SELECT key, body FROM t WHERE key BETWEEN '1' AND '3' ORDER BY key",
		NULL
	};

	snprintf(lookups, sizeof(lookups),
		 "WITH RECURSIVE r(i, x) AS (SELECT 1, 1 UNION ALL SELECT i + 1, %s WHERE i < %"
		 PRIu64 ") SELECT %s FROM r CROSS JOIN t ON t.rowid = x %% %zu + 1",
		 "x * 48271 % 2147483647 FROM r", run->bench->references / 4,
		 "count(*), sum(unicode(substr(body, x % 64 + 1, 1)))",
		 (size_t)run->bench->size / RECORD_SIZE);
	return digest_output(run, arguments);
}
