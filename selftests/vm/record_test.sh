#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What vmpolicy record follows, and how a recording ends.
. selftests/tap.sh
. selftests/vm/lib/observe.sh
cd "$TAP_TMP" || exit

# A subshell is a fork with a region of its own, and a nested run opens another.
# Each lives until the recording has listed it.
"$vmpolicy" run -q -- "$working_set" 3 0:1:600000ms &
bystander=$!
# shellcheck disable=SC2016 # the inner shell expands these
"$vmpolicy" record -o family.rec -- bash -c '
	(until grep -q " regions=3 " family.rec; do sleep 0.2; done) &
	"$0" run -q -- "$1" 2 0:1:600000ms &
	wait %1
	until grep -q "^ages.* .* .* .* " family.rec && grep -q comm=working_set family.rec; do
		sleep 0.2
	done
	kill %2
	exit 7' "$vmpolicy" "$working_set" 2>advice
tap_is "record exits as the program does" $? 7
tap_is "the recording ends with that status" "$(tail -n 1 family.rec)" "end status=7"
page_size=$(getconf PAGESIZE)
tap_like "it names the page size, in the oldest format that can" \
	"$(head -n 2 family.rec | paste -sd' ')" \
	"^vmpolicy-recording $((page_size == 4096 ? 1 : 2)) run .* page_size=$page_size "
tap_check "it follows forks" test "$(grep -o '^region id=[0-9]*.*comm=bash' family.rec |
	cut -d' ' -f2 | sort -u | wc -l)" -ge 2
tap_check "it follows a descendant's own region" grep -q 'comm=working_set$' family.rec
tap_is "it leaves a bystander out" "$(grep -c " pid=$bystander " family.rec)" 0
tap_like "it recommends a limit" "$(<advice)" '^Recommended limit: .* for each process'

"$vmpolicy" record -o attached.rec --pid $bystander 2>advice &
recorder=$!
eventually grep -qs '^ages' attached.rec
"$vmpolicy" set --pid $bystander suspended=1
tap_check "an attached recording sees a suspension" eventually grep -q ' suspended=1 ' attached.rec
"$vmpolicy" set --pid $bystander suspended=0
kill $recorder
wait $recorder
tap_is "SIGTERM ends it in good order" "$? $(tail -n 1 attached.rec)" "0 end"
tap_like "it counts from the moment it attached" "$(grep -m 1 ^sample attached.rec)" \
	' touched=[0-9]{3,} .* faults_zero=0 '

tap_check "--duration ends it" "$vmpolicy" record -o brief.rec --pid $bystander --duration 200ms
"$vmpolicy" record -o last.rec --pid $bystander 2>advice &
recorder=$!
eventually grep -qs '^sample' last.rec
kill $bystander
wait $recorder
tap_is "so does the end of the program" "$? $(tail -n 1 last.rec)" "0 end"

tap_fails "an unknown region is named" 'no region 999999' "$vmpolicy" record --region 999999
tap_fails "a full disk is named" 'cannot write /dev/full: No space' \
	"$vmpolicy" record -o /dev/full -- touch ran
tap_fails "so is a report that cannot be written" 'cannot write no/such.html' \
	"$vmpolicy" run --report no/such.html -- touch ran
tap_check "neither costs a run" test ! -e ran

# With the clock stopped, a run is short on any machine.
tap_check "no region is left" eventually stop_clock
"$vmpolicy" run --report short.html -- "$working_set" 2 2>advice
tap_like "a short run is advised to keep all it touched" "$(<advice)" 'too short'
tap_check "run --report draws the page" grep -q '<svg' short.html
tap_is "with --json, the summary and the advice are both JSON" \
	"$("$vmpolicy" run --json --report short.html -- "$working_set" 2 2>&1 >/dev/null |
		jq -sc 'map(has("recommended_limit_bytes"))')" '[false,true]'

tap_done
