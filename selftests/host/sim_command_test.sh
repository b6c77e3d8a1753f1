#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# vmpolicy sim, as its user sees it.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

readonly BELADY='1 2 3 4 1 2 5 1 2 3 4 5'

sim() {
	"$BUILD/vmpolicy" sim "$@"
}

# csv_column N ARGUMENT...: that column of the CSV, on one line.
csv_column() {
	sim --csv "${@:2}" | tail -n +2 | cut -d, -f"$1" | paste -sd ' '
}

# json_value EXPRESSION ARGUMENT...: a Python expression over the document, d.
json_value() {
	sim --json "${@:2}" | python3 -c "import json, sys; d = json.load(sys.stdin); print($1)"
}

belady=$TAP_TMP/belady
tr ' ' '\n' <<<"$BELADY" >"$belady"
# A loop over 400 pages, then one over 20.
phases=$TAP_TMP/phases
awk 'BEGIN { for (i = 0; i < 200000; i++) print i < 100000 ? i % 400 : i % 20 }' >"$phases"

tap_is "CSV has the fixed columns, and Belady's anomaly" \
	"$(sim --policy fifo --frames 3,4 --csv "$belady" | cut -d, -f1-6)" \
	"policy,frames,references,faults,writebacks,ratio_to_opt
fifo,3,12,9,0,1.286
fifo,4,12,10,0,1.667"
tap_is "several policies and a range" \
	"$(csv_column 4 -p opt,fifo,lru,clock -f 4-6 --string 'A B C D E A B F G A B C D F G')" \
	"9 8 7 11 13 11 13 11 9 12 13 11"
tap_is "lists and stepped ranges mix" "$(csv_column 2 -p lru -f '9, 2-6:2,4' "$belady")" "2 4 6 9"
tap_is "runs side by side give what they give on one CPU" "$(sim -p all --csv "$phases")" \
	"$(taskset -c "$(awk -F '[-,\t]' '/^Cpus_allowed_list/ { print $2 }' /proc/self/status)" \
		"$BUILD/vmpolicy" sim -p all --csv "$phases")"
tap_is "gzip on standard input" "$(gzip <"$belady" | csv_column 4 -p lru -f 3 -)" 10
tap_is "more frames than pages cost nothing" "$(csv_column 4 -p clock -f 4000000000 "$belady")" 5
tap_is "write-backs" "$(csv_column 5 -p fifo -f 1 --string 'W 1 R 2 R 1 W 2 R 3')" 2
tap_is "--page-size" "$(csv_column 4 -p lru -f 1 --page-size 100 --string '0100 0199 0200')" 2
quarter=$(($(getconf _PHYS_PAGES) * $(getconf PAGESIZE) / 4))
tap_is "a size as a share of RAM" \
	"$(csv_column 4 -p lru -f 1 --page-size 25% --string "0 $((quarter - 1)) $quarter")" 2
tap_is "JSON" \
	"$(json_value 'd["trace"]["pages"], d["results"][0]["faults"]' -p opt -f 3 "$belady")" "5 7"
tap_like "a trace alone is enough" "$(sim "$belady")" '^wsclock +5 +12 +5 '

tap_is "--steps" "$(sim -p fifo -f 2 --steps --string 'A B A C A')" "fifo, 2 frames

reference A B A C A
frame 1   A A A C C
frame 2   . B B B A
fault     * *   * *
evicted         A B

4 faults, 0 write-backs"
tap_is "--steps as CSV" "$(sim -p lru -f 2 --steps --csv --string 'A B A C' | tail -n 1)" \
	"lru,2,4,C,0,1,B,A C"
tap_is "--steps as JSON" \
	"$(json_value 'd["steps"][0]["contents"]' -p lru -f 2 --steps --string 'A B')" "['A', None]"

tap_is "the working set over time" \
	"$(csv_column 3 --working-set --tau 3 --interval 1 --string '1 2 3 3 3 4')" "1 2 3 2 1 2"
tap_is "the fault curve over tau" "$(csv_column 3 --tau-curve --tau 2,3 --string '1 2 3 1 2 3')" \
	"6 3"
read -r large small < <(
	csv_column 6 --timeline --pff -f 1000 --tau 2000 --interval 100000 "$phases")
tap_check "PFF follows a change of phase" test "$large" -ge 400 -a "$small" -le 100
read -r large small < <(csv_column 5 --timeline --slowdown 50% --fault-cost 10 -p lru --tau 2000 \
	--interval 100000 "$phases")
tap_is "so does a budget of slowdown" "$large $small" "400 20"

for view in --policy=clock --working-set --tau-curve --timeline; do
	sim "$view" --plot "$TAP_TMP/plot$view.svg" "$phases" >/dev/null
	tap_check "$view is drawn" grep -q '<svg' "$TAP_TMP/plot$view.svg"
done
tap_check "the fault curves have OPT beside them" grep -q '>opt<' "$TAP_TMP/plot--policy=clock.svg"

# This much work outlasts the test, which stops it as soon as the bar appears.
script -qfc "exec '$BUILD/vmpolicy' sim -p all -f 1-4000 '$phases'" /dev/null </dev/null \
	>"$TAP_TMP/terminal" 2>&1 &
until grep -q ' s left' "$TAP_TMP/terminal" || ! kill -0 $!; do
	sleep 0.1
done
pkill -P $!
wait
tap_check "a terminal gets a progress bar" grep -q '% .* s left' "$TAP_TMP/terminal"
tap_is "a pipe gets none" "$(sim -p all "$phases" 2>&1 >/dev/null)" ""

printf '1\n2\nthree\n' >"$TAP_TMP/bad"
tap_fails "a bad line" "bad: line 3: 'three'" sim "$TAP_TMP/bad"
tap_fails "an endless line" "line 1: longer than" sim - < <(yes 1 | tr -d '\n')
tap_fails "an unknown policy" "unknown policy 'best'; choose from .*clock" sim -p best "$belady"
tap_fails "no frames" "frames" sim -f 0 "$belady"
tap_fails "a backward range" "frames" sim -f 9-3 "$belady"
tap_fails "an absurd range" "give the range a step" sim -f 1-4000000000 "$belady"
tap_fails "an absurd --steps" "at most 64 frames" sim --steps -f 1000 "$belady"
tap_fails "two traces" "give one trace" sim "$belady" "$belady"
tap_fails "two views" "choose one" sim --steps --timeline "$belady"
tap_fails "replay has only the module's policies" "only the simulator has opt" \
	"$BUILD/vmpolicy" replay -p opt "$belady"
tap_done
