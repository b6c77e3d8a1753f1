// SPDX-License-Identifier: GPL-2.0
/*
 * Runs gnuplot. The script and the picture pass through files in memory, so that gnuplot
 * never sees a file name.
 */
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/message.h"
#include "util/plot.h"
#include "util/plot_script.h"

static FILE *open_memory_file(void)
{
	int fd = memfd_create("vmpolicy-plot", MFD_CLOEXEC);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "w+");

	if (file)
		return file;
	cli_error("cannot make a temporary file: %m");
	if (fd >= 0)
		close(fd);
	return NULL;
}

static void close_file(FILE **file)
{
	if (*file)
		fclose(*file);
}

#define __closed_on_return	__attribute__((cleanup(close_file)))

/* Gnuplot's last line gives the cause. The lines before it only quote the script. */
static void report_failure(FILE *messages)
{
	char line[512], last[512] = "it gave no reason";

	rewind(messages);
	while (fgets(line, sizeof(line), messages)) {
		line[strcspn(line, "\n")] = '\0';
		if (line[strspn(line, " \t")])
			snprintf(last, sizeof(last), "%s", line + strspn(line, " \t"));
	}
	cli_error("gnuplot failed: %s", last);
}

static int run_gnuplot(FILE *script, FILE *picture, FILE *messages)
{
	/* The user's ~/.gnuplot would change the charts. */
	static char *const argv[] = { "gnuplot", "--default-settings", NULL };
	posix_spawn_file_actions_t actions;
	int error, status = -1;
	pid_t pid;

	rewind(script);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(picture), STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(messages), STDERR_FILENO);
	error = posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (error) {
		cli_error("cannot run gnuplot, which draws the charts: %s; install gnuplot-nox",
			  strerror(error));
		return -1;
	}
	while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
		;
	if (status) {
		report_failure(messages);
		return -1;
	}
	rewind(picture);
	return 0;
}

static int render_plot(const struct plot *plot, const char *svg_id, FILE *picture)
{
	FILE *script __closed_on_return = open_memory_file();
	FILE *messages __closed_on_return = open_memory_file();

	if (!script || !messages)
		return -1;
	if (plot && plot->kind != PLOT_HEAT && !plot->series_count) {
		cli_error("there is nothing to plot");
		return -1;
	}
	if (plot)
		plot_write_script(plot, svg_id, script);
	return run_gnuplot(script, picture, messages);
}

static void copy_rest(FILE *from, FILE *to)
{
	char buffer[BUFSIZ];
	size_t length;

	while ((length = fread(buffer, 1, sizeof(buffer), from)))
		fwrite(buffer, 1, length, to);
}

static bool has_suffix(const char *path, const char *suffix)
{
	const char *dot = strrchr(path, '.');

	return dot && !strcasecmp(dot, suffix);
}

static int check_suffix(const char *path)
{
	if (has_suffix(path, ".svg") || has_suffix(path, ".png"))
		return 0;
	cli_error("cannot tell the picture format of '%s'; end its name in .svg or .png", path);
	return -1;
}

int plot_check(const char *path)
{
	FILE *picture __closed_on_return = open_memory_file();

	if (!picture || (path && check_suffix(path)))
		return -1;
	return render_plot(NULL, NULL, picture);
}

int plot_save(const struct plot *plot, const char *path)
{
	FILE *picture __closed_on_return = open_memory_file();
	bool written;
	FILE *out;

	if (!picture || check_suffix(path) ||
	    render_plot(plot, has_suffix(path, ".svg") ? "vmpolicy" : NULL, picture))
		return -1;
	out = fopen(path, "we");
	if (out) {
		copy_rest(picture, out);
		written = !ferror(out);
		if (!fclose(out) && written)
			return 0;
	}
	cli_error("cannot write %s: %m", path);
	return -1;
}

/* A browser would show gnuplot's internal name for a chart or a series as a tooltip. */
static void copy_without_titles(FILE *from, FILE *to)
{
	char *line = NULL;
	size_t room;

	while (getline(&line, &room, from) > 0) {
		char *title = strstr(line, "<title>");

		if (title && strstr(title, "</title>\n"))
			*title = '\0';
		fputs(line, to);
	}
	free(line);
}

int plot_inline(const struct plot *plot, const char *id, FILE *html)
{
	FILE *picture __closed_on_return = open_memory_file();
	char line[256];

	if (!picture || render_plot(plot, id, picture))
		return -1;
	while (fgets(line, sizeof(line), picture)) {
		if (!strncmp(line, "<svg", 4)) {
			fputs(line, html);
			copy_without_titles(picture, html);
			return 0;
		}
	}
	cli_error("gnuplot drew no SVG picture");
	return -1;
}
