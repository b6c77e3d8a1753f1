# SPDX-License-Identifier: GPL-2.0
# The library that `vmpolicy run` preloads; included by the top Makefile.

$(BUILD)/obj-preload/%.o: %.c | setup-tools
	$(call quietly,CC) $(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) \
		-fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

# jemalloc is linked in and hidden, so that a program which has its own, or looks for one,
# cannot mistake this one for it.
$(BUILD)/obj-preload/jemalloc.a: tools/preload/jemalloc.syms | setup-tools
	$(call quietly,GEN) $$($(CC) -print-prog-name=objcopy) --redefine-syms=$< \
		"$$($(CC) -print-file-name=libjemalloc_pic.a)" $@

$(BUILD)/libvmpolicy-preload.so: $(call objects,obj-preload,$(wildcard tools/preload/*.c)) \
				 $(BUILD)/obj-preload/jemalloc.a
	$(call quietly,LD) $(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@ $^ -pthread \
		-Wl,-z,now,-z,defs,-Bsymbolic-functions,--exclude-libs=ALL,--as-needed -lm

$(BUILD)/vmpolicy: $(call objects,obj,tools/preload/handoff.c)
