#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What `vmpolicy run` promises of any program. Signals are in run_signals_test.c.
# shellcheck disable=SC2016 # the programs that are run expand these
. selftests/tap.sh
. selftests/vm/summary.sh

heap=("$BUILD/selftests/vm/helpers/working_set" 8 0:8:200)

output=$(echo in | vmpolicy run -- sh -c 'cat; echo "$1" >&2; exit 42' sh --quiet 2>"$summary")
tap_is "the exit status passes through" $? 42
tap_is "standard input and output pass through" "$output" in
tap_is "standard error and arguments pass through" "$(head -n 1 "$summary")" --quiet
tap_like "the summary has the working set" "$(<"$summary")" 'peak working set [0-9.]+ '
tap_like "the summary has the faults" "$(<"$summary")" 'faults: [0-9]+ major'
tap_like "the summary has the RAM saved" "$(<"$summary")" 'RAM (saved|lost) [0-9.]+ '
tap_is "--quiet adds nothing" "$(vmpolicy run --quiet echo alone 2>&1)" alone

vmpolicy run --json --limit 2M --policy fifo -- "${heap[@]}" 2>"$summary"
tap_like "the policy is used" "$(<"$summary")" '"policy":"fifo","limit_bytes":2097152,'
check_paged "the program"
tap_check "RAM is saved" summary_holds 'peak_wss_bytes > 0 && saved_bytes > 4 << 20 &&
	saved_bytes == peak_touched_bytes - peak_ram_bytes'

vmpolicy run --json --limit 2M -- env -i sh -c '"$@" & "$@"; wait' sh "${heap[@]}" 2>"$summary"
tap_check "children share the limit, even with no environment" summary_holds \
	'peak_resident_bytes <= 2 << 20 && faults_zero >= 4096'

tap_check "the smallest limit is enough to run" vmpolicy run --limit 64K -- sh -c 'echo a | cat'

mkfifo "$TAP_TMP/reader-done"
vmpolicy run -- sh -c 'exec >&-; read -r _ <"$1"' sh "$TAP_TMP/reader-done" 2>/dev/null |
	{ timeout 60 cat; echo $? >"$TAP_TMP/status"; echo >"$TAP_TMP/reader-done"; }
tap_is "a reader sees the end of output when the program closes it" "$(<"$TAP_TMP/status")" 0

tap_is "a closed standard input stays closed" \
	"$(vmpolicy run sh -c '[ -e /proc/$$/fd/0 ] || echo closed' <&- 2>/dev/null)" closed

# glibc's libmemusage wraps malloc() and mmap(), and prints what it saw.
LD_PRELOAD=libmemusage.so MEMUSAGE_PROG_NAME=working_set \
	timeout 120 vmpolicy run --json --limit 2M -- "${heap[@]}" 2>"$summary"
tap_is "another preload can be stacked" $? 0
tap_like "it still sees the program's calls" "$(<"$summary")" 'heap peak: 8[0-9]{6}'
check_paged "the program under it"

tap_like "a nested run has its own settings" \
	"$(vmpolicy run -q -l 8M -- vmpolicy run --json -l 2M -- "${heap[@]}" 2>&1)" \
	'"limit_bytes":2097152,.*"faults_major":[1-9]'

output=$(vmpolicy run --limit 1M --set store_cap=16K -- "${heap[0]}" 64 2>&1)
tap_is "a refused fault ends the run with SIGBUS" $? $((128 + $(kill -l BUS)))
tap_like "and the cause is named" "$output" 'SIGBUS.*store_cap'

noise=$BUILD/selftests/vm/helpers/noise
store_size=$(</sys/module/vmpolicy/parameters/store_size)
vmpolicy set store_size=1M
vmpolicy run --json --limit 1M -- "$noise" 4 2>"$summary"
tap_is "a program outgrows the store, and runs on" $? 0
tap_is "run warns once" "$(grep -c 'overflow.*raise store_size' "$summary")" 1
tap_check "overflow is no saving" summary_holds 'pages_overflowed > 0 && peak_ram_bytes >= 4 << 20'
output=$(vmpolicy run --limit 1M -- "$noise" 4 fork 2>&1)
tap_is "a forked child runs on too" $? 0
tap_like "and run warns of its overflow" "$output" 'overflow.*raise store_size'
vmpolicy run --limit 1M --set overflow=refuse -- "$noise" 4 2>"$summary"
tap_is "overflow=refuse ends it with SIGBUS" $? $((128 + $(kill -l BUS)))
vmpolicy set store_size="$store_size"
tap_check "a store_cap overflows when asked to" \
	vmpolicy run -q --limit 1M --set store_cap=16K --set overflow=system -- "$noise" 4

output=$(vmpolicy run --quiet --report "$TAP_TMP/report.html" -- \
	sh -c '"$@"; exit 3' sh "${heap[@]}" 2>&1)
tap_is "--report keeps the exit status" $? 3 || tap_diag "$output"
tap_check "and draws the page" grep -q '<svg' "$TAP_TMP/report.html"

printf '#!/no/such/interpreter\n' >"$TAP_TMP/orphan"
chmod +x "$TAP_TMP/orphan"
output=$(vmpolicy run "$TAP_TMP/orphan" 2>&1)
tap_is "a program that fails to start gets a status and no summary" "$? $output" \
	"127 vmpolicy run: cannot run $TAP_TMP/orphan: its interpreter is missing"

chmod 755 "$TAP_TMP"
cp "$BUILD/vmpolicy" "$BUILD/libvmpolicy-preload.so" "$TAP_TMP"
tap_fails "a user without access is told the cure" "no permission.*group 'vmpolicy'" \
	setpriv --reuid=65534 --regid=65534 --clear-groups "$TAP_TMP/vmpolicy" run /bin/true

tap_done
