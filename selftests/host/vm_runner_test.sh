#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: long
# scripts/vm isolates the guest, passes streams and status on, and notices damage.
# shellcheck disable=SC2016 # the guest's shell expands these
. selftests/tap.sh

# It is not the default where there is a choice, so that the choice is seen to work.
kernel=$(. scripts/lib/common.sh && if has_apt; then echo 6.1; else echo running; fi)
release=$(<"$(scripts/kernel "$kernel")/release")

# vm NAME ARGUMENT...: boot, through $launcher if that is set, and keep the outcome under NAME.
vm() {
	${launcher:-} scripts/vm --cpus 1 "${@:2}" >"$TAP_TMP/$1.stdout" 2>"$TAP_TMP/$1.stderr"
	echo $? >"$TAP_TMP/$1.status"
}

# with_headers COMMAND...: run it where /usr/lib/modules looks as that kernel's headers leave it.
with_headers() {
	mkdir -p "$TAP_TMP/layer/modules/$release/build"
	unshare --map-root-user --mount sh -c \
		'mount -t overlay -o "lowerdir=$0:/usr/lib" overlay /usr/lib && exec "$@"' \
		"$TAP_TMP/layer" "$@"
}

# outcome NAME: sets $status, $stdout and $stderr.
outcome() {
	status=$(<"$TAP_TMP/$1.status")
	stdout=$(<"$TAP_TMP/$1.stdout")
	stderr=$(<"$TAP_TMP/$1.stderr")
}

headers=
! with_headers true 2>/dev/null || headers=with_headers

vm warning sh -c 'echo "WARNING: a sample report" >/dev/kmsg' </dev/null
vm hang --timeout 1 sleep 1000 </dev/null
launcher=$headers VMPOLICY_SAMPLE="it's here" vm plain --kernel "$kernel" --out "$TAP_TMP/out" sh -c '
	cat; echo "$1"; echo problem >&2
	cd "$VM_OUT"
	echo "$VMPOLICY_SAMPLE" >environment
	ls /sys/class/net >network
	uname -r >release
	cat /proc/modules >modules
	cat /sys/class/dmi/id/product_version >machine
	touch "$OLDPWD/written" 2>write
	exit 7' sh "two 'words'" <<<input
vm unloaded --param pool_size=nonsense true </dev/null
scripts/vm --cpus 1 yes </dev/null 2>"$TAP_TMP/closed" | head -n 1 >/dev/null

outcome plain
tap_is "the command's status is returned" "$status" 7
tap_is "standard input, arguments and output pass through" "$stdout" $'input\ntwo \'words\''
tap_like "standard error is kept apart" "$stderr" '^problem$'
tap_is "VMPOLICY_ variables pass through" "$(cat "$TAP_TMP/out/environment")" "it's here"
tap_is "there is no network" "$(cat "$TAP_TMP/out/network")" lo
tap_is "the chosen kernel boots" "$(cat "$TAP_TMP/out/release")" "$release"
tap_like "the host's files are read-only" "$(cat "$TAP_TMP/out/write")" 'Read-only'

unpacked="the kernel's modules are found on a host that has only its headers"
if [ -n "$headers" ]; then
	tap_like "$unpacked" "$(cat "$TAP_TMP/out/modules")" '^lz4 '
else
	tap_skip "$unpacked" "this user cannot mount an overlay in a namespace"
fi

sound="emulation uses a QEMU that survives code patching"
if (. scripts/lib/common.sh && { uses_kvm || [[ ${VMPOLICY_QEMU:-} || -e $cache/qemu.unavailable ]]; })
then
	tap_skip "$sound" "KVM or a chosen QEMU is in use, or the backport is out of reach"
else
	tap_like "$sound" "$(cat "$TAP_TMP/out/machine")" '^pc-i440fx-[1-9][0-9]\.'
fi

outcome warning
tap_is "a kernel warning fails the run" "$status" 125
tap_like "the warning is named" "$stderr" 'FAILED.*WARNING: a sample report'

outcome unloaded
tap_is "a module that does not load fails the run" "$status" 125
tap_like "the kernel's reason is shown" "$stderr" 'vmpolicy.*pool_size'

outcome hang
tap_is "a hang fails the run" "$status" 124

tap_like "a reader that leaves is not taken for a hang" "$(<"$TAP_TMP/closed")" 'stopped before'

tap_fails "an unknown kernel is refused" "no kernel '5.4'" scripts/vm --kernel 5.4 true
tap_fails "so is an unknown architecture" "--arch takes" scripts/vm --arch sparc true
tap_fails "a bad size is refused" "--memory takes a size" scripts/vm --memory lots true
tap_fails "a missing QEMU is named" "no program /no/qemu" env VMPOLICY_QEMU=/no/qemu scripts/vm true
tap_done
