# SPDX-License-Identifier: GPL-2.0
# The workload of scripts/demo; included by the top Makefile. It is not installed.

TOOLS += $(BUILD)/vmpolicy-demo
tools: $(BUILD)/vmpolicy-demo

DEMO_SOURCES := tools/demo/phases.c tools/util/message.c tools/util/units.c $(LIB_SOURCES)

$(BUILD)/vmpolicy-demo: $(call objects,obj,$(DEMO_SOURCES))
	$(call quietly,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lz
