#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftests/run counts every way in which a test program can go wrong.
. selftests/tap.sh

# verdict NAME SCRIPT EXPECTED: the runner's last line and status for that program.
verdict() {
	local output status

	echo "$2" >"$TAP_TMP/sample_test.sh"
	output=$(BUILD=$TAP_TMP selftests/run host "$TAP_TMP/sample_test.sh" 2>&1)
	status=$?
	tap_is "$1" "${output##*$'\n'}; $status" "$3"
}

tap='. selftests/tap.sh;'
verdict "passes are counted" "$tap tap_check a true; tap_is b 1 1; tap_like c xy ^x; tap_done" \
	"3 passed, 0 failed; 0"
verdict "each kind of check can fail" "$tap tap_check a false; tap_is b 1 2; tap_like c xy ^y
	tap_fails d . echo fine; tap_fails e reason false; tap_done" "0 passed, 5 failed; 1"
verdict "a skip is not a pass" "$tap tap_pass a; tap_skip b why; tap_done" \
	"1 passed, 0 failed, 1 skipped; 0"
verdict "a whole program can skip" "$tap tap_skip_all why" "0 passed, 0 failed, 1 skipped; 0"
verdict "no plan is a failure" "$tap tap_pass a" "1 passed, 1 failed; 1"
verdict "no tests is a failure" "$tap tap_done" "0 passed, 1 failed; 1"
verdict "fewer tests than planned is a failure" "echo 1..2; echo ok 1 a" "1 passed, 1 failed; 1"
verdict "a crash after the last test is a failure" 'echo 1..1; printf "ok 1 a"; kill -KILL $$' \
	"1 passed, 1 failed; 1"
VMPOLICY_TEST_TIMEOUT=2 verdict "a hang is a failure" "echo 1..1; echo ok 1 a; sleep 60" \
	"1 passed, 1 failed; 1"

echo "$tap tap_diag aside; tap_pass a; tap_fail b cause; tap_done" >"$TAP_TMP/sample_test.sh"
tap_is "the list of failures gives each one's cause" \
	"$(BUILD=$TAP_TMP selftests/run host "$TAP_TMP/sample_test.sh" | sed -n '/^FAIL/,+1p')" \
	$'FAIL [host] sample_test.sh: b\n    # cause'

SECONDS=0
verdict "a program may leave a child behind" "$tap sleep 60 & tap_pass a; tap_done" \
	"1 passed, 0 failed; 0"
tap_check "that child is not waited for" test $SECONDS -lt 50
tap_done
