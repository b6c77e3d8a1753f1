// SPDX-License-Identifier: GPL-2.0
/*
 * memory readers MIB COUNT   COUNT forked children read a heap, and stay until a signal
 * memory untouched MIB       reads a block that was never written, and stays likewise
 * memory noise MIB           fills a block with random bytes, reads it, and stays likewise
 * memory realloc MIB         grows a block in steps, touching only its last byte
 * memory children COUNT      so many children live at once, and each checks the heap
 *
 * Those that stay first print a line, once all their memory is in use.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define STRIDE	64

static unsigned long sum_of(const volatile char *block, size_t size)
{
	unsigned long sum = 0;

	for (size_t i = 0; i < size; i += STRIDE)
		sum += block[i];
	return sum;
}

static char *random_block(size_t size)
{
	int *block = malloc(size);

	for (size_t i = 0; i < size / sizeof(*block); i++)
		block[i] = (int)mrand48();
	return (char *)block;
}

/* Each child reads the block, says so, and lives until the returned descriptor is closed. */
static int fork_readers(const char *block, size_t size, int count)
{
	unsigned long sum = sum_of(block, size);
	int done[2], end[2];
	char right;

	if (pipe(done) || pipe(end))
		err(1, "pipe");
	for (int i = 0; i < count; i++) {
		pid_t child = fork();

		if (child < 0)
			err(1, "fork");
		if (!child) {
			close(end[1]);
			right = sum_of(block, size) == sum;
			_exit(write(done[1], &right, 1) != 1 || read(end[0], &right, 1));
		}
	}
	close(done[1]);
	for (int i = 0; i < count; i++)
		if (read(done[0], &right, 1) != 1 || !right)
			errx(1, "a child has not read the heap");
	return end[1];
}

static int wait_for_all(void)
{
	int status, failed = 0;

	while (wait(&status) > 0)
		failed |= status;
	return !!failed;
}

static int grow(size_t size)
{
	volatile char *block = NULL;

	for (size_t now = 1 << 16; now <= size; now += now / 4) {
		block = realloc((void *)block, now);
		block[now - 1] = 1;
	}
	return 0;
}

int main(int argc, char **argv)
{
	size_t number = argc > 2 ? strtoul(argv[2], NULL, 10) : 0, size = number << 20;

	if (!number)
		errx(2, "usage: memory readers|untouched|noise|realloc|children NUMBER [COUNT]");
	if (!strcmp(argv[1], "realloc"))
		return grow(size);
	if (!strcmp(argv[1], "children")) {
		close(fork_readers(random_block(1 << 16), 1 << 16, (int)number));
		return wait_for_all();
	}

	if (!strcmp(argv[1], "readers"))
		fork_readers(random_block(size), size, argc > 3 ? atoi(argv[3]) : 1);
	else
		sum_of(strcmp(argv[1], "noise") ? calloc(1, size) : random_block(size), size);
	puts("ready");
	fflush(stdout);
	pause();
}
