/* SPDX-License-Identifier: GPL-2.0 */
/* A reference trace, held in memory. Documentation/simulator.md gives the formats. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define TRACE_MAX_REFERENCES	(1UL << 30)
#define TRACE_MAX_PAGES		(1U << 26)
#define TRACE_NAME_SIZE		24
#define TRACE_ERROR_SIZE	320
#define TRACE_ALL_COLUMNS	(-1)

struct trace {
	uint32_t *refs;		/* page id << 1 | write */
	size_t count;
	uint32_t pages;		/* ids run from 0 to pages - 1, in order of first use */
	uint64_t *page_numbers;	/* by id; a name's letters if @named */
	bool named;		/* the pages are names like A, not numbers */
	bool hex;		/* the numbers were hexadecimal */
	bool addresses;		/* the numbers were addresses, and were divided by the page size */
};

enum trace_unit {
	TRACE_UNIT_AUTO,
	TRACE_UNIT_PAGES,
	TRACE_UNIT_ADDRESSES,
};

/* All zeroes are the defaults. */
struct trace_options {
	enum trace_unit unit;
	bool hex;		/* numbers are hexadecimal even where nothing shows it */
	int column;		/* of a table, from 1; or TRACE_ALL_COLUMNS */
	uint64_t page_size;	/* 0 is 4096 */
	size_t max_references;	/* 0 is what fits in RAM, up to TRACE_MAX_REFERENCES */
};

static inline uint32_t trace_ref(uint32_t page, bool write)
{
	return page << 1 | write;
}

static inline uint32_t trace_ref_page(uint32_t ref)
{
	return ref >> 1;
}

static inline bool trace_ref_is_write(uint32_t ref)
{
	return ref & 1;
}

void trace_free(struct trace *trace);

/* Writes a page as the trace named it into @name, which has TRACE_NAME_SIZE bytes. */
const char *trace_page_name(const struct trace *trace, uint32_t page, char *name);

#endif /* TRACE_TRACE_H */
