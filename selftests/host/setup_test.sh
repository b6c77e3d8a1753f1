#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Without apt, set-up uses what is installed, and names exactly what is not.
. selftests/tap.sh

export VMPOLICY_APT=no XDG_CACHE_HOME=$TAP_TMP/cache
cp -r scripts "$TAP_TMP"
setup=$TAP_TMP/scripts/setup

cat >"$TAP_TMP/scripts/packages" <<'EOF'
depmod,tools	shell		no-such-command|sh
depmod,tools	headers		stdio.h
depmod,tools	library		libc.so.6
tools		alpha|other	no-such-command
vm,tools	beta		no/such.h
tools		gamma		libno-such.so.1
tools		delta		/no/such/*.a
deb		epsilon		unwanted-command
EOF

tap_check "a job whose needs are met goes ahead" "$setup" depmod
tap_is "each thing that a job lacks is named, and nothing else" "$("$setup" tools 2>&1; echo $?)" \
	"setup: install these first:
  no-such-command (in Debian: alpha)
  no/such.h (in Debian: beta)
  libno-such.so.1 (in Debian: gamma)
  /no/such/*.a (in Debian: delta)
1"

: >"$TAP_TMP/scripts/packages"
export VMPOLICY_KERNEL_SOURCE=$TAP_TMP/linux
mkdir -p "$VMPOLICY_KERNEL_SOURCE"/{scripts,tools/testing/selftests}
tap_fails "the harness is named if no kernel source has it" \
	"kselftest_harness.h.*VMPOLICY_KERNEL_SOURCE" "$setup" selftests
touch "$VMPOLICY_KERNEL_SOURCE"/tools/testing/selftests/kselftest{,_harness}.h \
	"$VMPOLICY_KERNEL_SOURCE"/scripts/{checkpatch.pl,spelling.txt,const_structs.checkpatch}
tap_check "it is taken from the source that is given" "$setup" selftests
tap_check "and kept in the cache" \
	test -f "$XDG_CACHE_HOME/vmpolicy/source/tools/testing/selftests/kselftest_harness.h"

tap_is "the VM boots the host's own kernel" "$(. scripts/lib/common.sh && default_kernel)" running
tap_fails "one of Debian's is refused, with the reason" "no apt here" scripts/kernel 6.12
tap_done
