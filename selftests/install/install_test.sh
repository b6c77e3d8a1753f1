#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs vmpolicy into a clean Debian root, once from the packages and once from
# a git clone, boots that root, and runs a program there. See `make test-install`.
# shellcheck disable=SC2317 # tap_check calls the functions
. selftests/tap.sh
. scripts/lib/common.sh
. selftests/install/root.sh

kernel_dir=$(scripts/kernel 6.1) || exit
release=$(cat "$kernel_dir/release")
root=$TAP_TMP/root
trap 'as_root rm -rf --one-file-system "$TAP_TMP"' EXIT

# The stock modules stand in for the kernel's package, which would want a boot loader.
new_root() {
	as_root rm -rf --one-file-system "$root" &&
		root_create "$root" &&
		root_install "$root" udev "linux-headers-$release" "$@" &&
		as_root cp -r "$kernel_dir/lib/modules/$release"/{kernel,modules.*} \
			"$root/usr/lib/modules/$release"
}

found() {
	sed -n "s/^$1 //p" "$TAP_TMP/found"
}

# try_out HOW MODULE-DIRECTORY
try_out() {
	scripts/vm --kernel 6.1 --root "$root" --no-module \
		bash -c "$(cat selftests/install/first-run)" >"$TAP_TMP/found" </dev/null
	tap_is "$1: the root boots, and the kernel reports nothing" $? 0
	tap_like "$1: modprobe finds the module" "$(found module)" "/$2/vmpolicy\.ko"
	tap_is "$1: udev opens the device to the group" "$(found device)" "660 vmpolicy"
	tap_like "$1: a user outside the group is refused" "$(found outsider)" "[Pp]ermission"
	tap_is "$1: a member's program gives the right output" \
		"$(found output)" "$(found expected | grep . || echo 'a checksum')"
	tap_check "$1: and it was paged" test "$(found faults_major)" -gt 1000
}

left_behind() {
	as_root find "$root/usr" "$root/var/lib/dkms" -iname '*vmpolicy*' 2>/dev/null
}

install_packages() {
	new_root && root_install "$root" "$build"/vmpolicy-{dkms,tools}_*.deb && return
	tail -n 20 "$root"/var/lib/dkms/vmpolicy/*/build/make.log
	return 1
}

install_clone() {
	local packages

	read -ra packages < <(sed -En 's/^(tools|depmod)\s//p' scripts/packages | xargs)
	new_root "${packages[@]}" &&
		git clone -q "file://$top" "$TAP_TMP/clone" &&
		as_root cp -r "$TAP_TMP/clone" "$root/src" &&
		root_run "$root" make -C /src -j"$(nproc)" install KDIR="/lib/modules/$release/build" &&
		as_root rm -r "$root/src"
}

uninstall_clone() {
	as_root cp -r "$TAP_TMP/clone" "$root/src" && root_run "$root" make -C /src uninstall
}

if tap_check "packages: they install" install_packages; then
	tap_like "packages: DKMS built the module" "$(root_run "$root" dkms status)" \
		"^vmpolicy/.*: installed"
	try_out packages updates/dkms
	tap_check "packages: they can be purged" \
		root_run "$root" dpkg --purge vmpolicy-dkms vmpolicy-tools
	tap_is "packages: nothing is left" "$(left_behind)" ""
fi

if tap_check "clone: make install" install_clone; then
	try_out clone extra
	tap_check "clone: make uninstall" uninstall_clone
	tap_is "clone: nothing is left" "$(left_behind)" ""
fi
tap_done
