#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Set-up finds a kernel at every stage of a Debian kernel update, and after Debian has moved on.
. selftests/tap.sh

# with_packages 'NAME...' COMMAND...: runs it where Debian has only each linux-NAME.
# shellcheck disable=SC2317,SC2030 # the checks call it, and its cache is its own
with_packages() (
	export XDG_CACHE_HOME=$TAP_TMP
	. scripts/lib/common.sh
	. scripts/lib/debian.sh
	debian=sample
	dir=$cache/apt/$debian
	rm -rf "$dir"
	mkdir -p "$dir"/{lists/partial,archive}
	read -ra names <<<"$1"
	printf 'Package: linux-%s\nArchitecture: amd64\nVersion: 1\nFilename: none\nSize: 1\n\n' \
		"${names[@]}" >"$dir/archive/Packages"
	echo "deb [trusted=yes] file:$dir/archive ./" >"$dir/sources.list"
	private_apt apt-get -qq update 2>/dev/null
	"${@:2}"
)

# shellcheck disable=SC2317 # with_packages calls it
image_for() {
	local release

	release=$(newest_release "$1" amd64) || exit
	image_packages "$release" amd64 | sed 's/^linux-//; s/:amd64$//' | xargs
}

# choose SERIES NAME...
choose() {
	with_packages "${*:2}" image_for "$1"
}

(. scripts/lib/common.sh && has_apt) || tap_skip_all "there is no apt"
old=6.12.99+deb12-amd64 new=6.12.100+deb12-amd64 split=7.3.8+deb13-amd64

tap_is "the newest signed image is chosen" \
	"$(choose 6.12 {image,headers}-{"$old","$new"} "image-$new-unsigned")" "image-$new"
tap_is "the unsigned image stands in until it is signed" \
	"$(choose 6.12 "image-$old" "headers-$new" "image-$new-unsigned")" "image-$new-unsigned"
tap_is "headers without an image are passed over" \
	"$(choose 6.12 {image,headers}-"$old" "headers-$new")" "image-$old"
tap_is "so is an image without headers" \
	"$(choose 6.12 {image,headers}-"$old" "image-$new")" "image-$old"
tap_is "but that will do if the series has no headers at all" \
	"$(choose 6.12 image-{"$old","$new"})" "image-$new"
tap_is "other series and flavours are passed over" \
	"$(choose 6.1 {image,headers}-{6.1.0-9-amd64,6.1.0-10-cloud-amd64,"$new"})" image-6.1.0-9-amd64
tap_is "a kernel in several packages is taken whole" \
	"$(choose 7.3 {binary-unsigned,base,modules,headers}-"$split")" \
	"binary-unsigned-$split base-$split modules-$split"
tap_fails "a series that has gone is refused, with those that are left" \
	"no Linux 6.18 for amd64; it has: 7.3 6.12" choose 6.18 image-{"$split","$new"}

later="image-7.2.9+deb13-amd64 image-7.4.1+deb13-amd64 image-7.10.1+deb13-amd64"
tap_is "the newest series is the one that the module names" \
	"$(with_packages "$later image-$split" newest_series 7.3)" 7.3
tap_is "or else the newest before it" "$(with_packages "$later" newest_series 7.3)" 7.2
tap_fails "with only later ones, set-up says what it lacks" "no kernel up to Linux 7.1" \
	with_packages "$later" newest_series 7.1
tap_done
