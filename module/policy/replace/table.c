// SPDX-License-Identifier: GPL-2.0
/* Lists the policies that the module offers. The first is the default. */
#include <linux/string.h>

#include "policy/replace/table.h"

const struct vmp_policy *const vmp_policies[] = {
	&vmp_wsclock,
	&vmp_adaptive,
	&vmp_aging,
	&vmp_ws,
	&vmp_clock,
	&vmp_clock_dirty,
	&vmp_nru,
	&vmp_two_hand,
	&vmp_nfu,
	&vmp_fifo,
	&vmp_lifo,
	&vmp_random,
	NULL
};

const struct vmp_policy *vmp_policy_find(const char *name)
{
	const struct vmp_policy *const *policy;

	for (policy = vmp_policies; *policy; policy++)
		if (!strcmp((*policy)->name, name))
			return *policy;
	return NULL;
}
