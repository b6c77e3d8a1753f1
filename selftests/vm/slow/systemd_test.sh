#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Debian's own redis-server.service starts under real systemd, with the manual's drop-in.
. selftests/tap.sh
. selftests/vm/service.sh

readonly UNIT=redis-server.service
root=$TAP_TMP/root

[ -f /lib/systemd/system/$UNIT ] || tap_skip_all "this system has no $UNIT"

# systemd gets a writable layer over the VM's root, with the tools installed in it.
make_root() {
	mkdir "$root" "$TAP_TMP"/{upper,work}
	mount -t overlay -o "lowerdir=/,upperdir=$TAP_TMP/upper,workdir=$TAP_TMP/work" overlay "$root"
	install -D "$BUILD/vmpolicy" "$root/usr/bin/vmpolicy"
	install -D -m 644 -t "$root/usr/lib/vmpolicy" "$BUILD/libvmpolicy-preload.so"
	rm -f "$root"/etc/systemd/system/*.wants/* "$root/var/lib/redis/dump.rdb"
	printf '[Unit]\nDefaultDependencies=no\n' | install -D -m 644 /dev/stdin \
		"$root/etc/systemd/system/test.target"
	# The rest of a boot would load modules, and change the VM's devices and settings.
	printf '[Unit]\nDefaultDependencies=no\nWants=systemd-journald.service\n' |
		install -D -m 644 /dev/stdin "$root/etc/systemd/system/$UNIT.d/alone.conf"
	# udev's rule does this on a real system.
	chroot "$root" groupadd -r -f vmpolicy
	chgrp "$(chroot "$root" getent group vmpolicy | cut -d: -f3)" /dev/vmpolicy
	chmod 660 /dev/vmpolicy
}

boot() {
	# shellcheck disable=SC2016 # the inner shell expands these
	exec_in_cgroup unshare --mount --pid --fork --cgroup sh -ec 'cd "$1"
		mount --rbind /dev dev; mount --rbind /sys sys; mount -t proc proc proc
		umount sys/fs/cgroup; mount -t cgroup2 cgroup2 sys/fs/cgroup
		mount --move . /; exec chroot . env container=test /lib/systemd/systemd \
			--unit=test.target' sh "$root"
}

inside() {
	nsenter --target "$systemd" --mount --pid --root --wd "$@"
}

# shellcheck disable=SC2317 # called through eventually
is_up() {
	systemd=$(pgrep -xo systemd) && inside systemctl is-active test.target
}

make_root
cgroup_create
boot >"$TAP_TMP/log" 2>&1 &
disown
tap_check "systemd starts" await is_up || tap_diag <"$TAP_TMP/log"

sed -n '/^# .*vmpolicy.conf$/,/^```/p' Documentation/services.md | sed '$d' \
	>"$root/etc/systemd/system/$UNIT.d/vmpolicy.conf"
inside systemctl daemon-reload
tap_check "the service starts, and tells systemd that it is ready" inside systemctl start $UNIT ||
	inside journalctl -u $UNIT | tail -n 20 | tap_diag
tap_is "redis-server is its main process" \
	"$(inside cat "/proc/$(inside systemctl show -P MainPID $UNIT)/comm")" redis-server
tap_is "it keeps a value" "$(redis-cli set key value && redis-cli save && redis-cli get key)" \
	$'OK\nOK\nvalue'
tap_like "its memory is in the pool, with the budget" "$(vmpolicy stat --services)" \
	' [0-9.]+ [KM]iB .* 256 MiB .* redis-server$'
tap_check "it stops cleanly" inside systemctl stop $UNIT
tap_is "with success" "$(inside systemctl show -P Result $UNIT)" success

cgroup_remove
umount -l "$root"
chgrp root /dev/vmpolicy
chmod 600 /dev/vmpolicy
tap_done
