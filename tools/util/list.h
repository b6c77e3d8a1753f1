/* SPDX-License-Identifier: GPL-2.0 */
/* Splits an option's value at its commas. */
#ifndef UTIL_LIST_H
#define UTIL_LIST_H

#include <stdbool.h>

#define LIST_ITEM_SIZE	80

/**
 * next_list_item() - take the next item of a comma-separated list
 * @rest: the unread part of the list; moved past the item, and NULL after the last
 * @item: receives the item without the spaces around it, truncated to fit
 *
 * Return: false if no item was left.
 */
bool next_list_item(const char **rest, char item[LIST_ITEM_SIZE]);

#endif /* UTIL_LIST_H */
