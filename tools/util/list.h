/* SPDX-License-Identifier: GPL-2.0 */
/* Options whose value is a list with commas. */
#ifndef UTIL_LIST_H
#define UTIL_LIST_H

#include <stdbool.h>

#define LIST_ITEM_SIZE	80

/* Copies what comes before the next comma, without spaces around it. False at the end. */
bool next_list_item(const char **rest, char item[LIST_ITEM_SIZE]);

#endif /* UTIL_LIST_H */
