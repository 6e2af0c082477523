# SPDX-License-Identifier: GPL-2.0
#
# "make help" lists the targets. Each folder of userspace/ and selftests/
# describes itself in a build.mk, with the macros of scripts/rules.mk.

VERSION := 0.1.0

BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
WITHOUT ?=

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
COMPLETIONDIR ?= $(DATADIR)/bash-completion/completions
SELFTESTDIR ?= $(PREFIX)/libexec/rtu-selftests

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.PHONY: all help programs deps test test-debug test-tools test-programs guest-tests \
	lint lint-extra install html install-selftests clean

all: programs module

help:
	@echo 'make [KDIR=...]     the programs and the module, in $(BUILD)/'
	@echo '                    WITHOUT="rtu-mqtt rtu-panel" leaves programs out; V=1 shows commands'
	@echo 'make deps           install the Debian packages that are missing'
	@echo 'make demo           watch the kernel scan a virtual line, in QEMU'
	@echo 'make test [T=...]   all tests, or the named tests and areas; K=6.1 picks a kernel'
	@echo 'make test-debug     the same on a kernel with KASAN, lockdep and kmemleak'
	@echo 'make test-install   install each way into a clean system, and boot it'
	@echo 'make fuzz-core      fuzz the framers and the scanner, for FUZZ_SECONDS each'
	@echo 'make soak           a million transactions on a faulty line'
	@echo 'make lint [F=...]   check all files, or the named ones'
	@echo 'make bench          measure the timing beside libmodbus; QUICK=1 for the targets alone'
	@echo 'make bench-tcp      measure rtu-tcp; bench-profibus, the reply delay of rtu-profibus'
	@echo 'make html           the manual, in $(BUILD)/html'
	@echo 'make deb            Debian packages'
	@echo 'make install modules_install install-selftests [DESTDIR=... PREFIX=...]'

include scripts/rules.mk
include scripts/library.mk
include scripts/modules.mk

fragments := $(filter-out $(WITHOUT:%=userspace/%/build.mk), \
	$(wildcard userspace/*/build.mk selftests/*/build.mk */build.mk))
$(foreach f,$(sort $(fragments)),$(eval d := $(f:/build.mk=))$(eval include $f))

d := Documentation/man
$(foreach page,$(filter-out $(WITHOUT:%=$d/%.8) $(WITHOUT:%=$d/%.1),$(wildcard $d/*.[1-8])), \
	$(call install,$(MANDIR)/man$(subst .,,$(suffix $(page))),$(page)))

deps:
	@scripts/deps $(wildcard */deps.txt $(fragments:build.mk=deps.txt) userspace/lib/deps.txt \
		userspace/common/deps.txt)

export RTU_BUILD := $(abspath $(BUILD))

# What is built for a run must be looked for after its packages are installed.
submake = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc)) WERROR=1
selection = $(K:%=--kernel %) $(if $(filter 1,$(V)),--verbose) $(T)

test-debug: K := debug
test test-debug: deps
	+@needs=$$(selftests/run --needs $(selection)) && \
		$(submake) -s programs test-tools $(BUILD)/linux \
			$$(echo "$$needs" | sed 's|^BUILD|$(BUILD)|')
	@selftests/run $(selection)

# A build of its own, so that no warning hides behind a file that is up to date.
LINT_BUILD ?= $(BUILD)/lint

lint: deps
	+@scripts/lint $(F)
ifeq ($(F),)
	+@$(submake) -s BUILD=$(LINT_BUILD) programs test-tools test-programs lint-extra
endif

test-programs: guest-tests

install-selftests: programs test-tools guest-tests test-modules
	$(Q)selftests/board/install '$(DESTDIR)$(SELFTESTDIR)' $(host_kmod)

html:
	/usr/bin/python3 -m sphinx -q Documentation $(BUILD)/html

clean:
	rm -rf $(BUILD)

-include $(objects:.o=.d)
