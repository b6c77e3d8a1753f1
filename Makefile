# SPDX-License-Identifier: GPL-2.0
# The entry points; `make help` lists them. Kbuild describes the module itself.

VERSION	:= $(shell sed -n 's/.*VMPOLICY_VERSION.*"\(.*\)"/\1/p' module/version.h)
BUILD	?= build
PREFIX	?= /usr/local
CFLAGS	?= -O2 -g
# SETUP=: keeps make from installing missing Debian packages.
SETUP	?= scripts/setup
export BUILD

# CROSS=arm64 builds the tools and the tests for the arm64 VM.
ifeq ($(CROSS),arm64)
SYSROOT	:= $(shell $(SETUP) arm64 && scripts/arm64-root)
CC	:= aarch64-linux-gnu-gcc --sysroot='$(SYSROOT)' -B'$(SYSROOT)/usr/lib/aarch64-linux-gnu'
endif

WARNINGS	:= -Wall -Wextra -Werror
TOOL_CPPFLAGS	:= -D_GNU_SOURCE -Itools -Itools/sim/shim -Imodule -Imodule/uapi
TOOL_LIBS	:= -lz -llzma -lzstd -lbz2 -lncursesw -lm -pthread

LIB_SOURCES	:= $(wildcard tools/lib/*.c)
# The host tests link these alone, so they call nothing in the other folders.
SIM_SOURCES	:= $(wildcard tools/sim/*.c tools/trace/*.c tools/trace/format/*.c) \
		   $(wildcard module/policy/*.c module/policy/replace/*.c module/policy/replace/parts/*.c)
TOOL_FOLDERS	:= util simview replay stat set top recording report record run bench cli
TOOL_SOURCES	:= $(wildcard $(TOOL_FOLDERS:%=tools/%/*.c)) $(SIM_SOURCES) $(LIB_SOURCES)
TOOLS		:= $(BUILD)/vmpolicy $(BUILD)/libvmpolicy-preload.so

# A make that builds on every core, unless the caller chose otherwise.
PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# $(call quietly,TAG) begins a command that only V=1 shows in full.
quietly = $(if $(V),,@printf '  %-4s %s\n' $1 $@;) mkdir -p $(@D);

# $(call objects,DIRECTORY,SOURCES)
objects = $(patsubst %.c,$(BUILD)/$1/%.o,$2)

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: all help tools module demo bench bench-programs bench-services lint clean
.PHONY: install install-tools uninstall deb test-install

all: tools module

help:
	@echo 'make demo           set up, then page real data in a VM'
	@echo 'make test           host tests, all kselftests on 6.12, some on others [TESTS= KERNELS=]'
	@echo 'make test-full      every test on every kernel, then test-slow, -arm64 and -install'
	@echo "make test-slow      the kernel's own mm selftests, and other long tests [TESTS=]"
	@echo 'make test-arm64     the C kselftests on arm64, with both page sizes [TESTS= FLAVOURS=]'
	@echo 'make test-debug     the kselftests on a sanitizer kernel [TESTS=]'
	@echo 'make test-install   install into a clean Debian root, and try it there'
	@echo 'make lint           static checks'
	@echo "make bench          vmpolicy beside the kernel's own paging"
	@echo 'make bench-programs what six real programs lose to paging, beside zram in the same RAM'
	@echo 'make bench-services RAM that real services give up within a budget of slowdown'
	@echo 'make module         vmpolicy.ko [KDIR=]'
	@echo 'make tools          $(BUILD)/vmpolicy and its preload library [BUILD=]'
	@echo 'make install        the module and the tools [PREFIX= DESTDIR= KDIR=]'
	@echo 'make install-tools  the tools alone'
	@echo 'make uninstall      remove what those installed'
	@echo 'make deb            a DKMS package and a tools package'
	@echo 'make clean          remove what was built; the download cache stays'

setup-%:
	@$(SETUP) $*

tools: $(TOOLS)

$(BUILD)/obj/%.o: %.c | setup-tools
	$(call quietly,CC) $(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) \
		-MMD -MP -c -o $@ $<

$(BUILD)/vmpolicy: $(call objects,obj,$(TOOL_SOURCES))
	$(call quietly,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS)

$(BUILD)/libvmpolicy-preload.so: | setup-tools
-include tools/preload/preload.mk
-include tools/demo/demo.mk
include selftests/selftests.mk
-include $(shell find $(BUILD)/obj* -name '*.d' 2>/dev/null)

module:
	@scripts/build-module '$(KDIR)' vmpolicy.ko

demo: setup-demo
	@$(MAKE) $(PARALLEL) tools
	@scripts/vm scripts/demo

bench: setup-bench
	@$(MAKE) $(PARALLEL) tools
	@scripts/bench

bench-programs: setup-programs
	@$(MAKE) $(PARALLEL) tools
	@scripts/bench-programs

bench-services: setup-bench setup-services
	@$(MAKE) $(PARALLEL) tools
	@scripts/bench-services

lint:
	@scripts/lint

# scripts/lint asks for the flags, a word a line. Some warnings need the optimizer.
LINT_COMPILE = $(CC) $(WARNINGS) $(CFLAGS) -S -o /dev/null
print-%:
	@printf '%s\n' $($*)

INSTALL_ENV = PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' KDIR='$(KDIR)'

install: tools $(if $(DESTDIR),,setup-depmod)
	@$(INSTALL_ENV) scripts/install module tools

install-tools: tools
	@$(INSTALL_ENV) scripts/install tools

uninstall:
	@$(INSTALL_ENV) scripts/install --remove module tools

deb: tools setup-deb
	@scripts/build-debs $(VERSION)

test-install: setup-install
	@$(MAKE) $(PARALLEL) deb
	@VMPOLICY_TEST_TIMEOUT=3000 selftests/run host selftests/install/install_test.sh

# Only what is built here, in case BUILD names a directory with more in it.
clean:
	rm -rf $(TOOLS) $(addprefix $(BUILD)/,obj obj-* selftests kernel test-logs deb *.deb)
	rm -f vmpolicy.ko
