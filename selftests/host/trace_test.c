// SPDX-License-Identifier: GPL-2.0
/* The trace reader: every form that it takes, and what it says about the rest. */
#define ZLIB_CONST
#include <iconv.h>
#include <zlib.h>

#include "kselftest_harness.h"
#include "trace/read.h"

#define LONG_TRACE	200000

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

struct example {
	const char *input;
	const char *expected;
	struct trace_options options;
};

/* The pages, with a w after each write, or else the error. */
static const char *reading(const void *data, size_t size, const struct trace_options *options)
{
	static char text[TRACE_ERROR_SIZE];
	char name[TRACE_NAME_SIZE];
	struct trace trace;
	size_t used = 0;

	if (trace_read_memory(&trace, data, size, options, text))
		return text;
	for (size_t i = 0; i < trace.count && used < sizeof(text); i++)
		used += snprintf(text + used, sizeof(text) - used, "%s%s%s", i ? " " : "",
				 trace_page_name(&trace, trace_ref_page(trace.refs[i]), name),
				 trace_ref_is_write(trace.refs[i]) ? "w" : "");
	trace_free(&trace);
	return text;
}

static const char *reading_of(const struct example *example)
{
	return reading(example->input, strlen(example->input), &example->options);
}

static const struct example accepted[] = {
	{ "7\n0\n1\n", "7 0 1" },
	{ "7 0 1 2", "7 0 1 2" },
	{ "7,0,1", "7 0 1" },
	{ "[7, 0, 1, 2, 0, 3]", "7 0 1 2 0 3" },
	{ "7; 0;\t1, 2.", "7 0 1 2" },
	{ "7 0 1\n2 0\n", "7 0 1 2 0" },
	{ "\"7\"\n 007\t\n7.0\n", "7 7 7" },
	{ "7\u00a00\u202f1", "7 0 1" },
	{ "18446744073709551615", "18446744073709551615" },
	{ "A C E D", "A C E D" },
	{ "R S L W a", "R S L W a" },
	{ "P1,P2,P10", "P1 P2 P10" },
	{ "7\r\n0\r\n", "7 0" },
	{ "7\r0\r", "7 0" },
	{ "\ufeff7\n\ufeff0\n\032", "7 0" },
	{ "# a\n7 # b\n\n*\n// c\n% d\n,,\n0#e", "7 0" },
	{ "page\n7\n0\n", "7 0" },
	{ "Trace of run 3\n\nPage reference string\n7 0 1\n", "7 0 1" },
	{ "0x1000\n0X2FFF\n", "0x1 0x2" },
	{ "00401000 R\n0041f7a0 W\n", "0x401 0x41fw" },
	{ "00401000 R\n00402000 W\n", "0x401 0x402w" },
	{ "R 0x1000\nw 0x2000\n", "0x1 0x2w" },
	{ "l 0x1fffff50 1\ns 0x30031f10 3\n", "0x1ffff 0x30031w" },
	{ "0x1000,read,8\n0x2000,write,8\n", "0x1 0x2w" },
	{ "0x7f01: W 0x5000\n0x7f02: R 0x6000\n", "0x5w 0x6" },
	{ "R 1 W 2 R 3", "1 2w 3" },
	{ "1 R, 2 W", "1 2w" },
	{ "==7== Lackey\n==7==\nI  04001100,3\n S 1ffefffe38,8\n L 04222000,4\n M 0421c7f0,4\n",
	  "0x4001 0x1ffefffw 0x4222 0x421cw" },
	{ "time,page,op\n1,7,R\n2,0,W\n", "7 0w" },
	{ "sep=;\n\"Address\";\"is_write\"\n8192;1\n4096;0\n", "2w 1" },
	{ "time,page\n#REF!,7\n2,9\n", "7 9" },
	{ "```csv\n7\n```\n", "7" },
	{ ",page\n0,7\n1,9\n", "7 9" },
	{ "note,page\n\"a, b\",7\n,9\n", "7 9" },
	{ "page\n0x1\n0x2\n", "0x1 0x2" },
	{ "0x1 0x2", "0x1 0x2", { .unit = TRACE_UNIT_PAGES } },
	{ "8192 4095", "2 0", { .unit = TRACE_UNIT_ADDRESSES } },
	{ "0100 0432", "1 4", { .unit = TRACE_UNIT_ADDRESSES, .page_size = 100 } },
	{ "1000 a000", "0x1 0xa", { .hex = true } },
	{ "1 7 W\n2 9 R\n", "7w 9", { .column = 2 } },
	{ "1\n2\n3 4\n", "1 2 3 4", { .column = TRACE_ALL_COLUMNS } },
	{ "1 2 3", "1 2 3", { .max_references = 3 } },
	{ "1 7\n2 7\n", "1 7 2 7", { .column = TRACE_ALL_COLUMNS } },
	{ "7 0 1\n2 0 3\n0 4\n", "7 0 1 2 0 3 0 4" },
	{ "A B\nC D\n", "A B C D" },
	{ "W 7 4\nR 8 512\n", "7w 8" },
	{ "12: W 5\n13: R 6\n", "5w 6" },
	{ "3221221000\n7\n", "3221221000 7" },
	{ "W 3221221000\n", "3221221000w", { .unit = TRACE_UNIT_PAGES } },

	/* No row is taken for a title or a remark, whatever its other cells hold. */
	{ "app,7\nweb,8\n", "7 8", { .column = 2 } },
	{ "app 7\nweb 8\n", "7 8", { .column = 2 } },
	{ "page,7\nfile,8\n", "7 8", { .column = 2 } },
	{ "**a**,7\nb,8\n--,9\n", "7 8 9", { .column = 2 } },
	{ "a\tb,7\nb,8\n", "7 8", { .column = 2 } },
	{ "\"a\nb\",7\nb,8\n", "7 8", { .column = 2 } },
	{ "Trace of run 3\n1 2 3 7\n", "7", { .column = 4 } },
	{ "Page reference string\n0x7000;1\n", "0x7", { .column = 1 } },
	{ "app,7\n", "7", { .column = 2 } },
	{ "Run of 3 May\nwho,what\napp,7\n", "7", { .column = 2 } },
	{ "time,page,2024\n1,7,5\n", "7" },
	{ "note,page\n--,7\n*,8\n#,9\n# a, b\n#3,4\n", "7 8 9" },
	{ "page,note\n7,\"a\nb,\"\"c\"\n8,5\" disk\n9,# x\n", "7 8 9" },
	{ "page,user\n7,store\n8,web\n9,db\n1,web\n", "7 8 9 1" },
	{ "page,type\n7,heap\n8,stack\n", "7 8" },
	{ "page,type,kind\n7,heap,W\n8,stack,R\n", "7w 8" },
	{ "| page | op |\n|---|---|\n| 7 | W |\n", "7w" },
	{ "op,lbn\n2a,7\n28,8\n", "7w 8", { .column_name = "LBN" } },
	{ "t b c\n1 7 0\n2 8 0\n", "7 8", { .column_name = "b" } },

	{ "t,key\n0,7\n1,007\n2,a b\n3,\"c,d\"\n4,0x10\n", "7 007 a%20b c%2Cd 0x10" },
	{ "url,n\n//a,1\n#b,2\n%c,3\nd,4\n", "//a #b %c d", { .column_name = "url" } },
	{ "0,user:17\n5,cart:9\n", "user:17 cart:9", { .column = 2 } },
	{ "get,one\nget,two\n", "one two", { .column = 2 } },
	{ "get,one\nput,two\n", "one two", { .column = 2, .unit = TRACE_UNIT_KEYS } },
	{ "one\ntwo words\n17\n", "one two%20words 17", { .unit = TRACE_UNIT_KEYS } },
	{ "name\none two\n", "one%20two", { .column_name = "name" } },

	{ " L 00000ffe,4\n S 00002ffc,4\n", "0x0 0x1 0x2w" },
	{ " L 00000ffe,4\n", "0xffe", { .unit = TRACE_UNIT_PAGES } },
	{ "0x7f01: W 0x5ffc 8 0x1\n0x7f02: R 0x6000\n#eof\n", "0x5w 0x6w 0x6" },
};

static const struct example refused[] = {
	{ "", "no references" },
	{ "# only this\n", "no references" },
	{ "\nhello world\n", "no references below the header" },
	{ "1\n2\noops\n", "line 3: 'oops' is not a page" },
	{ "1\r\n\r\n2\r12x\n", "line 4: '12x' is not a page" },
	{ "12x\n1\n", "line 1: '12x'" },
	{ "7 0 x 2\n1\n", "line 1: 'x' is not a number" },
	{ "String: 7 0 1\n2 3\n", "line 1: 'String:'" },
	{ "1\nbad\n5000\n", "line 2: 'bad' is not a decimal number" },
	{ "A B 3", "line 1: '3' is not a letter" },
	{ "1\n-2\n", "line 2: '-2' is negative" },
	{ "1\n2.5\n", "line 2: '2.5'" },
	{ "1\n\033[2J\n", "line 2: '?' has a terminal's colour code" },
	{ "1\n\a2\n", "line 2: '?2' is not" },
	{ "1\n7.000\n", "line 2: '7.000'" },
	{ "1\n#N/A\n2\n", "line 2: '#N/A'" },
	{ "18446744073709551616", "does not fit in 64 bits" },
	{ "0x10000000000000000", "does not fit in 64 bits" },
	{ "0x1 0x2", "--pages if they are page numbers" },
	{ "1\n2\n1,234\n", "line 3: '1,234' follows lines of one page" },
	{ "1 7\n2 7\n3 7\n4 7\n5 7\n", "line 1: '1 7' looks like a row of a table" },
	{ "1 7 3 4 5 6 7 8 9\n2 7 3 4 5 6 7 8 9\n", "--column all" },
	{ "1,7,\n2,,8\n", "--column all" },
	{ "1 7 3\n2 7 3\n3 7 3\n4 7 3\n5 7\n", "--column all" },
	{ "1 R 7\n2 W 8\n", "--column 3" },
	{ "when,what\n1,7\n", "--column when or --column what" },
	{ "when,what\n1,7\n", "is called who", { .column_name = "who" } },
	{ "get,one\nput,two\n", "--column NAME if it is a header", { .column = 2 } },
	{ "one\ntwo\nthree\nfour\n", "--keys" },
	{ "t,id\n1,7\n2,n/a\n3,8\n", "line 3: 'n/a' is not a page", { .column = 2 } },
	{ "t,id\n1,1.2E+11\n", "line 2: '1.2E+11' is not a page", { .column = 2 } },
	{ "a,7\nb,8\nTotal,15\n", "line 3: the last row holds totals", { .column = 2 } },
	{ "page,note\n7,\"a\nb\"\nx,c\n", "line 4: 'x'" },
	{ "time,op,lbn\n1,R,8\n2,W,16\n", "--column lbn" },
	{ "1,R,0x5000,4\n2,W,0x6000,4\n", "--column 3" },
	{ "2 400100\n1 10010a00 a comment\n", "--format din" },
	{ "Web Content 7\napp 8\n", "line 1: 'Content'", { .column = 2 } },
	{ "user:17\ncart:9\n", "--keys" },
	{ "t,key\n1,a\nt,key\n2,b\n", "line 3: the header is repeated" },
	{ "page\nn/a\n7\n", "line 2: 'n/a'" },
	{ "140737488346112\n", "--addresses" },
	{ " L 04001100,4\n X 04001100,4\n", "line 2: field 1 of" },
	{ " L 04001100,4\n S 0400", "line 2: field 3 of" },
	{ " L ffffffffffffffff,2\n", "beyond 64 bits" },
	{ " L 0,999999999999999\n", "spans over" },
	{ "page,op\n1,R\n2,X\n", "line 3: 'X' is not a mark" },
	{ "op,page\nR,1\nR\n", "line 3: column 2 has no page" },
	{ "R 0x1000\nR zzz\n", "line 2: 'zzz'" },
	{ "R 1 W 2 R", "line 1: 'R' is left over" },
	{ "\3757zXZ", "the xz data is truncated" },
	{ "PK\3\4", "a zip archive" },
	{ "1 2 3 4", "more than 3 references", { .max_references = 3 } },
};

TEST(reads_each_form)
{
	for (size_t i = 0; i < ARRAY_SIZE(accepted); i++)
		EXPECT_STREQ(accepted[i].expected, reading_of(&accepted[i]));
}

TEST(names_the_line_and_the_cause)
{
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
		const char *got = reading_of(&refused[i]);

		EXPECT_NE(NULL, strstr(got, refused[i].expected))
			TH_LOG("wanted \"%s\" in \"%s\"", refused[i].expected, got);
	}
}

static const struct trace_format *format_called(const char *name)
{
	const struct trace_format *const *each = trace_formats;

	while (strcmp((*each)->name, name))
		each++;
	return *each;
}

TEST(reads_named_formats)
{
	static const char *const cases[][3] = {
		{ "din", "0 1000 a comment\n4 0\n1 0x2000\n3 3000\n5 3000\n", "0x1 0x2w 0x3" },
		{ "arc", "7 2\n5 0 0 1\n3 1 0 2\n", "7 8 3" },
		{ "msr", "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime\n"
			 "1,a,0,Write,4095,2,9\n2,b,0,Read,0,1,9\n3,A ,1,Read,0,1,9\n",
		  "a/0:0w a/0:1w b/0:0 a/1:0" },
		{ "spc", "0, 7, 1024, w, 0.1, more\n1,8,0,r,0.2\n1,8,1,R,0.3\n", "0:0w 0:1w 1:1" },
		{ "disksim", "0.5 0 7 2 1a\n1.5 1 8 8 1b\n", "0:0w 0:1w 1:1" },
		{ "perf", "  Web Content 9 1.5: page-faults: 1000\n*x 9 1.6: page-faults: 2000\n",
		  "0x1 0x2" },
		{ "perf", "8/8 page-faults: 1000\n8/9 page-faults: 1000\n9/9 page-faults: 1000\n",
		  "8:0x1 8:0x1 9:0x1" },
		{ "perf", "a 9 1.5: 1 cpu/mem-stores/P: 1000 [unknown] 7f0000401000 f\n", "0x1w" },
		{ "perf", "    1000\n    2000\n", "0x1 0x2" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct example example = { cases[i][1], NULL, { format_called(cases[i][0]) } };

		EXPECT_STREQ(cases[i][2], reading_of(&example));
	}
}

TEST(refuses_what_is_not_the_named_format)
{
	static const char *const cases[][3] = {
		{ "din", "0 1000\n6 2000\n", "line 2: field 1 of '6 2000'" },
		{ "arc", "7 0\n", "no references" },
		{ "msr", "1,a,0,Read,0,1,9\n1,a,0,Read,0,40", "line 2: field 7" },
		{ "spc", "0,7,512,x,0.1\n", "line 1: field 4" },
		{ "disksim", "0 0 36028797018963968 1 0\n", "beyond 64 bits" },
		{ "perf", "a 9 1.5: 1 page-faults: 7f0000401000 _start+0x0 (/lib/ld.so)\n",
		  "no data address; use perf record -d" },
		{ "perf", "a 9 1.5: 1 page-faults:\n\t7f0000401000 f (a)\n", "no data address" },
		{ "perf", "9 1.5: 1 7f0000401000\n", "no data address" },
		{ "table", "1,7\n", "--column 2" },
		{ "oracle-general", "twenty-four bytes, text.", "record 1 is invalid" },
		{ "oracle-general", "short", "record 1 is truncated" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct example example = { cases[i][1], NULL, { format_called(cases[i][0]) } };
		const char *got = reading_of(&example);

		EXPECT_NE(NULL, strstr(got, cases[i][2]))
			TH_LOG("wanted \"%s\" in \"%s\"", cases[i][2], got);
	}
}

TEST(reads_wide_text)
{
	static const char *const encodings[] = { "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };
	char marked[] = "\ufeff# \u00e9 \U0001f600\r\n7\u00a00\r\n1\r\n";

	for (size_t i = 0; i < 2 * ARRAY_SIZE(encodings); i++) {
		char wide[256], *out = wide, *in = marked + (i % 2 ? strlen("\ufeff") : 0);
		iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
		size_t left = strlen(in), room = sizeof(wide);

		ASSERT_EQ(0, iconv(converter, &in, &left, &out, &room));
		iconv_close(converter);
		EXPECT_STREQ("7 0 1", reading(wide, out - wide, NULL));
		EXPECT_NE(NULL, strstr(reading(wide, out - wide - 1, NULL), "truncated"));
	}
}

static size_t gzip(const char *text, unsigned char *packed, size_t room)
{
	z_stream stream = {
		.next_in = (const unsigned char *)text, .avail_in = strlen(text),
		.next_out = packed, .avail_out = room,
	};

	deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
	deflate(&stream, Z_FINISH);
	deflateEnd(&stream);
	return stream.total_out;
}

TEST(reads_joined_and_padded_gzip)
{
	unsigned char packed[256] = {};
	size_t size = gzip("7\n0\n", packed, sizeof(packed));

	size += gzip("1\n", packed + size, sizeof(packed) - size);
	EXPECT_STREQ("7 0 1", reading(packed, size, NULL));
	EXPECT_STREQ("7 0 1", reading(packed, sizeof(packed), NULL));
}

TEST(refuses_gzip_cut_anywhere_or_damaged)
{
	unsigned char packed[256];
	size_t size = gzip("7\n0\n1\n2\n0\n3\n", packed, sizeof(packed));

	for (size_t cut = 3; cut < size; cut++)
		EXPECT_NE(NULL, strstr(reading(packed, cut, NULL), "truncated"));
	packed[size - 5] ^= 1;
	EXPECT_NE(NULL, strstr(reading(packed, size, NULL), "damaged"));
}

static size_t long_trace_page(size_t index)
{
	return index * 7919 % 50021;
}

/* Long enough to cross chunks, outgrow the tables and outlast the wait for the notation. */
static char *long_trace(const char *separator, const char *last)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (size_t i = 0; i < LONG_TRACE; i++)
		fprintf(out, "%zu%s", long_trace_page(i), separator);
	fputs(last, out);
	fclose(out);
	return text;
}

TEST(reads_long_traces_exactly)
{
	static const char *const separators[] = { "\n", "\r\n", " " };
	static unsigned char packed[8 * LONG_TRACE];
	char error[TRACE_ERROR_SIZE];
	struct trace trace;

	for (size_t form = 0; form < ARRAY_SIZE(separators); form++) {
		char *text = long_trace(separators[form], "");
		size_t size = gzip(text, packed, sizeof(packed));

		free(text);
		ASSERT_EQ(0, trace_read_memory(&trace, packed, size, NULL, error));
		ASSERT_EQ(LONG_TRACE, trace.count);
		EXPECT_EQ(50021, trace.pages);
		for (size_t i = 0; i < LONG_TRACE; i++)
			ASSERT_EQ(long_trace_page(i), trace.by_id[trace.refs[i] >> 1].number);
		trace_free(&trace);
	}
}

TEST(refuses_late_hexadecimal)
{
	char *text = long_trace("\r\n", "0x1000");

	EXPECT_NE(NULL, strstr(reading(text, strlen(text), NULL), "line 200001: '0x1000'"));
	free(text);
}

TEST(refuses_what_is_not_a_text_file)
{
	static const char *const cases[][2] = {
		{ "/dev/zero", "NUL byte" },
		{ "/", "Is a directory" },
		{ "/no/such/trace", "No such file" },
	};
	char error[TRACE_ERROR_SIZE];
	struct trace trace;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(-1, trace_read_path(&trace, cases[i][0], NULL, error));
		EXPECT_NE(NULL, strstr(error, cases[i][1]));
	}
}

TEST_HARNESS_MAIN
