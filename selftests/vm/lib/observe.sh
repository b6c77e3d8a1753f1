# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
# What the tests of top, record and the bpftrace scripts share.

vmpolicy=$(realpath "$BUILD/vmpolicy")
working_set=$(realpath "$BUILD/selftests/vm/helpers/working_set")

# eventually COMMAND...: retry until it succeeds, for at most $deadline_s or a minute.
eventually() {
	local deadline=$((SECONDS + ${deadline_s:-60}))

	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.2
	done
}

# stop_clock: fails while there are regions. The next program gets a fresh module.
stop_clock() {
	echo stop >/sys/kernel/debug/vmpolicy/clock
}

# json_number NAME: its first value in the JSON on standard input.
json_number() {
	local json

	json=$(cat)
	[[ $json =~ \"$1\":([0-9]+) ]] && echo "${BASH_REMATCH[1]}"
}
