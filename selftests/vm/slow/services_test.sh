#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: smp
# Real services run correctly in two thirds of the RAM that their paged memory takes unlimited.
# shellcheck disable=SC2317 # the functions of each service are called by name
. selftests/tap.sh
. selftests/vm/service.sh

readonly KEYS=60000
work=$TAP_TMP/work
chmod 755 "$TAP_TMP"
postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
as_nobody=(setpriv --reuid 65534 --regid 65534 --clear-groups)

# Each service has NAME_serve LAUNCHER..., NAME_ready, NAME_load, and NAME_verify.

postgres_serve() {
	"${as_nobody[@]}" "$postgres_bin/initdb" -D "$work/data" -A trust -U test --no-sync >/dev/null
	exec_in_cgroup "$@" "${as_nobody[@]}" "$postgres_bin/postgres" -D "$work/data" -k "$work" \
		-c listen_addresses= -c fsync=off -c shared_buffers=64MB -c jit=off
}

sql() {
	"$postgres_bin/psql" -h "$work" -U test -Atc "$1" postgres
}

postgres_ready() {
	sql 'select 1'
}

postgres_load() {
	local pgbench=("$postgres_bin/pgbench" -h "$work" -U test)

	"${pgbench[@]}" -i -s 2 -q postgres && "${pgbench[@]}" -c 4 -t 150 postgres
}

# Every transaction adds the same amount to all four tables.
postgres_verify() {
	[ "$(sql 'select count(*), sum(delta) = all(array[
		(select sum(abalance) from pgbench_accounts),
		(select sum(tbalance) from pgbench_tellers),
		(select sum(bbalance) from pgbench_branches)]) from pgbench_history')" = '600|t' ]
}

# values STEP FORMAT: prints every STEP-th key and its value.
values() {
	awk -v keys="$KEYS" -v step="$1" -v format="$2" 'BEGIN { for (n = 1; n <= keys; n += step) {
		value = ""
		for (word = 1; word <= 24; word++)
			value = value sprintf("item-%d.", n * word % 977)
		printf format "\n", n, value
	} }'
}

nginx_serve() {
	cat >"$work/nginx.conf" <<-EOF
		daemon off; pid $work/pid; error_log stderr; worker_processes 4;
		events {}
		http {
			access_log off; client_body_temp_path $work; proxy_temp_path $work;
			fastcgi_temp_path $work; uwsgi_temp_path $work; scgi_temp_path $work;
			map_hash_max_size 262144; map_hash_bucket_size 256; keepalive_requests 50;
			map \$uri \$value { $(values 1 '/%d %s;') }
			server { listen unix:$work/socket; return 200 "\$uri \$value\\n"; }
		}
	EOF
	exec_in_cgroup "$@" /usr/sbin/nginx -e stderr -c "$work/nginx.conf"
}

nginx_ready() {
	curl -sf --unix-socket "$work/socket" http://localhost/1
}

nginx_load() {
	for client in 1 2 3 4; do
		curl -s --unix-socket "$work/socket" "http://localhost/[1-$KEYS:41]" \
			>"$work/answers.$client" &
	done
	wait
}

nginx_verify() {
	for client in 1 2 3 4; do
		values 41 '/%d %s' | cmp - "$work/answers.$client" || return
	done
}

redis_serve() {
	exec_in_cgroup "$@" redis-server --port 0 --unixsocket "$work/socket" --dir "$work" \
		--save '' --enable-debug-command yes
}

redis() {
	redis-cli -s "$work/socket" "$@"
}

redis_ready() {
	redis ping | grep PONG
}

redis_has_saved() {
	redis info persistence | grep rdb_bgsave_in_progress:0
}

redis_load() {
	values 1 'set key:%d %s' | redis --pipe --pipe-timeout 0 &&
		redis debug digest >"$work/digest" &&
		{ echo bgsave; values 3 'setrange key:%d 0 %s!'; } | redis --pipe --pipe-timeout 0 &&
		await redis_has_saved
}

redis_verify() {
	[ "$(redis get key:4)" = "$(values 3 '%.0s%s!' | sed -n 2p)" ] &&
		redis debug reload nosave && redis debug digest | cmp - "$work/digest"
}

# What no process holds: free pages, also those on the CPUs' lists, and the page cache.
free_bytes() {
	awk '/^nr_free_pages |^nr_file_pages / || $1 == "count:" { pages += $2 }
		END { printf "%.0f\n", pages * 4096 }' /proc/vmstat /proc/zoneinfo
}

# Ends the service, and prints how much that frees beside the ordinary memory of its processes.
measure_and_end() {
	local before ordinary

	echo 1 >$CGROUP/cgroup.freeze
	await grep -q 'frozen 1' $CGROUP/cgroup.events
	echo 1 >/proc/sys/vm/stat_refresh
	ordinary=$(cgroup_bytes anon pagetables kernel_stack slab_unreclaimable)
	before=$(free_bytes)
	cgroup_remove
	echo 1 >/proc/sys/vm/stat_refresh
	echo $(($(free_bytes) - before - ordinary))
}

# try NAME RAM: sets $touched to the size of its pages, and $measured to the RAM that they take.
try() {
	local server

	rm -rf "$work"
	install -d -m 777 "$work"
	cgroup_create
	"$1_serve" vmpolicy run --quiet --ram "$2" -- >"$TAP_TMP/log" 2>&1 &
	server=$!
	disown $server
	await "$1_ready" || tap_diag <"$TAP_TMP/log"
	tap_check "$1 serves its load, with ram=$2" "$1_load"
	vmpolicy stat --services | tap_diag
	touched=$(($(cell services touched) * 4096))
	overflowed=$(sed -n 's/^overflow_pages //p' /proc/vmpolicy/stat)
	tap_check "and its answers are right" "$1_verify"
	measured=$(measure_and_end)
}

for name in postgres nginx redis; do
	try $name 0
	ram=$((touched * 2 / 3))
	try $name $ram
	tap_diag "$name: ram $ram, by free pages $measured"
	tap_check "$name stays within 5% of its budget, without overflow" \
		test $((measured * 100)) -le $((ram * 105)) -a "$overflowed" = 0
done

chmod 666 /dev/vmpolicy
tap_check "1,100 children of a plain user all have their heap" "${as_nobody[@]}" \
	vmpolicy run --quiet -- "$BUILD/selftests/vm/helpers/memory" children 1100
chmod 600 /dev/vmpolicy

tap_done
