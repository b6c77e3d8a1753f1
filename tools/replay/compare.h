/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef REPLAY_COMPARE_H
#define REPLAY_COMPARE_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/sim.h"
#include "simview/request.h"
#include "util/progress.h"
#include "util/table.h"

struct replay {
	struct sim_request request;
	bool batched;
	struct sim_config config;
	struct table table;
	struct progress progress;
	size_t runs_done;
};

int replay_compare_all(struct replay *replay);

#endif /* REPLAY_COMPARE_H */
