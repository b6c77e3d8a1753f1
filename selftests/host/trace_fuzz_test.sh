#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Fuzzes the trace reader briefly, from the inputs in selftests/fuzz/trace_seeds.
# For a long run, set VMPOLICY_FUZZ_RUNS, and VMPOLICY_FUZZ_SEED=0 for a random seed.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

write_seeds() {
	local line codec count=0

	mkdir "$1"
	while IFS= read -r line; do
		[[ $line != '#'* ]] || continue
		count=$((count + 1))
		printf %b "$line" >"$1/$count"
	done <selftests/fuzz/trace_seeds
	for codec in gzip xz zstd bzip2; do
		"$codec" -1 <"$1/1" >"$1/$codec"
	done
	iconv -t UTF-16 <"$1/1" >"$1/utf-16"
}

write_seeds "$TAP_TMP/corpus"
tap_check "the fuzzer builds" clang -O1 -g -D_GNU_SOURCE -Itools \
	-DTRACE_HEAD_SIZE=256UL -DTRACE_MAX_LINE=256UL -DTRACE_WINDOW_BITS=21 \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	-o "$TAP_TMP/fuzz" selftests/fuzz/trace_fuzz.c tools/trace/*.c tools/trace/format/*.c \
	-lz -llzma -lzstd -lbz2
tap_check "no input crashes, leaks or fails to read back" "$TAP_TMP/fuzz" \
	-seed="${VMPOLICY_FUZZ_SEED:-1}" -runs="${VMPOLICY_FUZZ_RUNS:-5000}" -max_len=512 \
	-artifact_prefix="$BUILD/" "$TAP_TMP/corpus"
tap_done
