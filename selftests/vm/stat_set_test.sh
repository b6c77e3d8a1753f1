#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# `vmpolicy stat` and `vmpolicy set`, on a program that holds 8 MiB and waits.
# shellcheck disable=SC2016 # jq and awk expand these
. selftests/tap.sh

parameters=/sys/module/vmpolicy/parameters

# cell COLUMN: of the only region.
cell() {
	awk -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i }
		NR == 2 { print $column }' /proc/vmpolicy/regions
}

# await COLUMN OPERATOR NUMBER
# shellcheck disable=SC2317 # tap_check calls it
await() {
	local deadline=$((SECONDS + 60))

	until test "$(cell "$1")" "$2" "$3" 2>/dev/null; do
		((SECONDS < deadline)) || return
		sleep 0.1
	done
}

# stat_satisfies FILTER [ARGUMENT...]
# shellcheck disable=SC2317 # likewise
stat_satisfies() {
	vmpolicy stat --json "${@:2}" | jq -es "., ($1)"
}

for size in 24M 24MiB 24Mi 24MB 0.0234375G; do
	vmpolicy set pool_size=1M pool_size=$size
	tap_is "set takes the size $size" "$(<$parameters/pool_size)" $((24 << 20))
done
page=$(getconf PAGESIZE)
vmpolicy set pool_size=12.5% free_high=1.5MB
tap_is "and a share of RAM" $(($(<$parameters/pool_size) / page)) $(($(getconf _PHYS_PAGES) / 8))
tap_is "a size becomes frames" "$(<$parameters/free_high)" $(((1536 << 10) / page))
vmpolicy set free_high=128
tap_is "and a bare number stays frames" "$(<$parameters/free_high)" 128

vmpolicy set pool_size=32M compressor=zstd
tap_is "set changes parameters" "$? $(<$parameters/compressor)" "0 zstd"
tap_like "stat shows the effect" "$(vmpolicy stat)" '^pool_frames +8192$'
tap_is "set lists every parameter" "$(vmpolicy set | cut -d= -f1)" "$(LC_ALL=C ls $parameters)"
tap_is "set lists them as JSON" "$(vmpolicy set --json batch=8 | jq -c '[.batch, .compressor]')" \
	'[8,"zstd"]'
tap_fails "a bad value is met with the valid ones" 'lz4.*zstd' vmpolicy set batch=4 compressor=zip
tap_is "and the other changes are undone" "$(<$parameters/batch)" 8
tap_fails "an empty value is refused" 'not a valid batch' vmpolicy set batch=
tap_fails "an unknown parameter is refused" "no parameter 'colour'" vmpolicy set colour=red
tap_is "stat has every counter" "$(vmpolicy stat | cut -d' ' -f1)" \
	"$(cut -d' ' -f1 /proc/vmpolicy/stat)"

# A name with a quote, a backslash, a space, a newline and a byte that is not UTF-8.
holder=$TAP_TMP/$'a"\\ \n\xff'
cp /usr/bin/dd "$holder"
mkfifo "$TAP_TMP/unread"
exec 3<>"$TAP_TMP/unread"
vmpolicy run --limit 16M -- "$holder" if=/dev/zero bs=8M >&3 2>/dev/null &
run=$!
tap_check "the program fills its heap" await touched -ge 2048
region=$(cell id)

tap_like "stat --regions shows it" "$(vmpolicy stat --regions)" \
	"^ *$region +$(cell pid) wsclock .* 16.0 MiB .* a\"\\\\ \?\?$"
tap_like "with its slowdown, and the RAM that it saves or loses" "$(vmpolicy stat --regions)" \
	' [0-9.]+% +-?[0-9.]+ [KM]iB  a'
vmpolicy set --region "$region" slowdown=2.5%
tap_like "a budget of slowdown reads back" "$(vmpolicy set --region "$region")" '^slowdown=2.5%$'
vmpolicy set --region "$region" slowdown=0
tap_check "stat --json has counters and regions" stat_satisfies 'length == 1 and
	.[0].counters.faults_zero >= 2048 and .[0].regions[0].limit == 4096 and
	.[0].regions[0].comm == "a\"\\ \n\ufffd"'
tap_check "stat --json gives a line for each sample" stat_satisfies \
	'length == 3 and .[2].time_ms - .[0].time_ms >= 90' 50ms 3
tap_is "stat with an interval has a header, sizes, and rates from the second line on" \
	"$(vmpolicy stat 0.05 2 | awk '{ print $1, $NF ~ /^[0-9]+$/ ? "rate" : $NF }')" \
	$'regions evict/s\n1 -\n1 rate'

metrics=$(vmpolicy stat --prometheus)
tap_is "Prometheus lines are well formed" "$(grep -vE '^# (HELP|TYPE) vmpolicy_[a-z_]+ .+$|'\
'^vmpolicy_[a-z_]+(\{([a-z]+="([^"\\]|\\["\\])*",?)+\})? [0-9]+$' <<<"$metrics")" ""
# The reference lists the gauges first, and then the counters.
tap_is "Prometheus types are as in the reference" \
	"$(awk '$2 == "TYPE" && $3 !~ /^vmpolicy_(region|service)_/ { print $3, $4 }' <<<"$metrics" | sort)" \
	"$(awk -F'`' '/^## / { type = /vmpolicy\/stat/ ? " gauge" : "" }
		type && /^Events/ { type = "_total counter" }
		type && /^\| `/ { print "vmpolicy_" $2 type }' Documentation/reference.md | sort)"
tap_like "Prometheus has the regions" "$metrics" \
	"^vmpolicy_region_limit_pages\{region=\"$region\"\} 4096$"

vmpolicy set --region "$region" limit=1M policy=clock priority=-5
tap_is "set --region changes a region" "$(cell limit) $(cell policy) $(cell priority)" "256 clock -5"
tap_check "which shrinks to its new limit" await resident -le 256
vmpolicy set --pid "$(cell pid)" tau_ms=250 store_cap=1M
tap_is "set --pid takes the program or its run" \
	"$(vmpolicy set --pid $run --json prefetch=0 | jq -c '[.region, .tau_ms, .batch, .prefetch]')" \
	"[$region,250,\"inherit\",0]"
mapfile -t settings < <(vmpolicy set --region "$region")
tap_check "what set lists can be set again" vmpolicy set --region "$region" "${settings[@]}"
tap_fails "a minimum that does not fit is refused" 'half the pool' \
	vmpolicy set --region "$region" limit=0 minimum=1G
tap_is "and changes nothing" "$(cell limit)" 256
tap_fails "an unknown region is refused" 'no region 999999' vmpolicy set --region 999999 limit=1M
tap_fails "a process without a region is refused" 'has no region' vmpolicy set --pid $$ limit=1M

chmod 755 "$TAP_TMP"
cp "$BUILD/vmpolicy" "$TAP_TMP"
nobody=(setpriv --reuid=65534 --regid=65534 --clear-groups "$TAP_TMP/vmpolicy")
tap_check "stat needs no privilege" "${nobody[@]}" stat
tap_fails "set says that parameters need root" 'run as root' "${nobody[@]}" set batch=2
kill $run
wait $run

tap_like "set --pid finds the region that a child shares" \
	"$(vmpolicy run -q -l 3M -- sh -c 'sh -c "vmpolicy set --pid \$\$; :"; :')" '^limit=3145728$'

tap_done
