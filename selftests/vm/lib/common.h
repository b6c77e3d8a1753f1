/* SPDX-License-Identifier: GPL-2.0 */
/* Time, chance and small files. What cannot fail in a sound test ends it through die(). */
#ifndef SELFTESTS_COMMON_H
#define SELFTESTS_COMMON_H

#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* The C library's headers may be older than the kernel under test. */
#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE		25
#endif
#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#define MADV_GUARD_REMOVE	103
#endif
#ifndef SYS_mseal
#define SYS_mseal		462
#endif

#define KIB (1UL << 10)
#define MIB (1UL << 20)
#define TIB (1UL << 40)

/* Only a failing test waits this long, so it can suit the slowest machine. */
#ifndef PATIENCE_SECONDS
#define PATIENCE_SECONDS 60
#endif

/* A TAP comment. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void die(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/* The result of a call that returns -1 on failure. */
#define must(call) ({								\
	long must_result = (long)(call);					\
	if (must_result == -1)							\
		die("%s:%d: %s: %m", __FILE__, __LINE__, #call);		\
	must_result;								\
})

/* The errno of such a call, or 0 if it succeeds. */
#define error_of(call) ((long)(call) == -1 ? errno : 0)

/* Waits for another task to bring the condition about; false if it never does. */
#define eventually(condition) ({						\
	double give_up = wall_seconds() + PATIENCE_SECONDS;			\
	bool met;								\
	while (!(met = (condition)) && wall_seconds() < give_up)		\
		usleep(10000);							\
	met;									\
})

double clock_seconds(clockid_t clock);
double wall_seconds(void);
double cpu_seconds(void);

/* The amount of work in a race test, cut down for the sanitizer kernel. No bound depends on it. */
size_t scaled(size_t amount);
uint64_t number_from_environment(const char *name, uint64_t otherwise);

/* Any state will do, and nearby ones give unrelated numbers. */
uint64_t random_next(uint64_t *state);
size_t random_below(uint64_t *state, size_t bound);

/* Only arm64 ignores the top byte of an address, where a program may keep a tag. */
#ifdef __aarch64__
#define HAS_TAGGED_ADDRESSES true
#else
#define HAS_TAGGED_ADDRESSES false
#endif
#define tagged(pointer) ((__typeof__(pointer))((uintptr_t)(pointer) | 0xa5UL << 56))

/* Zeroed ordinary memory that children share. */
void *shared_memory(size_t bytes);

/* How many of the process's mappings overlap the range. */
size_t count_mappings(const void *start, size_t bytes);

/* Writes the machine code of a function that returns 42, ready to be run. */
void write_return_42(void *code);

/* The whole file, to be freed; NULL if it cannot be read. */
char *read_file(const char *path_format, ...) __attribute__((format(printf, 1, 2)));
int write_file(const char *path, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The number that follows the first `key` in a file. */
uint64_t number_in_file(const char *path, const char *key);
size_t count_occurrences(const char *text, const char *part);

/* A loop device over RAM, open for O_DIRECT. Another thread of the kernel does its I/O. */
int open_direct_disk(size_t bytes);

#endif /* SELFTESTS_COMMON_H */
