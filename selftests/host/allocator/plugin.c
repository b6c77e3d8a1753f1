// SPDX-License-Identifier: GPL-2.0
/* For allocator_test.sh: a plug-in, which is also the least that LD_AUDIT accepts. */
#include <link.h>
#include <stdlib.h>
#include <string.h>

void copy_and_free(const char *text);

void copy_and_free(const char *text)
{
	char *volatile copy = strdup(text);

	free(copy);
}

unsigned int la_version(unsigned int version)
{
	return version;
}
