// SPDX-License-Identifier: GPL-2.0
/* Makes a table of the policies in ideal_list.h, and looks them up by name. */
#include <string.h>

#include "sim/ideal.h"

const struct ideal_policy *const ideal_policies[] = {
#define IDEAL_POLICY(id) (&ideal_##id),
#include "sim/ideal_list.h"
#undef IDEAL_POLICY
	NULL
};

const struct ideal_policy *ideal_policy_find(const char *name)
{
	for (const struct ideal_policy *const *policy = ideal_policies; *policy; policy++)
		if (!strcmp((*policy)->name, name))
			return *policy;
	return NULL;
}
