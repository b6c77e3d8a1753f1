#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: smp
# redis-server under `vmpolicy run`: BGSAVE forks, and the snapshot must hold
# the data as it was then, although the server goes on writing.
. selftests/tap.sh
. selftests/vm/summary.sh

readonly KEYS=2000

# ask SERVER COMMAND...
ask() {
	redis-cli -s "$TAP_TMP/$1.socket" "${@:2}"
}

# await SERVER PATTERN: until INFO has such a line.
await() {
	local deadline=$((SECONDS + 120))

	until ask "$1" info persistence 2>/dev/null | grep -q "$2"; do
		((SECONDS < deadline)) || return
		sleep 0.1
	done
}

# serve SERVER [LAUNCHER...]: the delay makes a save last for over a second.
serve() {
	exec "${@:2}" redis-server --port 0 --unixsocket "$TAP_TMP/$1.socket" --dir "$TAP_TMP" \
		--save '' --enable-debug-command yes --logfile "$1.log" --rdb-key-save-delay 500
}

# rewrite SERVER [COMMAND...]: changes every value in place, after those commands. All go
# in one write, so the server does nothing of its own in between, however slow the machine.
rewrite() {
	printf '%s\r\n' "${@:2}" "append key:0 new" \
		"eval \"for i = 0, $KEYS - 1 do redis.call('setrange', 'key:' .. i, 20, 'new') end\" 0" \
		>"$TAP_TMP/commands"
	ask "$1" --pipe --pipe-timeout 0 <"$TAP_TMP/commands"
}

populate() {
	await "$1" loading:0 && ask "$1" debug populate $KEYS key 4000 >/dev/null
}

serve plain &
serve paged vmpolicy run --json --limit 4M -- 2>"$summary" &
paged=$!
populate plain
populate paged
before=$(ask plain debug digest)
tap_like "the digest is of real data" "$before" '^[0-9a-f]*[1-9a-f][0-9a-f]*$'

is_saving="assert(redis.call('info', 'persistence'):find('rdb_bgsave_in_progress:1'))"
tap_like "the server writes while it saves" "$(rewrite paged bgsave "eval \"$is_saving\" 0")" \
	'^errors: 0, replies: 4$'
rewrite plain >/dev/null
await paged rdb_bgsave_in_progress:0
tap_like "the save succeeds" "$(ask paged info persistence)" rdb_last_bgsave_status:ok
tap_is "the server has the new data" "$(ask paged debug digest)" "$(ask plain debug digest)"

ask plain debug reload nosave >/dev/null
tap_is "the snapshot has the old data" "$(ask plain debug digest)" "$before"

ask plain shutdown nosave
kill -TERM $paged
wait $paged
# The third limit is for the orphans that the server leaves as it writes.
check_paged redis-server 3
wait

tap_done
