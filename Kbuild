# SPDX-License-Identifier: GPL-2.0
sources := $(sort $(wildcard $(src)/module/*.c $(src)/module/*/*.c $(src)/module/*/*/*.c))

obj-m := vmpolicy.o
vmpolicy-y := $(patsubst $(src)/%.c,%.o,$(sources))

ccflags-y := -I$(src)/module
# The policies do not get compat.h: they see no more of the kernel than of the simulator.
$(foreach object,$(filter-out module/policy/%,$(vmpolicy-y)),\
	$(eval CFLAGS_$(object) := -include $(src)/module/base/compat.h))
