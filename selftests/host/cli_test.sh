#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What run, stat and set do without the module: bad input, and finding the program.
# shellcheck disable=SC2016 # the programs that are run expand these
. selftests/tap.sh

vmpolicy=$(realpath "$BUILD/vmpolicy")

# refuses STATUS PATTERN ARGUMENT...: says why on standard error, and nothing on standard output.
refuses() {
	local name="vmpolicy ${*:3}" output

	output=$("$vmpolicy" "${@:3}" 2>"$TAP_TMP/error")
	tap_like "${name//$TAP_TMP\//}" "$? $output|$(head -n 1 "$TAP_TMP/error")" "^$1 \|.*$2"
}

# script NAME LINE...
script() {
	printf '%s\n' "${@:2}" >"$TAP_TMP/$1"
	chmod +x "$TAP_TMP/$1"
}

refuses 2 Usage
refuses 2 "unknown command 'walk'" walk
refuses 2 'no program' run --limit 1M
refuses 2 'unrecognized option' run --lots true
refuses 2 'requires an argument' run --limit
for size in '' -1M 1X 1MM ' 1M' 0x10 1e6 1. 99999999999999999999 9999999999T 1iB 101% % 1M%; do
	refuses 2 'limit takes a size' run --limit "$size" true
done
least_kib=$((16 * $(getconf PAGESIZE) / 1024))
refuses 2 "too small; give at least ${least_kib}K" run --limit $((least_kib - 1))K true
refuses 2 'too small' run --limit 32 true
for budget in 5 101% -1% 2%% '' 0.02; do
	refuses 2 'slowdown takes a percentage' run --slowdown "$budget" true
done
for size in 32K 32Ki 32KB 32KiB 32kb 0.03125MB; do
	refuses 2 'a limit of 32.0 KiB is too small' run --limit $size true
done
refuses 2 'a limit of 1 B is too small' run --limit 0.00000000000001% true
refuses 2 "unknown policy 'best'; choose from wsclock, " run --policy best true
refuses 2 "no setting 'colour'" run --set colour=red true
refuses 2 'compresses nothing' run --trace none --limit 1M true
refuses 2 'needs --trace' run --trace-window 16 true
refuses 2 'no region' run --baseline --limit 1M true
refuses 2 'no summary' run --quiet --json true
refuses 2 'INTERVAL takes a time' stat 0
refuses 2 'COUNT takes a whole number' stat 1 0
refuses 2 "unexpected argument '3'" stat 1 2 3
refuses 2 'not both' stat --json --prometheus
refuses 2 'no interval' stat --prometheus 1
refuses 2 'expected NAME=VALUE' set pool_size 1M
refuses 2 'pool_size takes a size' set batch=8 pool_size=1X
refuses 2 'add --region or --pid' set limit=1M
refuses 2 'unknown policy' set policy=best
refuses 2 'not both' set --region 1 --pid 1
refuses 2 'region takes a whole number' set --region 0
refuses 2 'too small' set --region 1 limit=60K
refuses 2 'from -100 to 100' set --region 1 priority=-101
refuses 2 'from 1 to 64' set --region 1 batch=0

if [ -d /sys/module/vmpolicy ]; then
	tap_skip "the messages for a missing module" "this machine has it loaded"
else
	refuses 125 'not loaded.*modprobe vmpolicy' run true
	for command in stat set 'set batch=1' 'set --region 1' 'set --pid 1'; do
		# shellcheck disable=SC2086 # several words
		refuses 1 'not loaded.*modprobe vmpolicy' $command
	done
fi

echo 'int main(void) { return 0; }' >"$TAP_TMP/empty.c"
gcc -static "$TAP_TMP/empty.c" -o "$TAP_TMP/static"
gcc -static-pie "$TAP_TMP/empty.c" -o "$TAP_TMP/static-pie"
gcc -Wl,--dynamic-linker=/lib/ld-musl-x86_64.so.1 "$TAP_TMP/empty.c" -o "$TAP_TMP/musl"
install -m 4755 /bin/true "$TAP_TMP/setuid"
install -m 2755 /bin/true "$TAP_TMP/setgid"
head -c 100 /bin/true | install /dev/stdin "$TAP_TMP/truncated"
# The ELF header's machine is at byte 18, and 243 is RISC-V.
install /bin/true "$TAP_TMP/foreign"
printf '\363' | dd of="$TAP_TMP/foreign" bs=1 seek=18 conv=notrunc status=none
script inner "#! $TAP_TMP/static -x"
script outer "#!$TAP_TMP/inner"
script loop "#!$TAP_TMP/loop"

refuses 126 'is statically linked.*outside the pool' run "$TAP_TMP/static"
refuses 126 'is statically linked' run "$TAP_TMP/static-pie"
refuses 126 'static, the interpreter of .*outer is statically linked' run "$TAP_TMP/outer"
refuses 126 'does not use glibc' run "$TAP_TMP/musl"
refuses 126 'is not an (x86-64|arm64) program' run "$TAP_TMP/foreign"
refuses 126 'is setuid' run "$TAP_TMP/setuid"
refuses 126 'is setgid' run "$TAP_TMP/setgid"
refuses 126 'is truncated' run "$TAP_TMP/truncated"
refuses 126 'Too many levels' run --baseline "$TAP_TMP/loop"
refuses 126 'Is a directory' run /
refuses 126 'Permission denied' run "$TAP_TMP/empty.c"
refuses 127 "cannot find 'no-such-program' in PATH" run no-such-program
refuses 127 'No such file' run ./no-such-program

mkdir -p "$TAP_TMP/first/bare"
script bare 'echo "no interpreter line, $1"'
tap_is "PATH is searched as a shell does" \
	"$(cd "$TAP_TMP" && PATH=$TAP_TMP/first::/bin "$vmpolicy" run --baseline bare found)" \
	"no interpreter line, found"
tap_like "--baseline runs on jemalloc with the same options" \
	"$(MALLOC_CONF=stats_print:true "$vmpolicy" run --baseline true 2>&1)" 'opt.dss: "disabled"'
tap_like "an existing LD_PRELOAD stays first" \
	"$(LD_PRELOAD=libm.so.6 "$vmpolicy" run --baseline printenv LD_PRELOAD)" \
	'^libm.so.6:/.*/libvmpolicy-preload.so$'

prefix=$(realpath "$TAP_TMP")/prefix
install -D "$vmpolicy" "$prefix/bin/vmpolicy"
tap_fails "a missing preload library is named" 'cannot find libvmpolicy-preload.so' \
	"$prefix/bin/vmpolicy" run true
install -D -t "$prefix/lib/vmpolicy" "$BUILD/libvmpolicy-preload.so"
ln -s "$prefix/bin/vmpolicy" "$TAP_TMP/link"
tap_like "an installed tool finds its library, through a link too" \
	"$("$TAP_TMP/link" run --baseline printenv LD_PRELOAD)" "$prefix/lib/vmpolicy/"

tap_fails "a failed write is an error" 'cannot write' sh -c '"$1" --help >/dev/full' sh "$vmpolicy"

tap_done
