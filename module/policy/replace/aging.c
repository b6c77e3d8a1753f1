// SPDX-License-Identifier: GPL-2.0
/*
 * Aging evicts the page with the lowest age, an 8-bit history of its reference bit.
 * A page that was used since the last tick ranks above every age.
 */
#include "policy/replace/parts/buckets.h"
#include "policy/replace/table.h"

const struct vmp_policy vmp_aging = {
	.name		= "aging",
	.summary	= "the lowest 8-bit history of reference bits",
	.state_size	= sizeof(struct vmp_buckets),
	.init		= vmp_ages_init,
	.insert		= vmp_ages_insert,
	.remove		= vmp_list_remove,
	.victim		= vmp_ages_victim,
	.sampled	= vmp_ages_sampled,
};
