#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftest: icount
# vmpolicy replay: the module faults as the simulator does.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

readonly PARAMETERS=/sys/module/vmpolicy/parameters

parameters() {
	grep -r . "$PARAMETERS" | sort
}

# generate REFERENCES EXPRESSION: the page of reference i, where r is random. 30% are writes.
generate() {
	awk "BEGIN {
		srand(1)
		for (i = 0; i < $1; i++) {
			r = rand()
			print rand() < 0.3 ? \"W\" : \"R\", int($2)
		}
	}"
}

# check_rows NAME ROWS CONDITION ARGUMENT...: replay prints ROWS rows, and each meets CONDITION.
check_rows() {
	local csv

	csv=$(vmpolicy replay --csv "${@:4}" 2>&1)
	tap_diag "$csv"
	tap_is "$1" "$(awk -F, "NR > 1 { live = \$4; simulated = \$5; good += NF > 5 && ($3) }
		END { print good + 0 }" <<<"$csv")" "$2"
}

before=$(parameters)

tap_is "Belady's anomaly on a real MMU" "$(vmpolicy replay -p fifo,clock -f 3,4 --csv \
	--string '1 2 3 4 1 2 5 1 2 3 4 5' | cut -d, -f4 | paste -sd ' ')" "faults 9 10 9 10"

generate 20000 'r ^ 4 * 400' >"$TAP_TMP/skewed"
check_rows "fifo and clock match exactly in textbook mode" 2 'live == simulated && live > 2000' \
	-p fifo,clock -f 128 "$TAP_TMP/skewed"

generate 12000 'i % 1536' >"$TAP_TMP/loop"
generate 12000 'r ^ 4 * 2048' >"$TAP_TMP/zipf"
generate 12000 'i % 2 ? r * 512 : 512 + i / 2 % 1536' >"$TAP_TMP/hotscan"
generate 12000 'int(i / 3000) % 2 ? 2999 - i % 3000 : i % 3000' >"$TAP_TMP/updown"
for pattern in loop zipf hotscan updown; do
	check_rows "adaptive with batching is within 10% on $pattern" 1 \
		'live <= 1.1 * simulated && live >= 0.9 * simulated' \
		--batched -p adaptive -f 1024 "$TAP_TMP/$pattern"
done
check_rows "so are sieve and s3-fifo" 2 'live <= 1.1 * simulated && live >= 0.9 * simulated' \
	--batched -p sieve,s3-fifo -f 1024 "$TAP_TMP/hotscan"
tap_is "the parameters are put back" "$(parameters)" "$before"

vmpolicy replay -p all -f 16-400 "$TAP_TMP/skewed" &
until [ "$(<$PARAMETERS/batch)" = 1 ] || ! kill -0 $!; do
	sleep 0.05
done
kill -TERM $!
wait $!
tap_is "a signal ends it" $? 143
tap_is "and the parameters are put back" "$(parameters)" "$before"

tap_fails "it leaves other users of the pool alone" "other regions use it" \
	vmpolicy replay --string '1 2 3' 3<>/dev/vmpolicy
tap_done
