// SPDX-License-Identifier: GPL-2.0
/* Makes a name of any bytes safe for a terminal, and valid in XML. */
#include <string.h>

#include "util/json.h"
#include "util/printable.h"

/* Matches the C0 and C1 controls, DEL, U+FFFE and U+FFFF. */
static bool is_control(const unsigned char *character)
{
	return character[0] < ' ' || character[0] == 0x7f ||
	       (character[0] == 0xc2 && character[1] < 0xa0) ||
	       (character[0] == 0xef && character[1] == 0xbf && character[2] >= 0xbe);
}

char *copy_printable(char *out, size_t size, const char *text)
{
	size_t used = 0;

	while (*text) {
		size_t length = utf8_length(text);
		bool prints = length && !is_control((const unsigned char *)text);
		size_t copied = prints ? length : 1;

		if (used + copied >= size)
			break;
		memcpy(out + used, prints ? text : "?", copied);
		used += copied;
		text += length ?: 1;
	}
	out[used] = '\0';
	return out;
}
