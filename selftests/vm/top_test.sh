#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# vmpolicy top, in tmux and into a pipe.
. selftests/tap.sh
. selftests/vm/lib/observe.sh
export LC_ALL=C.UTF-8

terminal() {
	tmux -u -f /dev/null -S "$TAP_TMP/tmux" "$@"
}

# shellcheck disable=SC2317 # called through eventually
screen_has() {
	screen=$(terminal capture-pane -p) && grep -qE -- "$1" <<<"$screen"
}

# shows NAME PATTERN
shows() {
	eventually screen_has "$2"
	tap_like "$1" "$screen" "$2"
}

terminal new-session -d -x 80 -y 24 "'$vmpolicy' top -i 0.3; echo status \$?; sleep 600"
shows "an empty list says so" '^No regions'
shows "the pool is shown" '^Pool +\[ +\] 0 B of [0-9.]+ [MG]iB'

ln -s "$working_set" "$TAP_TMP/"$'a\e[2Jb'
"$vmpolicy" run -q --limit 1M -- "$TAP_TMP/"$'a\e[2Jb' 4 0:4:600000ms &
busy=$!
shows "a new region appears, with its faults and a harmless name" \
	"^ +[0-9]+ +$busy running .* 1\.0M +[1-9][0-9]* .*█.* a\?\[2Jb$"
shows "the store has a compression ratio" '^Store .*, ratio [0-9.]+$'

plain=$("$vmpolicy" top -i 0.2 -n 2)
tap_is "a pipe gets each update" "$(grep -c '^Pool: ' <<<"$plain")" 2
tap_like "with a line for the region" "$plain" " $busy running +wsclock .* 1024 .* a\?\[2Jb$"
tap_check "and no escape sequence" test "${plain//$'\e'/}" = "$plain"
tap_is "--json has the quota" "$("$vmpolicy" top --json -i 0.1 -n 1 | json_number quota)" 256

"$vmpolicy" set --pid $busy suspended=1
shows "a suspension shows" " $busy suspended "

terminal resize-window -x 130 -y 30
shows "a wide window has more columns" 'POLICY +TOUCHED .* WSS-LATELY'
terminal resize-window -x 10 -y 2
shows "a tiny one has what fits" '^Pool +\['
terminal resize-window -x 60 -y 12
shows "a narrow one drops the history" 'MAJOR/S COMMAND'

terminal send-keys s
shows "s changes the order" 'sort \(by major faults\)'
kill -KILL $busy
wait $busy 2>/dev/null
shows "a region that ends disappears" '^No regions'
terminal send-keys q
shows "q quits" '^status 0'
terminal kill-server

tap_done
