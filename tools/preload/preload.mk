# SPDX-License-Identifier: GPL-2.0
# The library that `vmpolicy run` preloads; included by the top Makefile.

$(BUILD)/obj-preload/%.o: %.c | setup-tools
	$(call quietly,CC) $(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) \
		-fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

# It calls nothing in jemalloc, but needs it: without it a program must fail to
# start, rather than run on glibc's heap outside the pool.
$(BUILD)/libvmpolicy-preload.so: $(call objects,obj-preload,$(wildcard tools/preload/*.c))
	$(call quietly,LD) $(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@ $^ \
		-Wl,-z,now,-z,defs,-Bsymbolic-functions,--no-as-needed -ljemalloc

$(BUILD)/vmpolicy: $(call objects,obj,tools/preload/handoff.c)
