// SPDX-License-Identifier: GPL-2.0
/* For allocator_test.sh: each scenario prints what a program can see of its allocator. */
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MIB	(1UL << 20)

void *__libc_malloc(size_t size);

/* The compiler must not know that a call with this size fails. */
static volatile size_t too_much = SIZE_MAX - 8;

static void show_block(const char *call, char *block, size_t alignment, size_t size)
{
	if (!block) {
		printf("%s: %m\n", call);
		return;
	}
	memset(block, 1, size);
	printf("%s: misaligned by %zu, %s\n", call, (uintptr_t)block % alignment,
	       malloc_usable_size(block) < size ? "short" : "long enough");
	free(block);
}

#define SHOW(call, alignment, size) (errno = 0, show_block(#call, call, alignment, size))

static int edges(void)
{
	size_t page = getpagesize();
	char *block;
	void *aligned;

	for (int i = 0; i < 4; i++)
		printf("%zu\n", (uintptr_t)malloc(1) % 16);
	SHOW(malloc(0), 16, 0);
	SHOW(malloc(9 * MIB), 16, 9 * MIB);
	SHOW(malloc(too_much), 16, 0);
	SHOW(calloc(too_much, 2), 16, 0);
	SHOW(realloc(malloc(1), 0), 16, 0);
	SHOW(realloc(malloc(1), too_much), 16, 0);
	SHOW(realloc(malloc(9 * MIB), too_much), 16, 0);
	SHOW(realloc(malloc(9 * MIB), 10), 16, 10);
	SHOW(reallocarray(NULL, 3, 5), 16, 15);
	SHOW(memalign(48, 1), 64, 1);
	SHOW(memalign(too_much, 1), 16, 0);
	SHOW(memalign(4 * MIB, 9 * MIB), 4 * MIB, 9 * MIB);
	SHOW(aligned_alloc(48, 1), 64, 1);
	SHOW(valloc(1), page, 1);
	SHOW(pvalloc(page + 1), page, 2 * page);
	SHOW(pvalloc(too_much), page, 0);
	SHOW(__libc_malloc(1), 16, 1);
	printf("%d %d\n", posix_memalign(&aligned, 4, 1), posix_memalign(&aligned, 64, too_much));

	/* This splits the block's mapping, which can then not be remapped. */
	block = calloc(9, MIB);
	block[9 * MIB - 1] = 7;
	madvise(block + MIB - (uintptr_t)block % page, page, MADV_DONTDUMP);
	block = realloc(block, 20 * MIB);
	printf("%d %d\n", block[0], block[9 * MIB - 1]);
	return 0;
}

static int deepbind(void)
{
	void *plugin = dlopen("./plugin.so", RTLD_NOW | RTLD_DEEPBIND);

	((void (*)(const char *))dlsym(plugin, "copy_and_free"))("text");
	return 0;
}

static int handle(void)
{
	void *libc = dlopen("libc.so.6", RTLD_NOW);

	((void (*)(void *))dlsym(libc, "free"))(strdup("text"));
	free(((void *(*)(size_t))dlsym(libc, "malloc"))(100));
	return 0;
}

static int grow(void)
{
	char *buffer = NULL;

	for (size_t size = MIB; size < 300 * MIB; size += size / 10) {
		buffer = realloc(buffer, size);
		if (!buffer)
			return 1;
		buffer[size - 1] = 1;
	}
	return 0;
}

static int reuse(void)
{
	void *blocks[250];

	for (int i = 0; i < 250; i++)
		blocks[i] = malloc(MIB);
	for (int i = 0; i < 250; i++)
		free(blocks[i]);
	return !blocks[249] || !malloc(330 * MIB);
}

static int own(void)
{
	void (*sdallocx)(void *block, size_t size, int flags) = dlsym(RTLD_DEFAULT, "sdallocx");

	sdallocx(malloc(9 * MIB), 9 * MIB, 0);
	sdallocx(malloc(100), 100, 0);
	return 0;
}

static void allocate(void)
{
	free(malloc(MIB));
}

static void register_early(void)
{
	pthread_atfork(allocate, allocate, allocate);
}

/* This runs before any constructor, and so before the first allocation. */
static void (*const preinit)(void) __attribute__((section(".preinit_array"), used)) = register_early;

static int atfork(void)
{
	return fork() < 0;
}

static int plain(void)
{
	char *mapping = mmap(NULL, MIB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	mapping[0] = 1;
	SHOW(malloc(100), 16, 100);
	return 0;
}

static int overflow(void)
{
	char *volatile block = malloc(8);

	block[8] = 1;
	return 0;
}

#define SCENARIO(name) { #name, name }

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*play)(void);
	} scenarios[] = {
		SCENARIO(edges), SCENARIO(deepbind), SCENARIO(handle), SCENARIO(grow),
		SCENARIO(reuse), SCENARIO(own), SCENARIO(plain), SCENARIO(overflow),
		SCENARIO(atfork), {}
	};

	for (int i = 0; argc == 2 && scenarios[i].name; i++)
		if (!strcmp(scenarios[i].name, argv[1]))
			return scenarios[i].play();
	return 2;
}
