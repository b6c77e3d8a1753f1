# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

# stop_bpftrace PID: end a bpftrace that this shell started, and return its status.
# bpftrace 0.17 misses a signal that comes between two polls of its buffers, so the
# signal is repeated; but seldom, since one more cuts short its last read of them.
stop_bpftrace() {
	local tenths=0

	while kill -0 "$1" 2>/dev/null; do
		((tenths++ % 50)) || kill -TERM "$1" 2>/dev/null || true
		sleep 0.1
	done
	wait "$1"
}
