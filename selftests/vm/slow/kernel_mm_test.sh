#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each case of the kernel's own mm selftests that passes on ordinary memory passes
# under `vmpolicy run` too, but for those that Documentation/differences.md explains.
. selftests/tap.sh

[ -d "${VMPOLICY_MM_SELFTESTS:-}" ] || tap_skip_all "make test-slow builds the kernel's selftests"

# The numbers of the cases that fail, for each program. Some kernels fail a few of them anyway.
declare -A explained=(
	[madv_populate]='17 19'
	[mkdirty]='1 2 6'
	[soft-dirty]='1 7 8 9'
)

# cases FILE: the numbers of those that passed. One that is skipped for want of a huge page counts.
cases() {
	sed -nE 's/^ok ([0-9]+).*/\1/p' "$1"
}

cd "$TAP_TMP" || exit
for program in "$VMPOLICY_MM_SELFTESTS"/*; do
	name=${program##*/}
	"$program" >ordinary 2>&1
	vmpolicy run --quiet --limit 8M -- "$program" >pooled 2>&1
	if grep -q '^ok' ordinary; then
		tap_is "$name fails only where the manual says" \
			"$(grep -vxFf <(cases pooled) <(cases ordinary) | xargs)" \
			"$(cases ordinary | grep -xFf <(xargs -n 1 <<<"${explained[$name]:-}") | xargs)" ||
			grep '^not ok' pooled | tap_diag
	else
		tap_fail "$name passes some case on ordinary memory" "$(tail ordinary)"
	fi
done

tap_done
