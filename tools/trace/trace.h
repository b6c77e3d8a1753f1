/* SPDX-License-Identifier: GPL-2.0 */
/* Holds a trace of page references in memory. */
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

/**
 * struct trace - a sequence of page references
 * @refs: the references, each made by trace_ref()
 * @count: the number of @refs
 * @pages: the number of distinct pages, whose ids run from 0 in order of first use
 * @page_numbers: by id, each page's number, or its name's letters if @named
 * @named: the pages are names like A, not numbers
 * @hex: the numbers were hexadecimal
 * @addresses: the numbers were addresses, and were divided by the page size
 */
struct trace {
	uint32_t *refs;
	size_t count;
	uint32_t pages;
	uint64_t *page_numbers;
	bool named;
	bool hex;
	bool addresses;
};

enum trace_unit {
	TRACE_UNIT_AUTO,
	TRACE_UNIT_PAGES,
	TRACE_UNIT_ADDRESSES,
};

/**
 * struct trace_options - how to read a trace; all zeroes are the defaults
 * @unit: whether the numbers are pages or addresses
 * @hex: numbers are hexadecimal even where nothing shows it
 * @column: the column of a table to read, from 1; or TRACE_ALL_COLUMNS
 * @page_size: the divisor for addresses; 0 means 4096
 * @max_references: 0 means as many as fit in RAM, up to TRACE_MAX_REFERENCES
 */
struct trace_options {
	enum trace_unit unit;
	bool hex;
	int column;
	uint64_t page_size;
	size_t max_references;
};

/**
 * trace_ref() - pack a reference
 * @page: a page id
 * @write: the reference is a write
 *
 * Return: an element for &trace.refs.
 */
static inline uint32_t trace_ref(uint32_t page, bool write)
{
	return page << 1 | write;
}

/**
 * trace_ref_page() - unpack a reference's page
 * @ref: an element of &trace.refs
 *
 * Return: the page id.
 */
static inline uint32_t trace_ref_page(uint32_t ref)
{
	return ref >> 1;
}

/**
 * trace_ref_is_write() - unpack a reference's kind
 * @ref: an element of &trace.refs
 *
 * Return: true for a write.
 */
static inline bool trace_ref_is_write(uint32_t ref)
{
	return ref & 1;
}

/**
 * trace_free() - free a trace's arrays, and zero it
 * @trace: the trace, which may be zeroed already
 */
void trace_free(struct trace *trace);

/**
 * trace_page_name() - format a page as the trace named it
 * @trace: the trace
 * @page: a page id
 * @name: a buffer of TRACE_NAME_SIZE bytes
 *
 * Return: @name.
 */
const char *trace_page_name(const struct trace *trace, uint32_t page, char *name);

#endif /* TRACE_TRACE_H */
