/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VMP_FORK_H
#define VMP_FORK_H

#include "core/space.h"

/*
 * Gives @child the contents of a range of @parent. For fork(), which keeps
 * faults out of that range. On failure the child may have a part of it.
 */
int vmp_fork_range(struct vmp_space *parent, struct vmp_space *child, pgoff_t first, pgoff_t last);

#endif /* VMP_FORK_H */
