/* SPDX-License-Identifier: GPL-2.0 */
/* Gives the benchmark a zram swap device of its own, and leaves the machine's others alone. */
#ifndef BENCH_ZRAM_H
#define BENCH_ZRAM_H

#include <stdbool.h>
#include <stdint.h>

/**
 * struct zram - a zram device; starts zeroed
 * @number: the N of /dev/zramN; empty until the device exists
 * @swapping: it is in use as swap
 */
struct zram {
	char number[16];
	bool swapping;
};

/**
 * zram_load() - load the zram driver if need be
 *
 * Return: false if the kernel has none.
 */
bool zram_load(void);

/**
 * zram_unload() - unload the driver if zram_load() loaded it
 */
void zram_unload(void);

/**
 * zram_add() - make a device, and swap to it before any other
 * @zram: the device
 * @compressor: the compression algorithm
 * @bytes: the size of the device
 *
 * Call zram_remove() even if this fails.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int zram_add(struct zram *zram, const char *compressor, uint64_t bytes);

/**
 * zram_remove() - stop swapping to a device and remove it, if it exists
 * @zram: the device
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int zram_remove(struct zram *zram);

/**
 * zram_usage() - read how much a device holds
 * @zram: the device
 * @pages: receives the number of pages
 * @bytes: receives its mem_used_total
 */
void zram_usage(const struct zram *zram, uint64_t *pages, uint64_t *bytes);

#endif /* BENCH_ZRAM_H */
