// SPDX-License-Identifier: GPL-2.0
#include "core/pool.h"

struct vmp_pool vmp_pool ____cacheline_aligned;
