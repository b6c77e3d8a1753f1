# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Checks on the summary of `vmpolicy run --json 2>"$summary"`. Source tap.sh first.

summary=$TAP_TMP/summary

# summary_holds CONDITION: shell arithmetic on its figures. jq takes seconds to start in the VM.
summary_holds() (
	cat "$summary"
	set -u
	eval "$(tr '{,}' '\n' <"$summary" | sed -En 's/^"([a-z_]+)":(-?[0-9]+)$/\1=\2/p')"
	(($1))
)

# check_paged NAME [REGIONS]: the summary is of the whole service, and each region has the limit.
check_paged() {
	tap_check "$1 pages, with a heap of twice its limit" summary_holds "status == 0 &&
		peak_touched_bytes >= 2 * limit_bytes && faults_major > 0 &&
		peak_resident_bytes <= ${2:-1} * limit_bytes"
}
