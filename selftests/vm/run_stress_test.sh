#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# stress-ng's memory stressors verify their data under `vmpolicy run`.
. selftests/tap.sh

major_faults() {
	awk '$1 == "faults_major" { print $2 }' /proc/vmpolicy/stat
}

# stress STRESSOR OPTION...: stress-ng restarts a worker that dies, unless it is --oomable.
stress() {
	local before output

	before=$(major_faults)
	output=$(vmpolicy run --quiet --limit 1M -- stress-ng --verify --oomable --verbose \
		--temp-path "$TAP_TMP" --timeout 200 "--$1" 1 "${@:2}" 2>&1)
	tap_is "$1 passes" $? 0 || tap_diag "$output"
	tap_is "$1 reports no failure or death" "$(grep -E 'fail:|error:|died|killed' <<<"$output")" ""
	tap_check "$1 paged" test "$(major_faults)" -gt "$before"
}

stress vm --vm-bytes 3M --vm-method incdec --vm-ops 1500
stress malloc --malloc-bytes 64K --malloc-max 512 --malloc-ops 3000 --malloc-touch
stress mmap --mmap-bytes 2M --mmap-ops 2 --mmap-mprotect
stress mremap --mremap-bytes 4M --mremap-ops 1

tap_done
