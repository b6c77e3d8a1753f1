#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Files in the forms of public trace sets give the right counts through vmpolicy sim. Without
# their options they give the same, or are refused with a message that has those options.
# shellcheck source=selftests/tap.sh
. selftests/tap.sh

file=$TAP_TMP/trace

sim() {
	"$BUILD/vmpolicy" sim --policy lru --frames 2 "$@"
}

# counts OPTION...: the references, writes and faults, or the error.
counts() {
	sim --json "$@" "$file" 2>"$TAP_TMP/error" |
		jq -j '"\(.trace.references) \(.trace.writes) \(.results[0].faults)"'
	cat "$TAP_TMP/error"
}

# check NAME COUNTS CONTENT [OPTION...]
check() {
	local bare

	printf %b "$3" >"$file"
	tap_is "$1" "$(counts "${@:4}")" "$2"
	bare=$(counts)
	if [[ $bare = "$2" || ($# -gt 3 && $bare = *"${advice:-${*:4}}"*) ]]; then
		tap_pass "$1, without options"
	else
		tap_fail "$1, without options" "$bare"
	fi
}

# record ID: an oracleGeneral record, for printf %b.
record() {
	printf '%s' '\x09\0\0\0' "\\x$1" '\0\0\0\0\0\0\0' '\0\0\x01\0' '\xff\xff\xff\xff\xff\xff\xff\xff'
}

check "text in the first column" "5 0 4" 'db,1\ndb,2\ndb,1\nweb,3\ndb,2\n' --column 2
check "perf script" "4 0 3" "$(printf '  db  77  3.25: page-faults:  %s\\n' \
	5600000010 7f00000020 5600000ff8 7f00001000)" --format perf
check "DiskSim" "6 3 5" '1.0 0 8 16 0\n2.0 1 8 8 1\n3.0 0 15 2 1\n4.0 0 16 1 0\n' --format disksim
check "Dinero, in digits alone" "3 1 2" '2 8000\n1 9000\n0 8004\n' --format din
check "Dinero" "5 2 3" '2 8000\n1 7ffc00a0\n2 8004\n1 a0000\n0 8008\n' --format din
check "ARC" "6 0 4" '40 3 0 0\n41 2 0 1\n9 1 0 2\n' --format arc
check "MSR" "5 3 4" "$(printf '128000000000000000,web,%s,7\\n' \
	0,Write,4096,12288 0,Read,12800,512 1,Read,12288,4096)" --format msr
check "SPC" "4 1 3" '0,16,8192,r,0.1\n0,24,512,W,0.2\n1,24,512,R,0.3\n' --format spc
check "SCSI codes" "3 1 2" 'version,time,op,size,lbn\n1,5,28,512,90\n1,6,2a,512,91\n1,7,28,512,90\n' \
	--column lbn
check "oracleGeneral" "4 0 3" "$(record 05; record 06; record 05; record 07)" --format oracle-general
check "decimal addresses" "3 1 2" 'R 3200000000\nW 3200000008\nR 140000000\n' --addresses
advice=--page-size check "short lackey" "5 3 3" ' S 4,1\n L c,1\n M 1e,4\n L 20,1\n' --page-size 16
check "n/a in a column that is not used" "3 2 2" 'time,page,op,user\nn/a,4,W,db\n2,5,R,db\n3,4,W,db\n'
check "text keys" "4 0 3" 'time,key,size\n1,a:1,9\n2,b:1,9\n3,a:1,9\n4,a:2,9\n' --column key

printf 'time,page,op,user\n1,4,W,db\n' >"$file"
notes='format table, from page, with writes from op; dropped: time, user'
tap_like "the first line says how the file was read" "$(sim "$file" | head -n 1)" "as pages; $notes"
tap_like "so does that of --steps" "$(sim --steps "$file" | head -n 1)" "$notes"
tap_like "and JSON" "$(sim --json "$file" | jq -r '.trace | .format + " " + .notes')" "^table $notes"
tap_like "CSV leaves it to standard error" "$(sim --csv "$file" 2>&1 >/dev/null)" "$notes"
tap_is "a plain trace needs no notes" "$(sim --string '1 2' | head -n 1)" \
	"2 references to 2 pages, 0 writes; read as pages"

tap_fails "an unknown format" "choose from pages, .*oracle-general" sim --format blk "$file"
tap_fails "a column of a fixed format" "for --format table" sim --format msr --column 2 "$file"
tap_fails "a page size for blocks" "has pages, not addresses" sim --format arc --page-size 1K "$file"

# The lines outlast the head that the reader looks at first.
yes " S 04001ffe,4" | head -n 400000 >"$TAP_TMP/long"
for codec in gzip xz zstd bzip2; do
	{ seq 3 | "$codec" && seq 30000 | "$codec" -1; } >"$file"
	tap_is "$codec, in two members" "$(counts)" "30003 0 30003"
	tap_fails "$codec, cut short" "$codec data is truncated" sim - < <(head -c -1 "$file")
	printf damage | dd of="$file" bs=1 seek=2000 conv=notrunc status=none
	tap_fails "$codec, damaged" "$codec data is damaged" sim "$file"
done
iconv -t UTF-16 "$TAP_TMP/long" | zstd -1 >"$file"
tap_is "long UTF-16 inside zstd" "$(counts)" "800000 800000 2"
printf %b "$(record 05; record 06)" | zstd >"$file"
tap_is "records inside zstd" "$(counts --format oracle-general)" "2 0 2"

captured=selftests/host/captured/version-1.trace
cp $captured "$file"
tap_is "a trace that run --trace has captured, in version 1" "$(counts)" "173 72 171"
zcat $captured | head -c -13 >"$file"
tap_like "one without its last record is refused" "$(counts)" 'cut short after 173 references'
zcat $captured $captured >"$file"
tap_like "so are two in one file" "$(counts)" 'more than one trace'
{ printf 'vmpolicy-trace\n\0\2'; zcat $captured | tail -c +18; } >"$file"
tap_like "and one of a later version" "$(counts)" 'has version 2.*use a newer one'
tap_done
