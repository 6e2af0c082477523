# SPDX-License-Identifier: GPL-2.0
#
# The macros of a build.mk, in which $d is its folder. Files are names or
# patterns, looked for in $d and then from the top. PKGS are pkg-config names.
# FLAGS apply to the named sources, and to the link.
#
#   $(call program,NAME,SOURCES[,PKGS[,FLAGS]])     $(BUILD)/bin/NAME, installed
#   $(call test-tool,NAME,SOURCES[,PKGS[,FLAGS]])   $(BUILD)/tools/NAME, on the tests' PATH
#   $(call guest-test,STEM[,SOURCES[,PKGS[,FLAGS]]])  STEM.c and further SOURCES
#   $(call host-test,STEM[,SOURCES[,PKGS[,FLAGS]]])   the same, under ASan and UBSan
#   $(call fuzzer,STEM[,SOURCES[,PKGS[,FLAGS]]])      the same, with libFuzzer
#   $(call install,DIR,FILES[,NEWNAME[,MODE]])      X.in becomes X, with @BINDIR@ etc. filled in
#   $(call uses,SOURCES,PKGS[,FLAGS])               what some sources need to compile

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
OBJCOPY ?= $(CROSS_COMPILE)objcopy
CLANG ?= clang
PKG_CONFIG ?= $(CROSS_COMPILE)pkg-config
CFLAGS ?= -O2 -g
# Lets the programs find librtu in the build folder and under any PREFIX.
RPATH ?= -Wl,-rpath,'$$ORIGIN/../lib'

Q := $(if $(filter 1,$(V)),,@)
say = @mkdir -p $(@D)$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,; printf '  %-7s %s\n' $1 $@)

base_flags := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DRTU_VERSION='"$(VERSION)"' \
	-Iuapi -Iuserspace/lib/include -Iuserspace/common -MMD -MP \
	-Wall -Wextra -Wmissing-prototypes -Wstrict-prototypes $(if $(WERROR),-Werror)
# kselftest_harness.h defines functions without prototypes, and with unused parameters.
test_flags := -Wno-missing-prototypes -Wno-unused-parameter \
	-Iselftests/lib -Iselftests/vline -isystem $(BUILD)/linux/tools/testing/selftests
sanitize := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

pkg = $(if $(strip $2),$$($(PKG_CONFIG) $1 $(sort $2) || echo --run-make-deps-for-$(firstword $2)))
files = $(foreach f,$1,$(patsubst $(CURDIR)/%,%,$(abspath \
	$(or $(wildcard $d/$f),$(wildcard $f),$(error $d/build.mk: no file matches $f)))))
# Every source can be compiled in two ways: plain into obj/, sanitized into san/.
objs = $(patsubst %.c,$(BUILD)/$1/%.o,$(sort $2))

# A change of compiler or flags rebuilds everything.
settings := $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(RPATH) $(VERSION)
ifneq ($(file <$(BUILD)/settings),$(settings))
.PHONY: $(BUILD)/settings
endif
$(BUILD)/settings: | $(BUILD)/
	$(file >$@,$(settings))

$(BUILD)/:
	+@mkdir -p $@

$(BUILD)/linux: | $(BUILD)/
	@dir=$$(scripts/kernel source) && ln -sfn "$$dir" $@

$(BUILD)/obj/%.o: %.c $(BUILD)/settings
	$(call say,CC)
	$(Q)$(CC) $(base_flags) $(CPPFLAGS) $(CFLAGS) $(flags) $(call pkg,--cflags,$(pkgs)) -c -o $@ $<

$(BUILD)/san/%.o: %.c
	$(call say,CC)
	$(Q)$(CLANG) $(base_flags) $(sanitize) -fsanitize=fuzzer-no-link $(flags) \
		$(call pkg,--cflags,$(pkgs)) -c -o $@ $<

$(BUILD)/%.a:
	$(call say,AR)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

define uses_rules
objects += $1
$1: private pkgs += $2
$1: private flags += $3
endef
both = $(call objs,obj,$1) $(call objs,san,$1)
uses = $(if $1,$(eval $(call uses_rules,$(call both,$(call files,$1)),$2,$3)))
# A program's source stays as it is when a test links it: users build it without kselftest's headers.
test_only = $(filter-out userspace/%,$(call files,$1))
test_uses = $(call uses,$(call test_only,$1),$2,$(test_flags) $3) \
	$(eval $(call both,$(call test_only,$1)): | $(BUILD)/linux)

# output, inputs, linker, pkgs, flags
define link_rules
$1: $2
	$$(call say,LD)
	$$(Q)$3 -o $$@ $$^ -Wl,--as-needed $5 $$(call pkg,--libs,$4) $$(lib_libs)
endef
link_plain = $(CC) $(CFLAGS) $(LDFLAGS)
link_san = $(CLANG) $(sanitize)

program = $(call uses,$2,$3,$4)$(eval $(call link_rules,$(BUILD)/bin/$1, \
	$(call objs,obj,$(call files,$2)) $(BUILD)/obj/common.a $(librtu), \
	$$(link_plain) $$(RPATH),$3 $$(common_pkgs),$4 $$(common_libs))) \
	$(eval programs: $(BUILD)/bin/$1)$(call install_one,$(BINDIR),$(BUILD)/bin/$1,$1,755)

# Tests link the static library, so they can reach what it does not export.
# output, goal, obj or san, linker, sources, pkgs, flags
test_binary = $(call test_uses,$5,$6,$7)$(eval $2: $1)$(eval $(call link_rules,$1, \
	$(call objs,$3,$(call files,$5)) $(addprefix $(BUILD)/$3/,test.a common.a librtu.a), \
	$4,$6 $$(common_pkgs) $$(lib_pkgs),$7 $$(common_libs)))

test-tool = $(call test_binary,$(BUILD)/tools/$1,test-tools,obj,$$(link_plain),$2,$3,$4)
guest-test = $(call test_binary,$(BUILD)/$d/$1,guest-tests,obj,$$(link_plain),$1.c $2,$3,$4)
host-test = $(call test_binary,$(BUILD)/$d/$1,test-programs,san,$$(link_san),$1.c $2,$3,$4)
fuzzer = $(call test_binary,$(BUILD)/$d/$1,test-programs,san, \
	$$(link_san) -fsanitize=fuzzer,$1.c $2,$3,$4)

fill_in = sed $(foreach v,VERSION PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR,-e 's|@$v@|$($v)|g')

# folder, file, name, mode
define install_rules
.PHONY: install/$1/$3
install: install/$1/$3
install/$1/$3: $2
	$$(Q)$(if $(filter %.in,$2),$$(fill_in),cat) $2 | \
		install -D -m $4 /dev/stdin '$$(DESTDIR)$1/$3'
endef
install_one = $(eval $(call install_rules,$(strip $1),$2,$3,$4))
install = $(foreach file,$(call files,$2), \
	$(call install_one,$1,$(file),$(or $3,$(notdir $(file:.in=))),$(or $4,644)))
