// SPDX-License-Identifier: GPL-2.0
/*
 * Drives a redis-server of its own over a socket in the scratch directory.
 * Requests go in small batches, and every reply is compared with the right one.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/program.h"
#include "trace/trace.h"
#include "util/message.h"

#define SOCKET_FILE		"redis.socket"
#define VALUE_SIZE		4000
#define BATCH			8
#define BATCH_BYTES		(BATCH * (VALUE_SIZE + 64))
#define CONNECT_PAUSE_US	2000

struct buffer {
	char bytes[BATCH_BYTES];
	size_t length;
};

struct client {
	const struct run *run;
	int socket;
	uint32_t *writes;	/* by key; each moves the key's value on to the next text */
	struct buffer requests, replies;
	unsigned int waiting;
};

static void append_bytes(struct buffer *buffer, const char *bytes, size_t length)
{
	memcpy(buffer->bytes + buffer->length, bytes, length);
	buffer->length += length;
}

static void append_text(struct buffer *buffer, const char *text)
{
	append_bytes(buffer, text, strlen(text));
}

static void append_bulk(struct buffer *buffer, const char *bytes, size_t length)
{
	char header[32];

	append_bytes(buffer, header, snprintf(header, sizeof(header), "$%zu\r\n", length));
	append_bytes(buffer, bytes, length);
	append_text(buffer, "\r\n");
}

static int exchange_batch(struct client *client)
{
	const struct buffer *requests = &client->requests, *replies = &client->replies;
	char got[BATCH_BYTES];

	/* If the server has died, its exit status gives the reason. */
	if (send(client->socket, requests->bytes, requests->length, MSG_NOSIGNAL) !=
	    (ssize_t)requests->length)
		return run_wait() ?: EXIT_FAILURE;
	for (size_t done = 0; done < replies->length;) {
		ssize_t length = recv(client->socket, got, replies->length - done, 0);

		if (length <= 0)
			return run_wait() ?: EXIT_FAILURE;
		if (memcmp(got, replies->bytes + done, length)) {
			cli_error("redis-server gave a wrong reply");
			return EXIT_WRONG;
		}
		done += length;
	}
	client->requests.length = 0;
	client->replies.length = 0;
	client->waiting = 0;
	return EXIT_SUCCESS;
}

static int queue_request(struct client *client, uint32_t key, bool write)
{
	const char *value;
	char name[16];

	client->writes[key] += write;
	value = program_text(client->run->bench, key + client->writes[key], VALUE_SIZE);
	append_text(&client->requests, write ? "*3\r\n$3\r\nSET\r\n" : "*2\r\n$3\r\nGET\r\n");
	append_bulk(&client->requests, name, snprintf(name, sizeof(name), "%u", key));
	append_bulk(write ? &client->requests : &client->replies, value, VALUE_SIZE);
	if (write)
		append_text(&client->replies, "+OK\r\n");
	return ++client->waiting == BATCH ? exchange_batch(client) : EXIT_SUCCESS;
}

static int start_server(struct client *client)
{
	static const char *const arguments[] = {
		"redis-server", "--port", "0", "--unixsocket", SOCKET_FILE, "--save", "", NULL
	};
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int null = open("/dev/null", O_WRONLY | O_CLOEXEC);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/" SOCKET_FILE,
		 client->run->bench->scratch);
	unlink(address.sun_path);
	client->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (null < 0 || client->socket < 0)
		return cli_error("cannot make a socket: %m");
	program_start(client->run, arguments, null);
	while (connect(client->socket, (struct sockaddr *)&address, sizeof(address))) {
		if (waitpid(-1, NULL, WNOHANG))
			return cli_error("redis-server ended as it started");
		usleep(CONNECT_PAUSE_US);
	}
	return EXIT_SUCCESS;
}

int drive_redis(struct run *run)
{
	struct pattern_spec spec = {
		.pattern = run->workload->patterns[0],
		.pages = run->bench->size / VALUE_SIZE,
		.write_percent = run->workload->write_percent,
	};
	struct client client = {
		.run = run,
		.writes = run_alloc_shared(spec.pages * sizeof(uint32_t)),
	};
	size_t count = run->bench->references / 2;
	uint32_t *refs = run_alloc_shared(count * sizeof(*refs));
	int status = pattern_generate(&spec, refs, count) ?: start_server(&client);

	if (status)
		return status;
	run_start(run);
	for (uint32_t key = 0; key < spec.pages && !status; key++)
		status = queue_request(&client, key, true);
	for (size_t i = 0; i < count && !status; i++)
		status = queue_request(&client, trace_ref_page(refs[i]),
				       trace_ref_is_write(refs[i]));
	if (!status)
		status = exchange_batch(&client);
	run_stop(run);
	return status;
}
