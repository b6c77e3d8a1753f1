// SPDX-License-Identifier: GPL-2.0
/* Turns a file into lines of UTF-8: undoes gzip, then UTF-16 or UTF-32, then line ends. */
#define ZLIB_CONST
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "trace/reader.h"

#define CHUNK		(32UL << 10)
/* A UTF-16 unit becomes at most three bytes. */
#define DECODED_CHUNK	(2 * CHUNK)
#define MAX_LINE_MIB	64
#define GZIP_ONLY	(16 + MAX_WBITS)

struct trace_input {
	int fd;
	const unsigned char *data;
	size_t data_left;

	bool gzip;
	bool inside_member;
	z_stream stream;	/* its input is what is left of raw[], gzip or not */
	unsigned char raw[CHUNK];

	unsigned int unit_size;	/* 0 until the first chunk is seen */
	bool big_endian;
	unsigned char plain[CHUNK];

	char *text;
	size_t room, start, scanned, end;
	bool after_return;
	bool ended;
};

/* Fills raw[] unless the file ends, so that signatures are never cut in two. */
static int refill_raw(struct trace_reader *reader)
{
	struct trace_input *in = reader->input;
	size_t filled = 0;

	if (in->fd < 0 && in->data_left) {
		filled = in->data_left < CHUNK ? in->data_left : CHUNK;
		memcpy(in->raw, in->data, filled);
		in->data += filled;
		in->data_left -= filled;
	}
	while (in->fd >= 0 && filled < CHUNK) {
		ssize_t got = read(in->fd, in->raw + filled, CHUNK - filled);

		if (got < 0 && errno != EINTR)
			return trace_fail(reader, "cannot read it: %s", strerror(errno));
		if (got > 0)
			filled += got;
		/* A terminal would wait for a second end of file. */
		if (!got)
			in->fd = -1;
	}
	in->stream.next_in = in->raw;
	in->stream.avail_in = filled;
	return 0;
}

/* Inflates some input. gzip members may be concatenated, and padded with zeroes. */
static int inflate_step(struct trace_reader *reader)
{
	struct trace_input *in = reader->input;
	z_stream *stream = &in->stream;
	int status;

	if (!in->inside_member && !*stream->next_in) {
		stream->next_in++;
		stream->avail_in--;
		return 0;
	}
	status = inflate(stream, Z_NO_FLUSH);
	if (status == Z_BUF_ERROR)
		return trace_fail(reader, "the gzip data is truncated; copy the file again");
	if (status != Z_OK && status != Z_STREAM_END)
		return trace_fail(reader, "the gzip data is damaged: %s",
				  stream->msg ?: zError(status));
	in->inside_member = status == Z_OK;
	if (status == Z_STREAM_END)
		inflateReset(stream);
	return 0;
}

/* Fills plain[] unless the file ends, and returns its length. */
static ssize_t refill_plain(struct trace_reader *reader)
{
	struct trace_input *in = reader->input;
	z_stream *stream = &in->stream;

	stream->next_out = in->plain;
	stream->avail_out = CHUNK;
	while (stream->avail_out) {
		if (!stream->avail_in && refill_raw(reader))
			return -1;
		if (!in->gzip) {
			size_t length = stream->avail_in;

			memcpy(in->plain, in->raw, length);
			stream->avail_in = 0;
			return length;
		}
		if (!stream->avail_in && !in->inside_member)
			break;
		if (inflate_step(reader))
			return -1;
	}
	return CHUNK - stream->avail_out;
}

static bool has_signature(const unsigned char *data, size_t length, const char *signature)
{
	return length >= strlen(signature) && !memcmp(data, signature, strlen(signature));
}

static int refuse_archives(struct trace_reader *reader, size_t length)
{
	static const struct {
		const char *signature, *what, *cure;
	} archives[] = {
		{ "\3757zXZ", "xz data", "pipe it through xz -dc" },
		{ "\x28\xb5\x2f\xfd", "zstd data", "pipe it through zstd -dc" },
		{ "BZh9", "bzip2 data", "pipe it through bzip2 -dc" },
		{ "\x1f\x8b", "gzip inside gzip", "pipe it through gzip -dc" },
		{ "PK\3\4", "a zip archive or a workbook", "unpack it, or save it as CSV" },
	};

	for (size_t i = 0; i < sizeof(archives) / sizeof(*archives); i++)
		if (has_signature(reader->input->plain, length, archives[i].signature))
			return trace_fail(reader, "this is %s; %s", archives[i].what,
					  archives[i].cure);
	return 0;
}

static uint32_t unit_at(const unsigned char *bytes, unsigned int size, bool big_endian)
{
	uint32_t unit = 0;

	for (unsigned int i = 0; i < size; i++)
		unit = unit << 8 | bytes[big_endian ? i : size - 1 - i];
	return unit;
}

/* Wide text begins with a byte-order mark, or with an ASCII character and its zeroes. */
static void detect_encoding(struct trace_input *in, size_t length)
{
	for (in->unit_size = 4; in->unit_size > 1; in->unit_size /= 2) {
		for (int big = 0; big < 2 && length >= in->unit_size; big++) {
			uint32_t first = unit_at(in->plain, in->unit_size, big);

			in->big_endian = big;
			if (first == 0xfeff || (first >= '\t' && first <= '~'))
				return;
		}
	}
}

/* Beyond ASCII only spaces have a meaning, and none of those needs a surrogate pair. */
static void append_wide(struct trace_input *in, size_t length)
{
	char *out = in->text + in->end;

	for (size_t at = 0; at < length; at += in->unit_size) {
		uint32_t unit = unit_at(in->plain + at, in->unit_size, in->big_endian);

		if (unit > 0xffff)
			unit = 0xfffd;
		if (unit < 0x80) {
			*out++ = unit;
			continue;
		}
		if (unit < 0x800) {
			*out++ = 0xc0 | unit >> 6;
		} else {
			*out++ = 0xe0 | unit >> 12;
			*out++ = 0x80 | (unit >> 6 & 0x3f);
		}
		*out++ = 0x80 | (unit & 0x3f);
	}
	in->end = out - in->text;
}

static int grow_text(struct trace_reader *reader)
{
	struct trace_input *in = reader->input;
	char *text;

	if (in->start) {
		memmove(in->text, in->text + in->start, in->end - in->start);
		in->end -= in->start;
		in->scanned -= in->start;
		in->start = 0;
	}
	if (in->end > (size_t)MAX_LINE_MIB << 20)
		return trace_fail(reader, "longer than %d MiB; break it into lines", MAX_LINE_MIB);
	if (in->room - in->end >= DECODED_CHUNK)
		return 0;
	text = realloc(in->text, 2 * in->room + DECODED_CHUNK);
	if (!text)
		return trace_fail_memory(reader);
	in->text = text;
	in->room = 2 * in->room + DECODED_CHUNK;
	return 0;
}

static int refill_text(struct trace_reader *reader)
{
	struct trace_input *in = reader->input;
	ssize_t length = refill_plain(reader);

	if (length < 0 || grow_text(reader))
		return -1;
	if (!in->unit_size) {
		if (refuse_archives(reader, length))
			return -1;
		detect_encoding(in, length);
	}
	if (length % in->unit_size)
		return trace_fail(reader, "this is not text, or it is UTF-%u that is cut short",
				  8 * in->unit_size);
	in->ended = !length;
	if (in->unit_size > 1) {
		append_wide(in, length);
	} else {
		memcpy(in->text + in->end, in->plain, length);
		in->end += length;
	}
	return 0;
}

static void skip_line_feed(struct trace_input *in)
{
	if (in->after_return && in->start < in->end) {
		in->after_return = false;
		if (in->text[in->start] == '\n')
			in->scanned = ++in->start;
	}
}

/* Moves to the next LF, CR or NUL. Returns false if more text is needed to find one. */
static bool find_line_end(struct trace_input *in)
{
	size_t at;

	skip_line_feed(in);
	for (at = in->scanned; at < in->end; at++) {
		unsigned char c = in->text[at];

		if (c <= '\r' && (c == '\n' || c == '\r' || !c))
			break;
	}
	in->scanned = at;
	return at < in->end;
}

int trace_input_line(struct trace_reader *reader, struct trace_text *line)
{
	struct trace_input *in = reader->input;

	reader->line++;
	while (!find_line_end(in) && !in->ended)
		if (refill_text(reader))
			return -1;
	if (in->start == in->end)
		return 0;
	line->start = in->text + in->start;
	line->end = in->text + in->scanned;
	if (in->scanned < in->end) {
		if (!*line->end)
			return trace_fail(reader, "a NUL byte; a trace is text, plain or in gzip");
		in->after_return = *line->end == '\r';
		in->scanned++;
	}
	in->start = in->scanned;
	return 1;
}

struct trace_text trace_input_peek(struct trace_input *input)
{
	skip_line_feed(input);
	return (struct trace_text){ input->text + input->start, input->text + input->end };
}

void trace_input_skip_to(struct trace_input *input, const char *next_line)
{
	input->start = next_line - input->text;
	input->scanned = input->start;
}

int trace_input_open(struct trace_reader *reader, int fd, const void *data, size_t size)
{
	struct trace_input *in = calloc(1, sizeof(*in));

	if (!in)
		return trace_fail_memory(reader);
	reader->input = in;
	in->fd = fd;
	in->data = data;
	in->data_left = size;
	if (refill_raw(reader))
		return -1;
	in->gzip = has_signature(in->raw, in->stream.avail_in, "\x1f\x8b");
	if (in->gzip && inflateInit2(&in->stream, GZIP_ONLY) != Z_OK)
		return trace_fail_memory(reader);
	return 0;
}

void trace_input_close(struct trace_input *input)
{
	if (!input)
		return;
	if (input->gzip)
		inflateEnd(&input->stream);
	free(input->text);
	free(input);
}
