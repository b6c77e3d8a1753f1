#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Programs get the same from the allocator that `vmpolicy run` brings as from glibc's.
# --baseline has that allocator, and needs no module.
. selftests/tap.sh

vmpolicy=$(realpath "$BUILD/vmpolicy")
sources=$PWD/selftests/host/allocator
cd "$TAP_TMP" || exit

# same NAME COMMAND...: it succeeds with and without the library, and prints the same.
same() {
	local expected

	if expected=$("${@:2}" 2>&1); then
		tap_is "$1" "$("$vmpolicy" run --baseline -- "${@:2}" 2>&1 || echo "status $?")" \
			"$expected"
	else
		tap_fail "$1" "it fails without vmpolicy too" "$expected"
	fi
}

gcc -D_GNU_SOURCE -fno-builtin -w "$sources/calls.c" -o calls
gcc -D_GNU_SOURCE -shared -fPIC "$sources/plugin.c" -o plugin.so
gcc -D_GNU_SOURCE -fno-builtin -w "$sources/calls.c" -Wl,--no-as-needed -ljemalloc -o jemalloc

same "every function answers as glibc's" ./calls edges
same "a plug-in with RTLD_DEEPBIND frees what strdup() gave it" ./calls deepbind
same "so does a call through glibc's handle" ./calls handle
same "a buffer grows under ulimit -v" bash -c 'ulimit -v 400000 && exec ./calls grow'
same "freed blocks leave room under ulimit -v" bash -c 'ulimit -v 400000 && exec ./calls reuse'
same "an early fork handler may allocate" timeout 60 ./calls atfork
same "a program keeps the allocator that it is linked with" ./jemalloc own
LD_AUDIT=$PWD/plugin.so same "LD_AUDIT works" ./calls edges
same "it works for a child too" env LD_AUDIT="$PWD/plugin.so" ./calls edges

for sanitizer in address leak thread; do
	gcc -D_GNU_SOURCE -w -fsanitize=$sanitizer "$sources/calls.c" -o $sanitizer
	# Older sanitizers cannot start under the wider randomization of newer kernels.
	same "a build with -fsanitize=$sanitizer works" setarch -R ./$sanitizer plain
done
tap_fails "and still finds a fault" 'heap-buffer-overflow' \
	"$vmpolicy" run --baseline setarch -R ./address overflow

if [ "$(id -u)" = 0 ] && install -m 4755 -o 65534 /usr/bin/id setuid && [ "$(./setuid -u)" != 0 ]
then
	same "a setuid child starts in silence" sh -c './setuid -u'
else
	tap_skip "a setuid child starts in silence" "only root can make one, and not on nosuid"
fi

tap_done
