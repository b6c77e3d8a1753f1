# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Measures the whole of a VM from inside, so that no side is judged by its own counters.

readonly CGROUPS=/sys/fs/cgroup

# The pages that are free or hold files. Shared memory and the swap cache are no files.
spare_bytes() {
	echo 1 >/proc/sys/vm/stat_refresh
	awk '/^nr_(free|file)_pages / || $1 == "count:" { pages += $2 }
		/^nr_(shmem|swapcached) / { pages -= $2 }
		END { printf "%.0f\n", pages * 4096 }' /proc/vmstat /proc/zoneinfo
}

# watch_ram SECONDS SPARE-BYTES: prints at that interval how many of those bytes have been taken.
watch_ram() {
	while sleep "$1"; do
		echo $(($2 - $(spare_bytes)))
	done
}

# Under --icount a nanosecond is an instruction. This counts all but those of the cgroup client.
instructions() {
	awk 'NR == 1 { ns = ($1 - $2) * 1e9 } $1 == "usage_usec" { ns -= $2 * 1e3 }
		END { printf "%.0f\n", ns }' /proc/uptime $CGROUPS/client/cpu.stat
}

# join CGROUP COMMAND...
join() {
	echo $BASHPID >"$CGROUPS/$1/cgroup.procs"
	"${@:2}"
}

prepare_meter() {
	echo never >/sys/kernel/mm/transparent_hugepage/enabled
	echo +memory >$CGROUPS/cgroup.subtree_control
	mkdir $CGROUPS/client
}

# add_zram COMPRESSOR SIZE
add_zram() {
	modprobe zram
	echo "$1" >/sys/block/zram0/comp_algorithm
	echo "$2" >/sys/block/zram0/disksize
	mkswap -q /dev/zram0
	swapon /dev/zram0
	echo 0 >/proc/sys/vm/page-cluster
}

remove_zram() {
	swapoff /dev/zram0
	echo 1 >/sys/block/zram0/reset
}
