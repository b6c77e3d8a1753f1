#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Opens the report in headless Chromium, and reads the recording's values off its charts.
# shellcheck disable=SC2016 # the hostile names are literal
. selftests/tap.sh
. selftests/host/recording.sh

vmpolicy=$(realpath "$BUILD/vmpolicy")
cp selftests/host/report_probe.html "$TAP_TMP"
cd "$TAP_TMP" || exit

browser=("$(command -v chromium || echo chromium-browser)"
	--headless --disable-gpu --disable-quic --no-first-run --disable-sync
	--disable-background-networking --disable-component-update
	--host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$PWD/profile"
	--allow-file-access-from-files --virtual-time-budget=10000)
[ $EUID != 0 ] || browser+=(--no-sandbox)
export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled:

# open_page NAME RECORDING: draws it, and has the browser measure the page.
open_page() {
	tap_check "$1 is drawn" "$vmpolicy" report "$2" -o page.html
	"${browser[@]}" --dump-dom "file://$PWD/report_probe.html" 2>browser.log |
		sed -n 's|^<pre>\(.*\)</pre>$|\1|p' | base64 -d >page.json
	[ -s page.json ] || tail browser.log | tap_diag
	shows "the browser measures it" .error null
}

# shows NAME FILTER EXPECTED
shows() {
	tap_is "$1" "$(jq -cr "$2" page.json)" "$3"
}

known_recording >known.rec
open_page "a whole recording" known.rec
shows "it has five charts" .charts '["curve","memory","ages","faults","suspensions"]'
shows "the limit leads" .advice 'Recommended limit: 4.75 MiB'
shows "the curve falls at the working set" .curve '[55000,110]'
shows "the limit is marked on it" '.mark == 4.7 or .mark == 4.8' true
shows "the sizes are in MiB" .memory '{"resident":8,"working set":4,"quota":12,"touched":16}'
shows "the fault rates lie beside the thresholds" .faults \
	'{"all pages in":2000,"major faults":100,"pff_high":200,"pff_low":20}'
shows "the suspension is shaded" .shaded '[[4,6],[4,6],[4,6]]'
shows "pages in use are red, and idle ones blue" .hues '["red","blue"]'
shows "no label is cut off" .clipped '[]'
shows "gnuplot's names are no tooltips" .tooltips 0
shows "it runs and loads nothing" '[.active, .links]' '[0,0]'
shows "there is no warning" .warning null

sed -E '2s/$/ touch_ns=1000/; s/virtual_time_ms=([0-9]+)/& cpu_ms=\1/
	s/^reuse/& probes=1 evict_ns=9000 restore_ns=3000 sized=1 sized_bytes=1000/' known.rec >costed.rec
open_page "one with the cost of paging" costed.rec
shows "slowdown against RAM comes first, and the limit last" '[.charts[0, -1]]' '["tradeoff","curve"]'
shows "none of its labels is cut off" .clipped '[]'

sed '1s/1/2/; 2s/$/ page_size=16384/' known.rec >large.rec
open_page "one with pages of 16 KiB" large.rec
shows "its limit is four times as large" .advice 'Recommended limit: 19 MiB'
shows "so are its sizes" .memory '{"resident":32,"working set":16,"quota":48,"touched":64}'

name='</title></h1><script>document.title=1</script><img/src=x/onerror=f()>&lt;"`touch${IFS}ran`%s'
name+=$(printf 'W%.0s' {1..300})
known_recording "$name"'\033[2J\377\303\251\012' '<td><a/href=x>&' | head -n -5 >hostile.rec
open_page "a truncated one with hostile names" hostile.rec
shows "the command stays text" .heading "$name?[2J?é?"
shows "so does the title" .title "vmpolicy: $name?[2J?é?"
shows "and a region's name" .program '<td><a/href=x>&'
shows "they add no element, and do not widen the page" '[.active, .overflows]' '[0,false]'
tap_check "they run no command" test ! -e ran
shows "the page warns" .warning 'The recording is truncated: the run may have gone on.'
shows "it still has its charts" '.charts | length' 5

# What gnuplot could choke on: ranges of no width, and the largest numbers.
head -n 3 known.rec >one.rec
sed -E '2,$s/=[0-9]+/=0/g; /^ages/d' known.rec >zero.rec
sed -E "2,\$s/=[0-9]+/=$((1 << 50))/g" known.rec >huge.rec
for recording in one zero huge; do
	tap_check "$recording.rec is drawn" "$vmpolicy" report $recording.rec -o page.html
done

tap_done
