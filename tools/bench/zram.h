/* SPDX-License-Identifier: GPL-2.0 */
/* A zram device of the benchmark's own, as swap. The machine's other devices are left alone. */
#ifndef BENCH_ZRAM_H
#define BENCH_ZRAM_H

#include <stdbool.h>
#include <stdint.h>

struct zram {
	char number[16];	/* empty until the device exists */
	bool swapping;
};

/* Loads the driver if need be. False if the kernel has none. */
bool zram_load(void);
/* Unloads it if zram_load() loaded it. */
void zram_unload(void);

/* These return an exit status. Call zram_remove() whether zram_add() succeeds or not. */
int zram_add(struct zram *zram, const char *compressor, uint64_t bytes);
int zram_remove(struct zram *zram);

/* The pages that it holds, and its mem_used_total. */
void zram_usage(const struct zram *zram, uint64_t *pages, uint64_t *bytes);

#endif /* BENCH_ZRAM_H */
