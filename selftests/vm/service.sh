# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Running a service in a cgroup, and looking at it. Source tap.sh first.

readonly CGROUP=/sys/fs/cgroup/vmpolicy-test

cgroup_create() {
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control && mkdir $CGROUP
}

# exec_in_cgroup COMMAND...
exec_in_cgroup() {
	echo $BASHPID >$CGROUP/cgroup.procs && exec "$@"
}

# cgroup_bytes NAME...: the sum of those lines of memory.stat.
cgroup_bytes() {
	awk -v names=" $* " 'index(names, " " $1 " ") { sum += $2 } END { printf "%.0f\n", sum }' \
		$CGROUP/memory.stat
}

# cell regions|services COLUMN: that column of every row.
cell() {
	awk -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i }
		NR > 1 { print $column }' "/proc/vmpolicy/$1" | xargs
}

# await COMMAND...: until it succeeds, which only a failing test waits long for.
await() {
	local deadline=$((SECONDS + 600))

	until "$@" >/dev/null 2>&1; do
		((SECONDS < deadline)) || return
		sleep 0.1
	done
}

# Also waits until the module has let go of what its programs had.
cgroup_remove() {
	echo 1 >$CGROUP/cgroup.kill
	await find $CGROUP -depth -type d -exec rmdir {} +
	await grep -q '^regions 0$' /proc/vmpolicy/stat
}
