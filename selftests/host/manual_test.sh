#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The man page and the bash completion cover every subcommand and flag, and
# the example in the manual builds.
. selftests/tap.sh
. tools/completion/vmpolicy

PATH=$(realpath "$BUILD"):$PATH
page=$(sed 's/\\-/-/g; s/\\f[BIR]//g' Documentation/vmpolicy.1)

flags_in() {
	grep -oE -- '--[a-z][a-z0-9-]*' | sort -u
}

# missing WANTED FOUND: the lines of one that the other lacks.
missing() {
	comm -23 <(sort -u <<<"$1" | grep .) <(sort -u <<<"$2")
}

# section TITLE
section() {
	awk -v title="$1" '/^\.S[SH] / { inside = substr($0, 5) == title } inside' <<<"$page"
}

# completions WORD...: what Tab offers for the last word.
completions() {
	COMP_WORDS=(vmpolicy "$@")
	COMP_CWORD=$#
	_vmpolicy
	printf '%s\n' "${COMPREPLY[@]}"
}

commands=$(sed -n 's/^\t{ "\([a-z]*\)", cmd_.*/\1/p' tools/cli/main.c)
tap_like "the commands are found in the source" "$commands" '^run$'
tap_is "every command completes" "$(missing "$commands" "$(completions '')")" ""

tap_is "--version names the release of module/version.h" "$(vmpolicy --version; echo $?)" \
	"vmpolicy $(sed -n 's/^#define VMPOLICY_VERSION\s*"\(.*\)"$/\1/p' module/version.h)"$'\n0'
tap_like "the man page has --version" "$(section SYNOPSIS)" 'vmpolicy --version'
tap_is "--version completes" "$(completions --v)" --version

all_help=--help
for command in $commands; do
	help=$(vmpolicy "$command" --help)
	all_help+=$'\n'$help
	# What a help text quotes, or says of a script, is not one of its own flags.
	flags=$(sed -E "s/'vmpolicy [^']*'//; s/scripts\/.*//" <<<"$help" | flags_in)
	described=$(section "$command")
	[[ $described != *"TRACE OPTIONS"* ]] || described+=$(section "TRACE OPTIONS")
	tap_like "$command has a help text" "$help" "^Usage: vmpolicy $command"
	tap_is "the man page has every flag of $command" \
		"$(missing "$flags" "$(flags_in <<<"$described")")" ""
	tap_is "and none that $command lacks" \
		"$(missing "$(flags_in <<<"$described")" "$(flags_in <<<"$help")")" ""
	tap_is "every flag of $command completes" \
		"$(missing "$flags" "$(completions "$command" --)")" ""
done

accepted=$(grep -rhoE '"[a-z-]+", (no|required|optional)_argument' tools | cut -d'"' -f2)
tap_is "every flag in the source is in a help text" \
	"$(missing "$accepted" "$(flags_in <<<"$all_help" | cut -c3-)")" ""
tap_is "the man page has every setting of a region" \
	"$(missing "$(completions set --region 1 '')" \
		"$(section "REGION SETTINGS" | grep -oE '[a-z_]+=')")" ""
tap_is "the man page formats without a warning" \
	"$(groff -man -ww -z Documentation/vmpolicy.1 2>&1)" ""

# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```c$/,/^```$/{/^```/!p}' Documentation/usage.md >"$TAP_TMP/example.c"
tap_check "the manual's C example builds" gcc -Wall -Werror -D_GNU_SOURCE -Itools/lib \
	-Imodule/uapi "$TAP_TMP/example.c" tools/lib/*.c -o "$TAP_TMP/example"

if [ "$(uname -m)" = x86_64 ]; then
	printf '%s\n' '#if VMPOLICY_PAGE_SIZE != 4096' '#error' '#endif' >"$TAP_TMP/constant.c"
	tap_check "VMPOLICY_PAGE_SIZE is a constant on x86-64" gcc -fsyntax-only -Itools/lib \
		-Imodule/uapi -include libvmpolicy.h "$TAP_TMP/constant.c"
else
	tap_skip "VMPOLICY_PAGE_SIZE is a constant on x86-64" "this machine is not one"
fi

tap_is "a policy completes" "$(completions run --policy wsc)" wsclock
tap_is "so does one after =" "$(completions run --policy = wsc)" wsclock
tap_is "or in a list" "$(completions sim -p fifo,op)" fifo,opt
tap_is "so does a name with a digit and a hyphen" "$(completions run -p s3)" s3-fifo
tap_is "run is offered no policy of the simulator's" "$(completions run -p op)" ""
tap_is "a format completes" "$(completions replay --format or)" oracle-general
tap_is "the man page and the manual have every format" "$(for format in $(completions sim --format ''); do
	section "TRACE OPTIONS" | grep -qw -- "$format" &&
		grep -q "^| .$format. |" Documentation/simulator.md || echo "$format"
done)" ""
tap_is "a setting completes" "$(completions set --pid 1 lim)" limit=
tap_is "so does a parameter's value" "$(completions set compressor = zs)" zstd
tap_like "the program completes" "$(completions run -l 1M --set batch = 1 -q sha256s)" '^sha256sum$'
tap_is "its arguments are files" "$(completions run -- cat COPY)" COPYING
tap_is "and its flags are not ours" "$(completions run cat --lim)" ""

tap_done
