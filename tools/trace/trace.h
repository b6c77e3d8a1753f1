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
#define TRACE_NAME_SIZE		64
#define TRACE_ERROR_SIZE	1024

/* A page is a number, a name, or a number on the device that has the name. */
struct trace_page {
	uint64_t number;
	char *name;
};

/**
 * struct trace - a sequence of page references
 * @refs: the references, each made by trace_ref()
 * @count: the number of @refs
 * @pages: the number of distinct pages, whose ids run from 0 in order of first use
 * @by_id: what the trace calls each page
 * @named: the pages are names or keys, not numbers
 * @hex: the numbers were hexadecimal
 * @addresses: the numbers were addresses, and were divided by the page size
 * @dropped: a column of a table was not used
 * @format: the name of the format
 * @notes: how the file was read, in clauses that each begin with "; "
 */
struct trace {
	uint32_t *refs;
	size_t count;
	uint32_t pages;
	struct trace_page *by_id;
	bool named, hex, addresses, dropped;
	const char *format;
	char notes[TRACE_ERROR_SIZE];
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
 * Return: @name, in which %XX stands for each byte that would break a row of CSV.
 */
const char *trace_page_name(const struct trace *trace, uint32_t page, char *name);

#endif /* TRACE_TRACE_H */
