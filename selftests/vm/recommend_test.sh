#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: icount
# The recommended limit is right: few major faults at it, and many at half of it.
. selftests/tap.sh
. selftests/vm/lib/observe.sh

# recommend PROGRAM...: sets limit and touched, in KiB.
recommend() {
	"$vmpolicy" record -o "$TAP_TMP/run.rec" --json -- "$@" >/dev/null 2>"$TAP_TMP/advice"
	limit=$(($(json_number recommended_limit_bytes <"$TAP_TMP/advice") / 1024))
	tap_like "${1##*/} has a curve to go by" "$(<"$TAP_TMP/advice")" '"basis":"curve"'
	touched=$(($(json_number peak_touched_bytes <"$TAP_TMP/advice") / 1024))
}

# major_faults KIB PROGRAM...
major_faults() {
	"$vmpolicy" run --json --limit "$1K" -- "${@:2}" 2>&1 >/dev/null | json_number faults_major
}

# check_limit NAME PROGRAM...: even a limit that fits loses some pages to the start-up, so
# "few" is a fault for each frame, and "many" is four.
check_limit() {
	local few many

	few=$(major_faults "$limit" "${@:2}")
	many=$(major_faults $((limit / 2)) "${@:2}")
	tap_diag "$1: touched $touched KiB; $few major faults at $limit KiB, $many at half"
	tap_check "$1 takes few major faults at the limit" test "$few" -le $((limit / 4))
	tap_check "$1 takes many at half of it" test "$many" -ge $((limit / 4 * 4))
}

recommend "$working_set" 16 12:16:2000ms
tap_check "a working set of 4 MiB in 16 gets 4 to 6 MiB" \
	test "$limit" -ge 4096 -a "$limit" -le 6144
check_limit "the known working set" "$working_set" 16 12:16:20000

# lookups COUNT: a table of 4 MB, and lookups all over it.
lookups() {
	echo "CREATE TABLE t(id INTEGER PRIMARY KEY, body);
		INSERT INTO t SELECT value, zeroblob(1000) FROM generate_series(1, 4000);
		SELECT sum(length((SELECT body FROM t WHERE id = value * value % 4001)))
		FROM generate_series(1, $1);"
}

recommend sqlite3 :memory: "$(lookups 300000)"
check_limit sqlite3 sqlite3 :memory: "$(lookups 25000)"

tap_done
