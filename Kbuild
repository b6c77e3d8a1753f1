# SPDX-License-Identifier: GPL-2.0
probe_source := $(src)/module/compat/probes.c
sources := $(sort $(wildcard $(addprefix $(src)/module/,*.c */*.c */*/*.c */*/*/*.c)))

obj-m := vmpolicy.o
vmpolicy-y := $(patsubst $(src)/%.c,%.o,$(filter-out $(probe_source),$(sources)))

ccflags-y := -I$(src)/module $(if $(VMPOLICY_UNTESTED_KERNEL),-DVMPOLICY_UNTESTED_KERNEL)

# The policies do not get compat.h: they see no more of the kernel than of the simulator.
kernel_objects := $(filter-out module/policy/%,$(vmpolicy-y))
$(foreach object,$(kernel_objects),$(eval CFLAGS_$(object) := \
	-include $(obj)/probes.h -include $(src)/module/compat/compat.h))
$(addprefix $(obj)/,$(kernel_objects)): $(obj)/probes.h

# Each section PROBE_NAME of probes.c that compiles puts HAVE_NAME into probes.h.
# The compiler's complaints about the others are kept in probe-NAME.log.
probes := $(patsubst %,probe-%.h,$(shell sed -n 's/^.ifdef PROBE_//p' $(probe_source)))
targets += $(probes) probes.h
clean-files += $(probes:.h=.log)

quiet_cmd_probe = PROBE   $*
      cmd_probe = if $(CC) $(c_flags) -Wno-error -DPROBE_$* -fsyntax-only $< 2>$(@:.h=.log); \
		  then echo '$(pound)define HAVE_$* 1'; fi >$@; rm -f $(depfile)

$(obj)/probe-%.h: $(probe_source) $(objtree)/include/generated/utsrelease.h FORCE
	$(call if_changed,probe)

quiet_cmd_probes = GEN     $@
      cmd_probes = cat $(real-prereqs) >$@

$(obj)/probes.h: $(addprefix $(obj)/,$(probes)) FORCE
	$(call if_changed,probes)
