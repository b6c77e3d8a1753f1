#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The demo and the tests must not wait for ever on a bpftrace that missed its signal.
. scripts/lib/bpftrace.sh
. selftests/tap.sh

# fake_tracer MISSES: ignores that many signals, then ends with status 7.
fake_tracer() {
	local misses=$1

	trap '((misses--)) || exit 7' TERM
	echo ready
	for _ in {1..300}; do sleep 0.1; done
}

for misses in 0 1; do
	coproc fake_tracer $misses
	tracer=$!
	read -r -u "${COPROC[0]}"
	stop_bpftrace $tracer
	tap_is "a tracer that misses $misses of its signals ends, with its own status" $? 7
done

tap_done
