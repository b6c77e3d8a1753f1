// SPDX-License-Identifier: GPL-2.0
/*
 * A patch lists the four-byte units in which a page differs from an earlier state of itself.
 * It follows that state's encoding in one object, and so is read from its end:
 *
 *	encoding	{ index, new value }...	number of units
 */
#include <linux/compiler.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "store/codec/codec.h"

#define GROUP_WORDS	16

struct unit {
	u16 index;
	u32 value;
} __packed;

static inline bool groups_differ(const u64 *a, const u64 *b)
{
#pragma GCC unroll 16
	for (size_t i = 0; i < GROUP_WORDS; i++)
		if (unlikely(a[i] != b[i]))
			return true;
	return false;
}

int vmp_patch_encode(const void *earlier, const void *page, unsigned int size, u8 *out,
		     unsigned int room)
{
	const size_t group_units = GROUP_WORDS * sizeof(u64) / sizeof(u32);
	size_t count = 0, most = min_t(size_t, (room - !!room) / sizeof(struct unit), U8_MAX);
	const u32 *old = earlier, *new = page;
	struct unit *units = (struct unit *)out;

	for (size_t group = 0; group < size / sizeof(u32); group += group_units) {
		if (!groups_differ((const u64 *)(old + group), (const u64 *)(new + group)))
			continue;
		for (size_t i = group; i < group + group_units; i++) {
			if (old[i] == new[i])
				continue;
			if (count == most)
				return -1;
			units[count++] = (struct unit){ i, new[i] };
		}
	}
	if (!count)
		return 0;
	out[count * sizeof(*units)] = count;
	return count * sizeof(*units) + 1;
}

unsigned int vmp_patch_start(const u8 *object, unsigned int length)
{
	unsigned int patch = length ? object[length - 1] * sizeof(struct unit) + 1 : 0;

	return length - min(patch, length);
}

bool vmp_patch_apply(const u8 *patch, unsigned int length, void *page, unsigned int size)
{
	const struct unit *units = (const struct unit *)patch;

	if (length % sizeof(*units) != 1)
		return false;
	for (size_t i = 0; i < length / sizeof(*units); i++) {
		if (units[i].index >= size / sizeof(u32))
			return false;
		((u32 *)page)[units[i].index] = units[i].value;
	}
	return true;
}
