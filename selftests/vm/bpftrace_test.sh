#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: long
# Runs every script of tools/bpftrace. They start slowly, so all watch the same programs.
. scripts/lib/bpftrace.sh
. selftests/tap.sh
. selftests/vm/lib/observe.sh
[[ ${VM_KERNEL:-} != debug* ]] || tap_skip_all "the debug kernel has no BPF"

faults_counted() {
	awk '/^faults_(zero|minor|major) / { sum += $2 } END { print sum }' /proc/vmpolicy/stat
}

# is_ready PID: bpftrace polls its buffers once it has attached; or it has died.
# shellcheck disable=SC2317 # called through eventually
is_ready() {
	[ ! -d "/proc/$1" ] || grep -qE 'ep_poll|epoll' "/proc/$1/wchan"
}

# shellcheck disable=SC2317
has() {
	grep -qE -- "$2" "$TAP_TMP/$1"
}

# printed SCRIPT NAME PATTERN
printed() {
	has "$1" "$3" || tail -n 20 "$TAP_TMP/$1" | tap_diag
	tap_check "$1 $2" has "$1" "$3"
}

tap_check "the module has no BTF" test ! -e /sys/kernel/btf/vmpolicy

declare -A tracers
for script in tools/bpftrace/*.bt; do
	"$script" >"$TAP_TMP/${script##*/}" 2>&1 &
	tracers[${script##*/}]=$!
done
for tracer in "${tracers[@]}"; do
	deadline_s=240 eventually is_ready "$tracer"
done

before=$(faults_counted)
"$vmpolicy" run -q --limit 1M -- "$working_set" 2 0:2:500 0:1:600000ms &
program=$!
eventually has faults.bt ' major '
"$vmpolicy" set --pid $program suspended=1
eventually has decisions.bt ' suspend '
"$vmpolicy" set --pid $program suspended=0
eventually has decisions.bt ' resume '
kill -STOP $program

# While the program lives, for its symbols.
stop_bpftrace "${tracers[stacks.bt]}"
tap_is "stacks.bt ends cleanly" $? 0
unset 'tracers[stacks.bt]'
kill -KILL $program
wait $program 2>/dev/null
counted=$(($(faults_counted) - before))
for script in "${!tracers[@]}"; do
	stop_bpftrace "${tracers[$script]}"
	tap_is "$script ends cleanly" $? 0
done

printed faults.bt "logs a fault" \
	"^[0-9]+ +$program +working_set +[0-9]+ +major +(read|write) +[0-9a-f]+000 +[0-9]+$"
printed latency.bt "has first touches" '^@latency_ns\[zero\]'
printed latency.bt "has major faults" '^@latency_ns\[major\]'
printed refault.bt "finds refaults" '^\[[0-9]+, [0-9K]+\) +[1-9]'
tap_is "refault.bt places every one" "$(grep -c '^@unmatched' "$TAP_TMP/refault.bt")" 0
printed stacks.bt "names the function" '^ +use_pages'
printed decisions.bt "logs a quota" ' (grow|shrink) +quota [0-9]+ -> [0-9]+, wss'
printed decisions.bt "logs a suspension" ' suspend +wss [0-9]+, demand [0-9]+, pool [1-9]'
printed decisions.bt "logs a resumption" ' resume +wss'

traced=$(awk '/^@summary_ns/ { sum += $3 } END { print sum }' "$TAP_TMP/latency.bt")
tap_check "there were faults to count" test "$counted" -gt 512
tap_is "bpftrace counts as many faults as the module" "$traced" "$counted"

tap_done
