#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Set-up finds a kernel with headers at every stage of a Debian kernel update.
. selftests/tap.sh

export APT_CONFIG=$TAP_TMP/apt.conf
cat >"$APT_CONFIG" <<EOF
Dir "$TAP_TMP";
Dir::State::status "$TAP_TMP/status";
EOF

# choose SERIES NAME...: the image chosen when apt knows only of each linux-NAME.
choose() (
	printf 'Package: linux-%s\nStatus: install ok installed\nArchitecture: all\nVersion: 1\n\n' \
		"${@:2}" >"$TAP_TMP/status"
	. scripts/lib/common.sh
	newest_image "$1"
)

old=6.12.99+deb12-amd64 new=6.12.100+deb12-amd64

tap_is "the newest signed image is chosen" \
	"$(choose 6.12 {image,headers}-{"$old","$new"} "image-$new-unsigned")" "linux-image-$new"
tap_is "the unsigned image stands in until it is signed" \
	"$(choose 6.12 "image-$old" "headers-$new" "image-$new-unsigned")" "linux-image-$new-unsigned"
tap_is "headers without an image are passed over" \
	"$(choose 6.12 {image,headers}-"$old" "headers-$new")" "linux-image-$old"
tap_is "other series and flavours are passed over" \
	"$(choose 6.1 {image,headers}-{6.1.0-9-amd64,6.1.0-10-cloud-amd64,"$new"})" \
	linux-image-6.1.0-9-amd64
tap_fails "an image without headers is refused" "no Linux 6.12 with headers" \
	choose 6.12 "image-$new"
tap_done
