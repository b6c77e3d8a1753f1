# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A recording whose right answers are known, for the tests of vmpolicy report.

# known_recording [COMMAND [COMM]]: ten seconds in which 16 MiB are touched and 4 MiB are in
# constant use, with a suspension from 4 s to 6 s. The names are given as the format escapes them.
known_recording() {
	local second band ages

	echo "vmpolicy-recording 1"
	echo "run started=1700000000 pool_frames=16384 tau_ms=1000 tick_ms=50 pff_low=20" \
		"pff_high=200 command=${1:-./app\\040--fast}"
	for second in {0..10}; do
		echo "sample time_ms=${second}000 virtual_time_ms=${second}000 regions=1" \
			"suspended=$((second == 5 || second == 6)) touched=4096 resident=2048" \
			"wss=1024 quota=3072 fault_rate=2000 faults_major=$((second * 100))" \
			"suspensions=$((second >= 5))"
		echo "region id=7 pid=4242 policy=wsclock peak_touched=4096 peak_resident=2048" \
			"peak_wss=1024 faults_major=$((second * 100)) comm=${2:-app}"
		ages=
		for band in {0..15}; do
			ages+=" 0:$((band * 256)):$((band < 4 ? 0 : second * 1000))"
		done
		echo "ages region=7 band_pages=256$ages"
		echo "reuse scans=10 hot=1000 1023:5000 4095:10"
	done
	echo "end status=3"
}

# costed_recording STORED-BYTES: a service that uses all of its 16 MiB while it starts, for two
# seconds. Then a fault costs 15 microseconds, and it would take 100 a second in 2,047 frames, 700
# in 1,023, and 3,700 in the 500 that are in constant use.
costed_recording() {
	local second uses

	echo "vmpolicy-recording 1"
	echo "run tau_ms=1000 tick_ms=50 touch_ns=1000 command=service"
	for second in {0..10}; do
		echo "sample time_ms=${second}000 virtual_time_ms=${second}000 cpu_ms=${second}000" \
			"regions=1 touched=$((second < 2 ? second * 2048 : 4096))"
		uses="hot=500 1023:3000 2047:600 4095:100"
		((second > 2)) || uses="hot=4000 4095:20000"
		echo "reuse scans=10 probes=2 evict_ns=20000 restore_ns=6000 clean_uses=4 writes=4" \
			"sized=1 sized_bytes=$1 $uses"
	done
	echo "end status=0"
}
