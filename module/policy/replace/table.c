// SPDX-License-Identifier: GPL-2.0
/* Makes a table of the policies in list.h, and looks them up by name. */
#include <linux/string.h>

#include "policy/replace/table.h"

const struct vmp_policy *const vmp_policies[] = {
#define VMP_POLICY(id) (&vmp_##id),
#include "policy/replace/list.h"
#undef VMP_POLICY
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
