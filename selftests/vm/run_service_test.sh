#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Under `vmpolicy run`, a program takes no more RAM than without it, and is one service.
# shellcheck disable=SC2016 # the programs that are run expand these
. selftests/tap.sh
. selftests/vm/service.sh
. selftests/vm/summary.sh

helpers=$BUILD/selftests/vm/helpers
memory=$helpers/memory

# start COMMAND...: in a new cgroup, and until it says that it is ready.
start() {
	cgroup_create
	exec_in_cgroup "$@" >"$TAP_TMP/ready" &
	disown
	await test -s "$TAP_TMP/ready"
}

stop() {
	cgroup_remove
	rm "$TAP_TMP/ready"
}

# ram_of RUN-OPTION ARGUMENT...: the RAM that `memory` then takes, without the page cache.
ram_of() {
	start vmpolicy run -q "$1" -- "$memory" "${@:2}"
	echo $(($(cgroup_bytes anon shmem kernel) +
		$(sed -n 's/^descriptor_bytes //p' /proc/vmpolicy/stat)))
	stop
}

# check_ram NAME PERCENT RUN-OPTION ARGUMENT...
check_ram() {
	local ordinary paged

	ordinary=$(ram_of --baseline "${@:4}")
	paged=$(ram_of "${@:3}")
	tap_diag "$paged bytes, and $ordinary of ordinary memory"
	tap_check "$1" test $((paged * 100)) -le $((ordinary * $2))
}

# A huge page would make the baseline larger than what the program uses.
huge_pages=/sys/kernel/mm/transparent_hugepage/enabled
huge_before=$(sed 's/.*\[\(.*\)\].*/\1/' $huge_pages)
echo never >$huge_pages
check_ram "30 readers of a forked heap take little more than without vmpolicy" 150 \
	--limit=0 readers 8 30
check_ram "data that does not compress takes at most 5% more" 105 --limit=12M noise 24
echo "$huge_before" >$huge_pages

start vmpolicy run -q -- "$memory" untouched 64
tap_check "reading what was never written takes no frames" test "$(cell services resident)" -lt 256
stop

vmpolicy run --limit 8M -- "$helpers/noise" 12 2>"$summary"
tap_like "the summary gives a loss as a loss" "$(<"$summary")" 'RAM lost [0-9.]+ KiB'
vmpolicy run --json --limit 1M -- "$memory" realloc 200 2>"$summary"
tap_check "and claims no saving for pages that were never used" summary_holds \
	'saved_bytes < 1 << 20 && peak_touched_bytes < 2 << 20'
vmpolicy run --json --ram 4M -- "$helpers/noise" 2 fork 2>"$summary"
tap_check "it counts a forked child" summary_holds \
	'peak_touched_bytes >= 2 << 20 && ram_bytes == 4 << 20'

# The static program holds its buffer until the reader goes, which waits for two looks at it.
vmpolicy run --json -- sh -c '/run/vm/busybox dd if=/dev/zero bs=16M count=1 2>/dev/null |
	{ head -c 1 >/dev/null; sleep 2.5; }' 2>"$summary"
tap_check "and the memory of a static child, as outside" summary_holds \
	'outside_bytes >= 16 << 20 && peak_touched_bytes < 16 << 20'

vmpolicy run -- sh -c '(while :; do sleep 1; done) >/dev/null 2>&1 & echo $!' \
	>"$TAP_TMP/daemon" 2>"$summary"
daemon=$(<"$TAP_TMP/daemon")
tap_like "it names a daemon that goes on" "$(<"$summary")" "goes on in process $daemon;"
vmpolicy set --pid "$daemon" ram=8M
tap_is "whose pid then stands for the service" "$(cell services ram_bytes)" $((8 << 20))
kill "$daemon"
await grep -q '^regions 0$' /proc/vmpolicy/stat

start vmpolicy run -- "$memory" readers 1 2
vmpolicy set --pid $! limit=512K
tap_is "set --pid on a run reaches every worker" "$(cell regions limit)" "128 128 128"
vmpolicy set --pid "$(cell regions pid | cut -d' ' -f3)" limit=1M
tap_is "and on a worker only that one" "$(cell regions limit)" "128 128 256"
vmpolicy set --service "$(cell services id)" limit=0 ram=3M
tap_is "set --service reaches them all" "$(cell regions limit)" "0 0 0"
tap_like "and lists the settings" "$(vmpolicy set --service "$(cell services id)")" ram=3145728
tap_like "stat --services has one row" "$(vmpolicy stat --services | tail -n +2)" \
	'^ *[0-9]+ +[0-9]+ +3 .* 3.0 MiB .* memory$'
tap_like "so has top" "$(vmpolicy top --services --json -i 10ms -n 1)" \
	'"services":\[\{[^{]*"comm":"memory"\}\]'
tap_like "and Prometheus has its budget" "$(vmpolicy stat --prometheus)" \
	'vmpolicy_service_ram_bytes\{service="[0-9]+"\} 3145728'
stop
tap_like "a service that does not exist is named" "$(vmpolicy set --service 99999 ram=1M 2>&1)" \
	'no service 99999'

cgroup_create
echo 16M >$CGROUP/memory.max
(exec_in_cgroup vmpolicy run --json -- "$helpers/working_set" 32 0:32:100 2>"$summary")
tap_check "a program of twice its cgroup's limit lives within it" summary_holds \
	'status == 0 && peak_touched_bytes >= 32 << 20 && peak_ram_bytes <= (16 << 20) * 11 / 10'
cgroup_remove

tap_done
