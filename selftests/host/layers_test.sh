#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scripts/check-layers finds each kind of fault that lint relies on it for.
. selftests/tap.sh

# check FILE[:INCLUDE]...: checks a tree that has only these files.
# shellcheck disable=SC2317 # the checks call it
check() {
	local tree entry

	tree=$(mktemp -d -p "$TAP_TMP")
	mkdir "$tree"/{module,tools}
	for entry; do
		mkdir -p "$(dirname "$tree/${entry%:*}")"
		touch "$tree/${entry%:*}"
		[[ $entry != *:* ]] || echo "#include \"${entry#*:}\"" >>"$tree/${entry%:*}"
	done
	scripts/check-layers "$tree"
}

tap_check "a layer may use itself and those below it" \
	check module/api/a.c:api/a.h module/api/a.h:core/b.h module/core/b.h \
	tools/cli/c.c:policy/d.h module/policy/d.h
tap_fails "a layer may not use one above it" "module/core/b.c: includes module/api/a.h" \
	check module/core/b.c:api/a.h module/api/a.h
tap_fails "a relative path is no way round that" "module/core/b.c: includes module/api/a.h" \
	check module/core/b.c:../api/a.h module/api/a.h
tap_fails "the tools may not use the module's core" "tools/cli/c.c: includes module/core/b.h" \
	check tools/cli/c.c:core/b.h module/core/b.h
tap_fails "a new folder needs a place in the table" "module/new is not in the table" \
	check module/new/a.c module/core/b.c:core/b.h module/core/b.h
tap_fails "two units may not include each other's headers" "in a cycle" \
	check module/core/a.c:core/b.h module/core/b.c:core/a.h module/core/{a,b}.h
tap_check "a folder may have 20 units" check module/core/{1..20}.{c,h} module/core/1.c:core/1.h
tap_fails "a folder may not have 21" "module/core: 21 units" \
	check module/core/{1..21}.c module/core/1.c:core/1.h module/core/1.h
tap_done
