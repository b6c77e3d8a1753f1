#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: long
# The module builds for a kernel outside its range only when it is told to.
# shellcheck disable=SC2317 # the checks call the functions
. selftests/tap.sh
. scripts/lib/common.sh

kernel_dir=$(scripts/kernel "$(default_kernel)") || exit
series=$(cut -d. -f1,2 "$kernel_dir/release")
major=${series%.*} minor=${series#*.}
cp -r Kbuild module "$TAP_TMP"

# build_with OLDEST|NEWEST MAJOR MINOR [VARIABLE...]: compiles one file, with that end of the range.
build_with() {
	sed -E "s/(VMP_$1_KERNEL_MAJOR\s+).*/\1$2/; s/(VMP_$1_KERNEL_MINOR\s+).*/\1$3/" \
		module/version.h >"$TAP_TMP/module/version.h"
	rm -f "$TAP_TMP/module/core/pool.o"
	kernel_make "$kernel_dir/build" -j"$(nproc)" M="$TAP_TMP" "${@:4}" module/core/pool.o
}

tap_check "the newest series builds, at any patch level" build_with NEWEST "$major" "$minor"
tap_fails "a later one is refused, and the override is named" "VMPOLICY_UNTESTED_KERNEL=1" \
	build_with NEWEST $((major - 1)) 19
tap_check "the override builds it" build_with NEWEST $((major - 1)) 19 VMPOLICY_UNTESTED_KERNEL=1
tap_fails "one that is too old is refused even so" "needs a newer kernel" \
	build_with OLDEST "$major" $((minor + 1)) VMPOLICY_UNTESTED_KERNEL=1
tap_done
