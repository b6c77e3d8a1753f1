# SPDX-License-Identifier: GPL-2.0
# Builds and runs the tests; included by the top Makefile.

# KERNEL:TAG runs only the programs with that tag. Those that TESTS names run on every kernel.
ifeq ($(shell bash -c '. scripts/lib/common.sh; default_kernel'),running)
KERNELS	?= host running
endif
KERNELS	?= host 6.12 $(addsuffix $(if $(TESTS),,:each-kernel),6.1 newest)

# scripts/setup unpacks the harness here.
CACHE		:= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vmpolicy
HARNESS		:= -isystem '$(CACHE)/source/tools/testing/selftests'
SANITIZE	:= -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
HOST_CPPFLAGS	:= $(TOOL_CPPFLAGS) $(HARNESS)
# The kselftests are built for one page size, and refuse to start on a kernel with another.
TEST_PAGE_SIZE	?= $(if $(CROSS),$(if $(filter %-16k,$(BUILD)),16384,4096),$(shell getconf PAGESIZE))
# Without the shims: these programs need the system's real <linux/...> headers.
VM_CPPFLAGS	:= $(filter-out %/shim,$(TOOL_CPPFLAGS)) -Iselftests/vm $(HARNESS) \
		   -DTEST_PAGE_SIZE=$(TEST_PAGE_SIZE)UL

test_name	= $(patsubst %_test,%,$(basename $(notdir $1)))
test_program	= $(patsubst %.c,$(BUILD)/%,$1)

ALL_TESTS	:= $(sort $(wildcard $(foreach d,host vm,selftests/$d/*_test.c selftests/$d/*_test.sh)))
# Those with the tag "long" run only with LONG=1, or when TESTS names them.
LONG_TESTS	:= $(shell grep -lE '^(.|//) selftest:.* long\>' $(ALL_TESTS))
ALL_TESTS	:= $(filter-out $(if $(TESTS)$(LONG),,$(LONG_TESTS)),$(ALL_TESTS))
# The slow ones run only when TESTS names them, as test-slow does.
SLOW_TESTS	:= $(wildcard selftests/vm/slow/*_test.sh)
ALL_TESTS	+= $(if $(TESTS),$(SLOW_TESTS))
# The shell tests drive programs that the arm64 guest does not have.
ALL_TESTS	:= $(if $(CROSS),$(filter selftests/vm/%.c,$(ALL_TESTS)),$(ALL_TESTS))
UNKNOWN_TESTS	:= $(filter-out $(call test_name,$(ALL_TESTS)),$(TESTS))
PLACES		:= $(if $(filter host,$(KERNELS)),selftests/host/%) \
		   $(if $(filter-out host,$(KERNELS)),selftests/vm/%)
CHOSEN		:= $(filter $(PLACES),$(foreach t,$(ALL_TESTS), \
			$(if $(filter $(or $(TESTS),%),$(call test_name,$t)),$t)))

VM_LIB		:= $(call objects,obj-vm,$(wildcard selftests/vm/lib/*.c)) \
		   $(call objects,obj,$(LIB_SOURCES))
HELPERS		:= $(call test_program,$(wildcard selftests/vm/helpers/*.c))
VM_PROGRAMS	:= $(call test_program,$(filter selftests/vm/%.c,$(ALL_TESTS))) $(HELPERS)
HOST_PROGRAMS	:= $(call test_program,$(filter selftests/host/%.c,$(ALL_TESTS)))

# What tests may run. When TESTS names a few, one of these that does not build is
# removed and fails only the tests that use it.
SUPPORT		:= $(if $(filter-out selftests/host/%.c,$(CHOSEN)),$(TOOLS) $(HELPERS))

.PHONY: test test-arm64 test-debug test-full test-programs test-slow

$(BUILD)/obj-vm/%.o: %.c | setup-selftests
	$(call quietly,CC) $(CC) $(VM_CPPFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj-host/%.o: %.c | setup-selftests
	$(call quietly,CC) $(CC) $(HOST_CPPFLAGS) $(WARNINGS) $(CFLAGS) $(SANITIZE) \
		-MMD -MP -c -o $@ $<

$(VM_PROGRAMS): $(BUILD)/%: $(BUILD)/obj-vm/%.o $(VM_LIB)
	$(call quietly,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -pthread -luring -lm

$(HOST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj-host/%.o $(call objects,obj-host,$(SIM_SOURCES))
	$(call quietly,LD) $(CC) $(CFLAGS) $(SANITIZE) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS)

test-programs: $(call test_program,$(filter %.c,$(CHOSEN))) $(if $(TESTS),,$(SUPPORT))
	@:

test: $(if $(filter-out debug%,$(KERNELS)),setup-test,setup-debug)
	$(if $(UNKNOWN_TESTS),$(error no test is named $(UNKNOWN_TESTS)))
	$(if $(CHOSEN),,$(error none of these tests runs on $(KERNELS)))
	@$(MAKE) $(PARALLEL) test-programs
	@for program in $(if $(TESTS),$(SUPPORT)); do \
		$(MAKE) $(PARALLEL) -s SETUP=: $$program || rm -f $$program; \
	done
	@for kernel in $(filter-out host,$(KERNELS)); do \
		scripts/kernel $${kernel%:*} >/dev/null || exit; \
	done
	@selftests/run '$(KERNELS)' $(CHOSEN)

test-debug:
	@$(MAKE) --no-print-directory test LONG=1 KERNELS=debug

test-arm64:
	@status=0; for flavour in $(or $(FLAVOURS),arm64 arm64-16k); do \
		$(MAKE) --no-print-directory test CROSS=arm64 BUILD=$(BUILD)/$$flavour \
			KERNELS=6.12-$$flavour || status=1; \
	done; exit $$status

test-slow: setup-services
	@VMPOLICY_MM_SELFTESTS=$$(scripts/mm-selftests) $(MAKE) --no-print-directory test \
		KERNELS='6.12 newest' TESTS='$(or $(TESTS),$(call test_name,$(SLOW_TESTS)))'

test-full:
	@$(MAKE) --no-print-directory test LONG=1 KERNELS='host debug 6.12 6.1 6.18 newest'
	@$(MAKE) --no-print-directory test-slow
	@$(MAKE) --no-print-directory test-arm64
	@$(MAKE) --no-print-directory test-install
