#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# vmpolicy bench, at a tiny size: every side runs and is checked, and the machine is put back.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

readonly TINY=(--runs 1 --size 2M --references 500 --data /bin/bash)

machine_state() {
	grep -rs . /sys/module/{vmpolicy,zswap}/parameters /sys/kernel/mm/lru_gen/enabled \
		/proc/sys/vm/page-cluster /proc/swaps /sys/fs/cgroup/cgroup.subtree_control | sort
	find /sys/fs/cgroup /sys/block /tmp -maxdepth 1 | sort
}

before=$(machine_state)
zswap=zswap
[ -d /sys/module/zswap ] || zswap=

results=$(vmpolicy bench "${TINY[@]}" --workload uniform --side zram-mglru,zswap,clock \
	--limit 1536K --set batch=8)
tap_is "it succeeds" $? 0
tap_diag "$results"
# The kernel may kill a peer under its limit, and the benchmark then says so.
[ -n "$zswap" ] || tap_skip "zswap pages, and gets its data back" "this kernel has no zswap"
for side in zram-mglru $zswap clock; do
	tap_is "$side pages, and gets its data back" "$(awk -F ' *[|] *' -v side="$side" \
		'$3 == side && NF == 16 { print ($15 == "ok" && $8 > 0) ||
			(side != "clock" && $15 ~ /^OOM-killed/) }' <<<"$results")" 1
done
tap_is "the machine is put back" "$(machine_state)" "$before"

# With room for all its data, so that the kernel does not kill it first.
vmpolicy bench "${TINY[@]}" --references 1000000 --runs 20 --workload loop --limit 16M \
	--side "${zswap:-zram-mglru}" &
until grep -q zram /proc/swaps || ! kill -0 $!; do
	sleep 0.05
done
kill -TERM $!
wait $!
tap_is "a signal ends it" $? 143
tap_is "and the machine is put back" "$(machine_state)" "$before"
tap_done
