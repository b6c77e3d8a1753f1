#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# How vmpolicy report reads a recording, whole or not, and what it recommends.
. selftests/tap.sh
. selftests/host/recording.sh

vmpolicy=$(realpath "$BUILD/vmpolicy")
recordings=$PWD/selftests/host/recordings
cd "$TAP_TMP" || exit
known_recording './app\040--fast' >known.rec
expected=$("$vmpolicy" report --json known.rec)

# figures FILTER [OPTION...]: of the recording on standard input. Warnings go to a file.
figures() {
	"$vmpolicy" report --json "${@:2}" - 2>warnings | jq -c "$1"
}

# edited SED_SCRIPT
edited() {
	sed -E "$1" known.rec
}

# reads_the_same NAME COMMAND...
reads_the_same() {
	tap_is "$1 reads the same" "$("${@:2}" | "$vmpolicy" report --json - 2>&1)" "$expected"
}

# refuses NAME PATTERN COMMAND...
refuses() {
	"${@:3}" >bad.rec
	tap_fails "$1 is refused" "$2" "$vmpolicy" report bad.rec
}

# stops_at NAME PATTERN SED_SCRIPT: the script damages line 23, the sample at 5 s.
stops_at() {
	tap_like "reading stops at $1" \
		"$(edited "23$3" | figures '[.complete, .time_ms]') $(<warnings)" \
		"^\[false,4000\] .*line 23 of standard input has $2"
}

tap_is "the figures are those recorded" \
	"$(figures '[.command, .complete, .time_ms, .faults_major, .suspensions]' <known.rec)" \
	'["./app --fast",true,10000,1000,1]'
tap_is "the curve adds up the reuse lines" "$(figures '[.curve[][]]' <known.rec)" \
	"[0,55110,$((1023 * 4096)),110,$((4095 * 4096)),0]"
tap_like "the limit is the knee and a margin" "$("$vmpolicy" report known.rec)" \
	'^Recommended limit: 4.75 MiB \(--limit 4864K\)$'
tap_is "a stricter --fault-rate raises it, and leaves a tight one" \
	"$(figures '[.recommended_limit_bytes, .tight_limit_bytes]' --fault-rate 5 <known.rec)" \
	"[$((18 << 20)),$((4608 << 10))]"
tap_is "a looser one still holds the pages in constant use" \
	"$(figures .recommended_limit_bytes --fault-rate 1000000 <known.rec)" $((4608 << 10))
tap_is "a short run keeps all that it touched" \
	"$(edited '7,/^end/d' | figures '[.basis, .recommended_limit_bytes]')" \
	"[\"touched\",$((18 << 20))]"
tap_is "one that touched nothing gets no limit" \
	"$(edited 's/touched=4096/touched=0/' | figures '[.basis, .recommended_limit_bytes]')" \
	'["none",0]'

tap_like "a truncated recording is read as far as it goes, with a warning" \
	"$(head -n 26 known.rec | figures '[.complete, .time_ms]') $(<warnings)" \
	'^\[false,5000\] .*truncated at line 26'
tap_is "a line that is cut short is not believed" \
	"$({ head -n 26 known.rec; printf 'sample time_ms=60'; } | figures .time_ms)" 5000
wrong=
for ((size = $(head -n 3 known.rec | wc -c); size < $(wc -c <known.rec); size += 97)); do
	head -c $size known.rec | "$vmpolicy" report - >/dev/null 2>warnings &&
		grep -q truncated warnings || wrong+=" $size"
done
tap_is "it may be cut anywhere after its first sample" "$wrong" ""
refuses "one that is cut before that" 'holds no sample' head -n 2 known.rec

refuses "a newer format" 'format version 3, .* reads 1 to 2; use a newer one' edited '1s/1/3/'
reads_the_same "a recording with new fields and kinds" \
	edited 's/^sample /&colour=red /; s/^reuse/weather 1:2 sky=blue\n&/'

# The two files hold the same numbers of pages, of 4 KiB and of 16 KiB.
sizes='[.peak_touched_bytes, .peak_resident_bytes, .peak_wss_bytes, .recommended_limit_bytes,
	.tight_limit_bytes, .curve[1].limit_bytes] | map(. / 1024)'
tap_is "format 1 has pages of 4 KiB" "$(figures "$sizes" <"$recordings/format-1.rec")" \
	'[16384,8192,4096,4864,1024,4092]'
tap_is "format 2 has pages of the size that it names" \
	"$(figures "$sizes" <"$recordings/format-2.rec")" '[65536,32768,16384,19456,4096,16368]'
tap_is "and so has its summary" "$("$vmpolicy" report "$recordings/format-2.rec")" \
	"Touched 64.0 MiB, peak working set 16.0 MiB, 300 major faults in 2.0 s.
Recommended limit: 19 MiB (--limit 19M)
Tight limit: 4 MiB, for roughly 5010 pages faulted back in"
reads_the_same "format 1 with its page size" edited '2s/$/ page_size=4096/'
reads_the_same "format 2 with that size" edited '1s/1/2/; 2s/$/ page_size=4096/'
refuses "format 2 without a page size" 'no page_size in its run line' edited '1s/1/2/'
refuses "format 1 with another page size" 'page_size=16384, but format version 1 means 4096' \
	edited '2s/$/ page_size=16384/'
for size in 0 2048 12288 131072; do
	refuses "a page size of $size" "page_size=$size, which is not a power of two from 4096 to" \
		edited "1s/1/2/; 2s/\$/ page_size=$size/"
done
refuses "a page size of 16K" 'line 2 .* a bad number: page_size=16K' \
	edited '1s/1/2/; 2s/$/ page_size=16K/'
stops_at "a second page size" 'a second page_size' \
	's/.*/run page_size=16384/; 2s/$/ page_size=4096/'
stops_at "more pages than have a size in bytes" 'a bad number' \
	"s/=4096/=$((1 << 50))/; 1s/1/2/; 2s/\$/ page_size=16384/"

stops_at "a number with a letter" 'a bad number: touched=4o96' 's/=4096/=4o96/'
stops_at "a negative number" 'a bad number' 's/=4096/=-4096/'
stops_at "a number that overflows" 'a bad number' 's/=4096/=99999999999999999999/'
stops_at "a time that goes back" 'a time before the last one' 's/=5000/=500/'
stops_at "a zero byte" '.*a zero byte' 's/ regions/\x00&/'
stops_at "a second recording" 'more than one recording' 's/.*/vmpolicy-recording 1/'
stops_at "too many bands" 'too many bands' "s/.*/ages band_pages=1$(printf ' 0:%d:0' {0..128})/"

reads_the_same "one with a byte-order mark" edited '1s/^/\xef\xbb\xbf/'
reads_the_same "one with CRLF" edited 's/$/\r/'
reads_the_same "one with blank lines and stray blanks" edited 's/ /\t /g; s/.*/ & \n/'
refuses "UTF-16" 'UTF-16; convert it' iconv -t UTF-16 known.rec
refuses "a compressed one" 'gunzip' gzip -c known.rec
refuses "one with CR alone" 'end in CR' sh -c "tr '\n' '\r' <known.rec"
refuses "an empty file" 'not a recording' true
refuses "a program" 'not a recording' cat /bin/true

costed_recording 1000 >costed.rec
tap_is "the steady state leaves the start out" \
	"$(figures '[.from_ms, .to_ms, .ordinary_bytes, .fault_ns]' <costed.rec)" \
	'[2000,10000,16777216,15000]'
tap_is "each budget gets the faults that it can pay for" \
	"$(figures '[.advice[] | [.max_slowdown_ppm, (.slowdown_ppm / 100 | round)]]' <costed.rec)" \
	'[[10000,15],[50000,105],[200000,555]]'
tap_is "and RAM for their frames, and for the other pages in the store" \
	"$(figures '[.advice[] | .ram_bytes / 1048576 | round]' <costed.rec)" '[11,8,7]'
tap_like "the summary names the option and the saving" "$("$vmpolicy" report costed.rec)" \
	'^  Within  5% slowdown: --ram [0-9]+[KM] +saves 8\.[0-9] MiB \(5[0-9]%\), at about 1\.[01]%$'
tap_is "pages that are only read are cheaper" \
	"$(sed 's/writes=4/writes=0/' costed.rec | figures .fault_ns)" 7500
tap_is "--from and --to override the steady state" \
	"$(figures '[.from_ms, .to_ms, .advice[2].saved_bytes]' --from 0 --to 5s <costed.rec)" \
	'[0,5000,0]'
tap_like "data that does not compress saves nothing, and it says so" \
	"$(costed_recording 4096 | "$vmpolicy" report -)" '^No RAM can be saved'
tap_like "a stretch can be too short" "$("$vmpolicy" report --from 3 --to 3.5 costed.rec)" \
	'too little to name a --ram'
tap_fails "--from past the end is refused" 'past the end.* 10.0 s' \
	"$vmpolicy" report --from 11 costed.rec
tap_fails "so is --to before --from" 'must come before' "$vmpolicy" report --from 5 --to 4 costed.rec
tap_is "a recording without costs gets no --ram" "$(figures .advice <known.rec)" '[]'
tap_fails "and no --from" 'record again' "$vmpolicy" report --from 1 known.rec

tap_fails "a missing file is named" 'cannot read none.rec' "$vmpolicy" report none.rec
tap_fails "the page does not replace its recording" 'would overwrite' \
	"$vmpolicy" report known.rec -o ./known.rec
echo earlier >page.html
tap_fails "a missing gnuplot is named" 'install gnuplot' \
	env PATH=/nowhere "$vmpolicy" report known.rec -o page.html
tap_is "and an earlier page is kept" "$(<page.html)" earlier

tap_done
