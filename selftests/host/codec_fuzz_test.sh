#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Checks the module's own codecs on seeded pages, and fuzzes their decoders briefly.
# For a long run, set VMPOLICY_FUZZ_RUNS, and VMPOLICY_FUZZ_SEED=0 for a random seed.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

tap_check "the fuzzer builds" clang -O2 -g -Imodule -Itools/sim/shim -include linux/unaligned.h \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	-o "$TAP_TMP/fuzz" selftests/fuzz/codec_fuzz.c module/store/codec/*.c
tap_check "every page comes back, and no input leads a decoder astray" "$TAP_TMP/fuzz" \
	-seed="${VMPOLICY_FUZZ_SEED:-1}" -runs="${VMPOLICY_FUZZ_RUNS:-3000}" -max_len=300 \
	-len_control=0 -artifact_prefix="$BUILD/"
tap_done
