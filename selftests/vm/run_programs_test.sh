#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real programs give the same results under `vmpolicy run` as without it.
. selftests/tap.sh
. selftests/vm/summary.sh

# compare NAME LIMIT COMMAND...: the two runs go side by side, to save time.
compare() {
	local name=$1 limit=$2

	shift 2
	"$@" >"$TAP_TMP/expected" &
	vmpolicy run --json --limit "$limit" -- "$@" >"$TAP_TMP/got" 2>"$summary"
	if wait $! && [ -s "$TAP_TMP/expected" ]; then
		tap_check "$name gives the same result" cmp "$TAP_TMP/expected" "$TAP_TMP/got"
	else
		tap_fail "$name gives the same result" "it fails without vmpolicy too"
	fi
	check_paged "$name" "${regions:-1}"
}

lines=$TAP_TMP/lines
seq 60000 | rev >"$lines"

read -r -d '' workers <<'EOF'
import multiprocessing, subprocess, threading, zlib

blocks = [bytearray(b"%15d " % n * 4096) for n in range(256)]

def rewrite(part):
    for block in blocks[part::4]:
        block[::4096] = bytes([part]) * 16
    return zlib.crc32(b"".join(block[::512] for block in blocks))

threads = [threading.Thread(target=rewrite, args=(part,)) for part in range(2)]
for thread in threads:
    thread.start()
for thread in threads:
    thread.join()
with multiprocessing.Pool(2, maxtasksperchild=1) as pool:
    print(pool.map(rewrite, [2, 3], 1))
print(subprocess.run(["cksum"], input=blocks[7], env={}, capture_output=True, check=True))
print(rewrite(0))
EOF

compare sqlite3 4M sqlite3 :memory: '.read tools/demo/orders.sql'
compare sort 1M env LC_ALL=C sort --parallel=2 -S 32M "$lines"
compare xz 1400K xz --lzma2=preset=1,dict=512KiB -T1 -c "$lines"
regions=8 compare python3 6M /usr/bin/python3 -I -S -c "$workers"
# shellcheck disable=SC2016 # the inner shell expands it
regions=8 compare "a bash pipeline" 1M env LC_ALL=C bash -c 'set -o pipefail
	mapfile -t -n 5000 first <"$1"
	{ printf "%s\n" "${first[@]}"; cat "$1"; } | sort -S 32M | uniq -d | sha256sum' bash "$lines"
# shellcheck disable=SC2016 # likewise
compare gcc 1500K sh -c 'gcc -D_GNU_SOURCE -Itools -c tools/util/process.c -o "$1/$$.o" &&
	cat "$1/$$.o"' sh "$TAP_TMP"

tap_done
