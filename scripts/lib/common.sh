# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by the scripts: where things are, messages, locks and downloads.

# Debian's own tools, whatever else the caller has put first.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin:$PATH

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/vmpolicy")
# shellcheck disable=SC2034 # for the scripts that source this file
build=$(cd "$top" && realpath -m "${BUILD:-build}")

say() {
	echo "${0##*/}: $*" >&2
}

die() {
	say "$@"
	exit "${die_status:-1}"
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo: $*"
	fi
}

# lock NAME: hold the cache's lock NAME until this (sub)shell ends.
lock() {
	local fd

	mkdir -p "$cache/locks"
	exec {fd}>"$cache/locks/$1"
	flock -n "$fd" || {
		say "waiting for another process that is preparing $1"
		flock "$fd"
	}
}

# Debian drops old kernels quickly, so stale lists name files that are gone.
update_package_lists() (
	lock lists
	[ -z "$(find "$cache/lists-updated" -mmin -60 2>/dev/null)" ] || return 0
	say "updating the package lists"
	if (as_root apt-get -qq update >&2); then
		touch "$cache/lists-updated"
	else
		say "going on with the lists as they are"
	fi
)

candidate_version() {
	LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p' | grep .
}

# package_version PACKAGE: the version that apt would install.
package_version() {
	candidate_version "$1" || { update_package_lists && candidate_version "$1"; } ||
		die "apt has no package $1; Debian 12 with its security updates is needed"
}

# newest_image SERIES: the package of the newest kernel that apt also has headers for.
# Debian replaces the headers before it signs the new image and moves the
# meta-packages, so until then only the unsigned image has any.
newest_image() {
	local release image

	for release in $(apt-cache pkgnames "linux-headers-$1." |
		sed -nE 's/^linux-headers-([0-9.]+(-|\+deb)[0-9]+-amd64)$/\1/p' | sort -rV); do
		for image in "linux-image-$release"{,-unsigned}; do
			if candidate_version "$image" >/dev/null; then
				echo "$image"
				return
			fi
		done
	done
	die "apt has no Linux $1 with headers; Debian 12 with its security updates is needed"
}

# download PACKAGE: print the path of its .deb in the cache. Installs nothing.
download() (
	deb=$cache/debs/$1_$(package_version "$1").deb || exit
	lock "$1"
	if [ ! -f "$deb" ]; then
		say "downloading $1"
		rm -rf "$deb.partial"
		mkdir -p "$deb.partial"
		cd "$deb.partial" || exit
		apt-get -qq -o APT::Sandbox::User=root download "$1" >&2 ||
			die "cannot download $1; try again after apt-get update"
		mv ./*.deb "$deb"
		rmdir "$deb.partial"
	fi
	echo "$deb"
)

# unpack_source SERIES DIR [TAR-ARGUMENT...]: unpack Debian's kernel source.
unpack_source() {
	local series=$1 dir=$2 deb

	shift 2
	deb=$(download "linux-source-$series") || exit
	mkdir -p "$dir"
	tar -x -C "$dir" --no-same-owner --strip-components=1 "$@" < <(
		dpkg-deb --fsys-tarfile "$deb" |
			tar -xO "./usr/src/linux-source-$series.tar.xz" | xz -d -T0)
}

# kernel_release KDIR: what uname -r says on that kernel.
kernel_release() {
	sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' "$1/include/generated/utsrelease.h" ||
		die "$1 is not a configured and built kernel"
}

# What kbuild needs, relative to the top of the tree.
module_sources() (
	cd "$top" && find Kbuild module -type f \( -name '*.[ch]' -o -name 'Kbuild*' \)
)

short_hash() {
	printf '%s\n' "$@" | sha256sum | cut -c1-12
}

# Some cloud machines have a /dev/kvm without the CPU's help, and a stock kernel hangs on it.
uses_kvm() {
	[[ ${VMPOLICY_KVM:-} != no && -w /dev/kvm ]] && grep -qwE 'vmx|svm' /proc/cpuinfo
}

# qemu_runs_cpus_in_parallel PROGRAM: with a thread for each CPU, an older QEMU can run
# a stale copy of code that the guest's kernel has just patched, and so crash the guest.
qemu_runs_cpus_in_parallel() {
	[[ $("$1" --version) =~ version\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 10))
}
