#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# vmpolicy run --trace captures what a program really refers to.
# shellcheck disable=SC2317 # tap_check calls the functions
. selftests/tap.sh

references=$BUILD/selftests/vm/helpers/references
captured=$TAP_TMP/captured true=$TAP_TMP/true

# lru COLUMN TRACE: that figure at 4, 8 and 16 times the window.
lru() {
	vmpolicy sim --csv --policy lru --frames 64,128,256 "$2" 2>/dev/null | tail -n +2 | cut -d, -f"$1"
}

# within PERCENT COLUMN: the few pages that the program's allocator touches are left out.
within() {
	paste <(lru "$2" "$true") <(lru "$2" "$captured") <(lru "$2" "$TAP_TMP/idle") |
		awk -v most="$1" '{ print; off = $2 - $3 - $1 }
			100 * (off < 0 ? -off : off) > most * $1 { bad = 1 }
			END { exit bad || NR != 3 }'
}

vmpolicy run --quiet --trace "$TAP_TMP/idle" --trace-window 16 -- "$references" loop 0
for pattern in skewed phases loop; do
	vmpolicy run --quiet --trace "$captured" --trace-window 16 -- "$references" $pattern 12000
	"$references" $pattern 12000 print >"$true"
	tap_check "LRU's faults on $pattern are within 2% of those on the true sequence" within 2 4
done
tap_check "and so are its write-backs on the loop" within 2 5
tap_is "nothing was compressed" "$(sed -n 's/^pages_compressed //p' /proc/vmpolicy/stat)" 0
tap_like "sim says from where it is faithful" "$(vmpolicy sim -p lru -f 64 "$captured" 2>&1)" \
	'format vmpolicy.* faithful from 64 frames up'

tap_is "a program and its children compute the same, and keep their status" \
	"$(vmpolicy run --quiet --trace "$captured" -- sh -c 'seq 3000 | sort -r | cksum; exit 3'; echo $?)" \
	"$(seq 3000 | sort -r | cksum; echo 3)"
# shellcheck disable=SC2016 # The inner shell expands these.
tap_is "run goes on reading while the first process is stopped" "$(
	vmpolicy run --quiet --trace "$captured" -- sh -c '
		(until grep -q "^State:.T" /proc/$$/status; do :; done
		 "$0" loop 1; grep -c "^State:.T" /proc/$PPID/status; kill -CONT $$) & kill -STOP $$' "$references"
)" 0
# System call 436 is close_range on every architecture.
tap_like "a process that is missing from it says so" "$(vmpolicy run --quiet --trace "$captured" -- \
	perl -e 'syscall(436, 3, 1 << 20, 0); exec "true"' 2>&1)" 'missing from the trace'
tap_fails "a full disk is an error" '/dev/full' vmpolicy run --quiet --trace /dev/full -- true
tap_fails "so is a file that cannot be made" 'cannot write /nowhere/trace' \
	vmpolicy run --trace /nowhere/trace -- true

tap_done
