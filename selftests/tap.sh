# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# TAP output for tests written in bash. A test sources this file, makes its
# checks, and ends with tap_done. $TAP_TMP is a scratch directory, removed at exit.

tap_count=0
tap_failures=0
TAP_TMP=$(mktemp -d -t vmpolicy-test.XXXXXX) || exit
trap 'rm -rf "$TAP_TMP"' EXIT
echo "TAP version 13"

# tap_diag [TEXT...]: print TEXT, or else standard input, as comments.
# shellcheck disable=SC2120 # the tests pass arguments
tap_diag() {
	if [ $# = 0 ]; then
		awk '{ print "# " $0 }'
	else
		printf '# %s\n' "${*//$'\n'/$'\n# '}"
	fi
}

# tap_pass NAME
tap_pass() {
	echo "ok $((++tap_count)) $1"
}

# tap_fail NAME [DETAIL...]
tap_fail() {
	local detail

	for detail in "${@:2}"; do
		tap_diag "$detail"
	done
	echo "not ok $((++tap_count)) $1"
	tap_failures=$((tap_failures + 1))
	return 1
}

# tap_skip NAME REASON
tap_skip() {
	tap_pass "$1 # SKIP $2"
}

# tap_check NAME COMMAND...: passes if COMMAND does; shows its output if not.
tap_check() {
	local tap_log=$TAP_TMP/.check-$tap_count

	if "${@:2}" >"$tap_log" 2>&1; then
		tap_pass "$1"
	else
		tap_fail "$1" "status $? from: ${*:2}" "$(tail -n 50 "$tap_log")"
	fi
}

# tap_is NAME GOT EXPECTED
tap_is() {
	if [ "$2" = "$3" ]; then
		tap_pass "$1"
	else
		tap_fail "$1" "     got: $2" "expected: $3"
	fi
}

# tap_like NAME TEXT PATTERN: some line of TEXT matches the extended regex.
tap_like() {
	if grep -qE -- "$3" <<<"$2"; then
		tap_pass "$1"
	else
		tap_fail "$1" "nothing matches '$3' in:" "$2"
	fi
}

# tap_fails NAME PATTERN COMMAND...: COMMAND fails, and its output says why.
tap_fails() {
	local tap_output

	if tap_output=$("${@:3}" 2>&1); then
		tap_fail "$1" "should have failed: ${*:3}" "$tap_output"
	else
		tap_like "$1" "$tap_output" "$2"
	fi
}

# tap_skip_all REASON: before any check, skip the whole program.
tap_skip_all() {
	echo "1..0 # SKIP $1"
	exit 0
}

# The plan comes last, so a program that dies on the way has none, and fails.
tap_done() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
