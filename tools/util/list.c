// SPDX-License-Identifier: GPL-2.0
/* Splits a list at its commas. */
#include <stdio.h>
#include <string.h>

#include "util/list.h"

bool next_list_item(const char **rest, char item[LIST_ITEM_SIZE])
{
	const char *start = *rest;
	int length;

	if (!start)
		return false;
	start += strspn(start, " ");
	length = strcspn(start, ",");
	*rest = start[length] ? start + length + 1 : NULL;
	while (length && start[length - 1] == ' ')
		length--;
	snprintf(item, LIST_ITEM_SIZE, "%.*s", length, start);
	return true;
}
