// SPDX-License-Identifier: GPL-2.0
/*
 * Turns a file into bytes, through a stack of decoders. These are the codecs' own libraries, since
 * libarchive does not check gzip's CRC, and would pass a damaged trace for a sound one.
 */
#include <bzlib.h>
#include <errno.h>
#include <iconv.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "trace/reader.h"

#define CHUNK		(TRACE_HEAD_SIZE / 64)
#define MAGIC_SIZE	8

enum step { STEP_DAMAGED, STEP_MORE, STEP_END };

struct trace_input {
	FILE *file;			/* only the lowest layer has one */
	struct trace_input *source;
	const char *name;
	/* This moves bytes from the source's text to this one, and adds at most CHUNK. */
	enum step (*step)(struct trace_input *in, struct trace_text *source);
	z_stream gzip;
	lzma_stream xz;
	bz_stream bzip2;
	ZSTD_DCtx *zstd;
	iconv_t iconv;
	bool inside_member, ended;
	struct trace_text text;
	char buffer[];			/* only the pages in use take RAM */
};

/* The streams of zlib, liblzma and libbz2 have the same fields, with different types. */
#define RUN_STREAM(stream, call) ({						\
	(stream).next_in = (void *)source->start;				\
	(stream).avail_in = trace_length(*source);				\
	(stream).next_out = (void *)in->text.end;				\
	(stream).avail_out = CHUNK;						\
	int result = (call);							\
	source->start = (const char *)(stream).next_in;				\
	in->text.end = (const char *)(stream).next_out;				\
	result;									\
})

static enum step gzip_step(struct trace_input *in, struct trace_text *source)
{
	int status = in->inside_member ? Z_OK : inflateInit2(&in->gzip, 16 + MAX_WBITS);

	status = status ?: RUN_STREAM(in->gzip, inflate(&in->gzip, Z_NO_FLUSH));
	if (status == Z_OK || status == Z_BUF_ERROR)
		return STEP_MORE;
	return status == Z_STREAM_END ? STEP_END : STEP_DAMAGED;
}

static enum step xz_step(struct trace_input *in, struct trace_text *source)
{
	int status = in->inside_member ? LZMA_OK :
		     lzma_stream_decoder(&in->xz, 1ULL << TRACE_WINDOW_BITS, 0);

	status = status ?: RUN_STREAM(in->xz, lzma_code(&in->xz, LZMA_RUN));
	return !status ? STEP_MORE : status == LZMA_STREAM_END ? STEP_END : STEP_DAMAGED;
}

static enum step bzip2_step(struct trace_input *in, struct trace_text *source)
{
	int status = in->inside_member ? BZ_OK : BZ2_bzDecompressInit(&in->bzip2, 0, 0);

	status = status ?: RUN_STREAM(in->bzip2, BZ2_bzDecompress(&in->bzip2));
	return !status ? STEP_MORE : status == BZ_STREAM_END ? STEP_END : STEP_DAMAGED;
}

static enum step zstd_step(struct trace_input *in, struct trace_text *source)
{
	ZSTD_inBuffer from = { source->start, trace_length(*source), 0 };
	ZSTD_outBuffer to = { (void *)in->text.end, CHUNK, 0 };
	size_t left;

	in->zstd = in->zstd ?: ZSTD_createDCtx();
	if (!in->zstd)
		return STEP_DAMAGED;
	/* Without this, the output of zstd --long=31 would seem damaged. */
	if (!in->inside_member)
		ZSTD_DCtx_setParameter(in->zstd, ZSTD_d_windowLogMax, TRACE_WINDOW_BITS);
	left = ZSTD_decompressStream(in->zstd, &to, &from);
	source->start += from.pos;
	in->text.end += to.pos;
	return ZSTD_isError(left) ? STEP_DAMAGED : left ? STEP_MORE : STEP_END;
}

static enum step iconv_step(struct trace_input *in, struct trace_text *source)
{
	size_t left = trace_length(*source), room = CHUNK;

	iconv(in->iconv, (char **)&source->start, &left, (char **)&in->text.end, &room);
	return !left ? STEP_END : errno == EILSEQ ? STEP_DAMAGED : STEP_MORE;
}

static void end_member(struct trace_input *in)
{
	inflateEnd(&in->gzip);
	lzma_end(&in->xz);
	BZ2_bzDecompressEnd(&in->bzip2);
}

/* Compressed members may be concatenated, and padded with zeroes. */
static int decode(struct trace_reader *reader, struct trace_input *in)
{
	struct trace_text *source = &in->source->text;
	const char *start = source->start, *end = in->text.end;
	enum step step;

	if (!in->inside_member && (start == source->end || (!*start && !in->iconv))) {
		in->ended = start == source->end;
		source->start += !in->ended;
		return 0;
	}
	step = in->step(in, source);
	if (!step || (step == STEP_MORE && start == source->start && end == in->text.end))
		return trace_fail(reader, in->iconv ?
				  "this is not text, or it is %s that is %s; " TRACE_BINARY_ADVICE :
				  "the %s data is %s; copy the file again",
				  in->name, step ? "truncated" : "damaged");
	in->inside_member = step == STEP_MORE;
	if (step == STEP_END)
		end_member(in);
	return 0;
}

static int fill(struct trace_reader *reader, struct trace_input *in, size_t want)
{
	size_t have = trace_length(in->text);

	if (have < want) {
		in->text.start = memmove(in->buffer, in->text.start, have);
		in->text.end = in->buffer + have;
	}
	while (trace_length(in->text) < want && !in->ended) {
		if (in->step) {
			if (fill(reader, in->source, MAGIC_SIZE) || decode(reader, in))
				return -1;
			continue;
		}
		in->text.end += fread((char *)in->text.end, 1, CHUNK, in->file);
		if (ferror(in->file))
			return trace_fail(reader, "cannot read it: %m");
		in->ended = feof(in->file);
	}
	return 0;
}

struct trace_text *trace_peek(struct trace_reader *reader, size_t want)
{
	return fill(reader, reader->input, want) ? NULL : &reader->input->text;
}

static int push(struct trace_reader *reader, const char *name,
		enum step (*step)(struct trace_input *in, struct trace_text *source))
{
	struct trace_input *in = malloc(sizeof(*in) + TRACE_MAX_LINE + CHUNK);

	if (!in)
		return trace_fail(reader, "out of memory");
	*in = (struct trace_input){ .source = reader->input, .name = name, .step = step };
	in->text = (struct trace_text){ in->buffer, in->buffer };
	reader->input = in;
	return 0;
}

static bool begins_with(const struct trace_input *in, const char *magic, size_t size)
{
	return trace_length(in->text) >= size && !memcmp(in->text.start, magic, size);
}

int trace_input_open(struct trace_reader *reader, FILE *file)
{
	static const struct {
		const char *magic;
		const char *name;
		enum step (*step)(struct trace_input *in, struct trace_text *source);
	} codecs[] = {
		{ "\x1f\x8b\x08", "gzip", gzip_step }, { "\3757zXZ", "xz", xz_step },
		{ "\x28\xb5\x2f\xfd", "zstd", zstd_step }, { "P*M\x18", "zstd", zstd_step },
		{ "BZh", "bzip2", bzip2_step },
	};

	if (push(reader, NULL, NULL))
		return -1;
	reader->input->file = file;
	if (!trace_peek(reader, MAGIC_SIZE))
		return -1;
	for (size_t i = 0; i < sizeof(codecs) / sizeof(*codecs); i++)
		if (begins_with(reader->input, codecs[i].magic, strlen(codecs[i].magic)))
			return push(reader, codecs[i].name, codecs[i].step);
	return 0;
}

/* Wide text begins with a byte-order mark, or with an ASCII character and its zeroes. */
int trace_input_as_text(struct trace_reader *reader)
{
	const struct trace_input *in = reader->input;
	const char *name = NULL, *at = in->text.start;
	size_t length = trace_length(in->text);
	iconv_t converter;

	if (begins_with(in, "PK\3\4", 4))
		return trace_fail(reader, "a zip archive or a workbook; unpack it, or save as CSV");
	if (begins_with(in, "\0", 1) || begins_with(in, "\xfe\xff", 2))
		name = begins_with(in, "\0\0", 2) ? "UTF-32BE" : "UTF-16BE";
	else if (begins_with(in, "\xff\xfe", 2) || (length > 1 && !at[1]))
		name = length > 3 && !at[2] && !at[3] ? "UTF-32LE" : "UTF-16LE";
	if (!name)
		return 0;
	if (push(reader, name, iconv_step))
		return -1;
	converter = iconv_open("UTF-8", name);
	if ((intptr_t)converter == -1)
		return trace_fail(reader, "the C library cannot convert %s: %m", name);
	reader->input->iconv = converter;
	return 0;
}

void trace_input_close(struct trace_input *input)
{
	if (!input)
		return;
	trace_input_close(input->source);
	end_member(input);
	ZSTD_freeDCtx(input->zstd);
	if (input->iconv)
		iconv_close(input->iconv);
	free(input);
}
