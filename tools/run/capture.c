// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/libvmpolicy.h"
#include "run/capture.h"
#include "trace/captured.h"
#include "util/message.h"

#define REFERENCES_PER_READ	4096
/* The thread looks this often whether the program has ended. */
#define POLL_MS			20

/* Between capture_start() and capture_finish(), only the thread uses the fields before `ending`. */
struct capture {
	const char *path;
	gzFile file;
	int references;		/* -1 after a failure, since closing it lets the program run on */
	uint32_t window;
	uint64_t count;
	atomic_bool ending;
	bool started;
	pthread_t thread;
};

static void give_up(struct capture *capture, const char *cause)
{
	cli_error("%s is not a whole trace: %s", capture->path, cause);
	close(capture->references);
	capture->references = -1;
}

static void write_bytes(struct capture *capture, const void *bytes, size_t length)
{
	if (capture->references >= 0 && gzfwrite(bytes, 1, length, capture->file) != length)
		give_up(capture, gzerror(capture->file, &(int){ 0 }));
}

/* Returns false if there were none, or after a failure. */
static bool copy_references(struct capture *capture)
{
	struct vmpolicy_reference references[REFERENCES_PER_READ];
	struct captured_record records[REFERENCES_PER_READ];
	ssize_t length = read(capture->references, references, sizeof(references));
	size_t count = length > 0 ? length / sizeof(*references) : 0;

	if (length < 0 && errno != EAGAIN)
		give_up(capture, errno != EOVERFLOW ? strerror(errno) :
			"references were lost, since it was written too slowly");
	for (size_t i = 0; i < count; i++)
		records[i] = (struct captured_record){
			.kind = references[i].write ? CAPTURED_WRITE : CAPTURED_READ,
			.space = htole32(references[i].space),
			.index = htole64(references[i].index),
		};
	write_bytes(capture, records, count * sizeof(*records));
	capture->count += count;
	return count && capture->references >= 0;
}

static void *copy_until_the_end(void *context)
{
	struct capture *capture = context;

	while (!capture->ending && capture->references >= 0) {
		struct pollfd batch = { .fd = capture->references, .events = POLLIN };

		if (poll(&batch, 1, POLL_MS) > 0)
			copy_references(capture);
	}
	return NULL;
}

struct capture *capture_open(const char *path, int device, uint32_t window)
{
	const struct captured_header header = {
		CAPTURED_MAGIC, htole32(CAPTURED_VERSION), htole32(vmpolicy_page_size()),
		htole32(window),
	};
	struct capture *capture = malloc(sizeof(*capture));
	int references = vmpolicy_trace(device, window);
	gzFile file = capture && references >= 0 ? gzopen(path, "wbe") : NULL;

	if (!file) {
		if (references < 0)
			cli_library_error();
		else
			cli_error("cannot write %s: %m", path);
		free(capture);
		return NULL;
	}
	*capture = (struct capture){
		.path = path, .file = file, .references = references, .window = window,
	};
	write_bytes(capture, &header, sizeof(header));
	return capture;
}

void capture_start(struct capture *capture)
{
	capture->started = !pthread_create(&capture->thread, NULL, copy_until_the_end, capture);
	if (!capture->started)
		give_up(capture, "there is no thread to write it");
}

int capture_finish(struct capture *capture, bool quiet)
{
	struct captured_record end = { .kind = CAPTURED_END };
	bool whole;

	capture->ending = true;
	if (capture->started)
		pthread_join(capture->thread, NULL);
	/* A daemon may go on for ever, so this reads no more than the module can hold. */
	for (int i = 0; i <= VMPOLICY_TRACE_CAPACITY / REFERENCES_PER_READ; i++)
		if (capture->references < 0 || !copy_references(capture))
			break;
	end.index = htole64(capture->count);
	write_bytes(capture, &end, sizeof(end));

	whole = capture->references >= 0;
	if (gzclose(capture->file) != Z_OK && whole)
		whole = !cli_error("cannot write %s: %m", capture->path);
	if (whole && !quiet)
		fprintf(stderr, "vmpolicy: %s has %" PRIu64 " references, %s %u frames up\n",
			capture->path, capture->count, "and is faithful from",
			CAPTURED_FAITHFUL_WINDOWS * capture->window);
	if (capture->references >= 0)
		close(capture->references);
	free(capture);
	return whole ? 0 : -1;
}
