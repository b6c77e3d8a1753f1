# SPDX-License-Identifier: GPL-2.0
objects_in = $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(src)/$(1)/*.c)))

obj-m := vmpolicy.o
vmpolicy-y := $(call objects_in,module) $(call objects_in,module/policy)

ccflags-y := -I$(src)/module
# Not for the policies, which see no more of the kernel than of the simulator.
$(foreach object,$(call objects_in,module),\
	$(eval CFLAGS_$(object) := -include $(src)/module/compat.h))
