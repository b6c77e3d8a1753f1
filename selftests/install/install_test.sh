#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs vmpolicy into clean Debian roots, from the packages and from a git clone,
# boots each root, and runs a program there. See `make test-install`.
# shellcheck disable=SC2317 # tap_check calls the functions
. selftests/tap.sh
. scripts/lib/common.sh
. selftests/install/root.sh

root=$TAP_TMP/root
version=$(vmpolicy --version | cut -d" " -f2)
trap 'as_root rm -rf --one-file-system "$TAP_TMP"' EXIT

# choose RELEASE KERNEL: the Debian and the kernel of the roots from here on.
choose() {
	debian=$1 kernel=$2
	kernel_dir=$(scripts/kernel "$kernel") || exit
	release=$(cat "$kernel_dir/release")
}

# The stock modules stand in for the kernel's package, which would want a boot loader.
new_root() {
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
	scripts/vm --kernel "$kernel" --root "$root" --no-module \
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

copy_clone() {
	as_root cp -r "$TAP_TMP/clone" "$root/src"
}

install_clone() {
	local packages

	mapfile -t packages < <(awk '$1 ~ /^(tools|depmod)/ { print $2 }' scripts/packages)
	new_root "${packages[@]}" && copy_clone &&
		root_run "$root" make -C /src -j"$(nproc)" install KDIR="/lib/modules/$release/build" &&
		as_root rm -r "$root/src"
}

uninstall_clone() {
	copy_clone && root_run "$root" make -C /src uninstall
}

# install_kernel_named RELEASE: runs what a kernel's packages run, on headers of that name.
install_kernel_named() {
	root_run "$root" sh -ec "mkdir /lib/modules/$1
		ln -s /lib/modules/$release/build /lib/modules/$1/build
		run-parts --exit-on-error --arg=$1 /etc/kernel/header_postinst.d
		run-parts --exit-on-error --arg=$1 --arg=/boot/vmlinuz-$1 /etc/kernel/postinst.d"
}

reinstall_kernel() {
	root_run "$root" sh -ec "dkms remove --all vmpolicy/$version && dkms add vmpolicy/$version
		run-parts --exit-on-error --arg=$release /etc/kernel/header_postinst.d
		dkms status | grep installed"
}

test_packages() {
	local how="packages on $debian" unsupported

	tap_check "$how: they install" install_packages || return
	for unsupported in 5.10.0-1-amd64 "$(supported_series NEWEST)0.1-amd64"; do
		tap_check "$how: Linux $unsupported installs beside them" \
			install_kernel_named "$unsupported"
	done
	tap_is "$how: DKMS built the module for $release alone" \
		"$(root_run "$root" dkms status | cut -d, -f2-)" " $release, x86_64: installed"
	tap_check "$how: DKMS builds it again when a supported kernel is installed" reinstall_kernel
	try_out "$how" updates/dkms
	tap_check "$how: they can be purged" \
		root_run "$root" dpkg --purge vmpolicy-dkms vmpolicy-tools
	tap_is "$how: nothing is left" "$(left_behind)" ""
}

# Only make is there beforehand.
demo_from_clone() {
	root_create "$root" && root_install "$root" make && copy_clone &&
		root_run_online "$root" make -C /src demo
}

git clone -q "file://$top" "$TAP_TMP/clone" || exit

choose trixie newest
test_packages
tap_check "clone on $debian: make demo" demo_from_clone

choose bookworm 6.1
test_packages
if tap_check "clone: make install" install_clone; then
	try_out clone extra
	tap_check "clone: make uninstall" uninstall_clone
	tap_is "clone: nothing is left" "$(left_behind)" ""
fi
tap_done
