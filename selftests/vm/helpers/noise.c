// SPDX-License-Identifier: GPL-2.0
/*
 * noise MIB [fork]
 *
 * Fills a heap block with data that does not compress, and checks it. With
 * "fork", a forked child does so.
 */
#include <err.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	size_t count = argc > 1 ? (strtoul(argv[1], NULL, 10) << 20) / sizeof(int) : 0;
	volatile int *block = malloc(count * sizeof(int));
	int status;

	if (!count || !block)
		errx(2, "usage: noise MIB [fork]");
	if (argc > 2 && fork())
		return wait(&status) < 0 || status;

	srand48(1);
	for (size_t i = 0; i < count; i++)
		block[i] = mrand48();
	srand48(1);
	for (size_t i = 0; i < count; i++)
		if (block[i] != mrand48())
			errx(1, "word %zu is wrong", i);
	return 0;
}
