/* SPDX-License-Identifier: GPL-2.0 */
/* The one zsmalloc pool, and the only code that knows zsmalloc's interface. */
#ifndef VMP_ZS_H
#define VMP_ZS_H

#include <linux/types.h>

/* zsmalloc allocates a word for each handle, outside the pool's own count. */
#define VMP_ZS_HANDLE_BYTES	sizeof(unsigned long)

int vmp_zs_init(void);
void vmp_zs_exit(void);

/* Returns 0 without memory. */
unsigned long vmp_zs_write(const void *data, unsigned int length);
void vmp_zs_free(unsigned long handle);

/* No sleeping between these two. */
const void *vmp_zs_read_begin(unsigned long handle);
void vmp_zs_read_end(unsigned long handle);

/* From this length on, an object takes a whole page. */
unsigned int vmp_zs_huge_length(void);
unsigned long vmp_zs_bytes(void);
void vmp_zs_compact(void);

#endif /* VMP_ZS_H */
