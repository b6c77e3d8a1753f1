// SPDX-License-Identifier: GPL-2.0
#include "util/saving.h"

static bool has_relatives(const struct vmpolicy_table *table, size_t row)
{
	uint64_t origin = vmpolicy_table_number(table, row, "origin");

	for (size_t other = 0; other < table->rows; other++)
		if (other != row && vmpolicy_table_number(table, other, "origin") == origin)
			return true;
	return false;
}

bool row_saved_bytes(const struct vmpolicy_table *table, size_t row, int64_t *bytes)
{
	uint64_t pages = vmpolicy_table_number(table, row, "touched") -
			 vmpolicy_table_number(table, row, "resident") -
			 vmpolicy_table_number(table, row, "overflow_pages");

	*bytes = (int64_t)(pages * vmpolicy_page_size() -
			   vmpolicy_table_number(table, row, "store_bytes"));
	return !has_relatives(table, row);
}
