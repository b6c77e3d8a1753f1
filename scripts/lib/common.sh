# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by the scripts: where things are, messages and locks.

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

has_apt() {
	[[ ${VMPOLICY_APT:-} != no ]] && command -v apt-get >/dev/null
}

# version_field NAME: the value of a macro of module/version.h.
version_field() {
	sed -nE "s/^#define $1\s+\"?([0-9.]+)\"?\$/\1/p" "$top/module/version.h"
}

# supported_series OLDEST|NEWEST
supported_series() {
	echo "$(version_field "VMP_$1_KERNEL_MAJOR").$(version_field "VMP_$1_KERNEL_MINOR")"
}

# Without apt, only the host's own kernel is to be had.
default_kernel() {
	if has_apt; then echo 6.12; else echo running; fi
}

# kernel_make DIR ARGUMENT...: variables given to the caller's make are not meant for kbuild.
kernel_make() {
	env -u MAKEFLAGS -u MAKELEVEL make -s -C "$@" >&2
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

# uses_kvm [GUEST-ARCH]: some cloud machines have a /dev/kvm without the CPU's help,
# and a stock kernel hangs on it.
# shellcheck disable=SC2120 # other scripts pass the argument
uses_kvm() {
	[[ ${1:-} != arm64 && ${VMPOLICY_KVM:-} != no && -w /dev/kvm ]] &&
		grep -qwE 'vmx|svm' /proc/cpuinfo
}

# qemu_runs_cpus_in_parallel PROGRAM: with a thread for each CPU, an older QEMU can run
# a stale copy of code that the guest's kernel has just patched, and so crash the guest.
qemu_runs_cpus_in_parallel() {
	[[ $("$1" --version) =~ version\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 10))
}

# The VM's first process runs before there is any C library.
static_busybox() {
	local program

	for program in /{usr/,}{s,}bin/busybox{,.static,-static}; do
		if [ -x "$program" ] && ! ldd "$program" >/dev/null 2>&1; then
			echo "$program"
			return
		fi
	done
	return 1
}

# parse_valued_options 'NAME|NAME...' ARGUMENT...: each --NAME VALUE sets the variable NAME.
parse_valued_options() {
	local names=$1

	for ((; $# > 1; )); do
		[[ $2 != -h && $2 != --help ]] || { usage; exit; }
		[[ $2 =~ ^--($names)$ ]] || die "unknown option '$2'; see --help"
		[ $# -gt 2 ] || die "$2 needs a value"
		printf -v "${2#--}" %s "$3"
		shift 2
	done
}

# on_every_core COMMAND ITEM...: runs the command for each item, and fails if any run does.
on_every_core() {
	local item running=0

	for item in "${@:2}"; do
		((running++ < $(nproc))) || wait -n || return
		"$1" "$item" &
	done
	for ((running = running < $(nproc) ? running : $(nproc); running; running--)); do
		wait -n || return
	done
}
