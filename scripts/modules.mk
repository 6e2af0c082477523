# SPDX-License-Identifier: GPL-2.0
#
# Kernel modules, in one folder of $(BUILD)/kmod for each kernel.
#
#   module, test-modules    the product, and selftests/*/Kbuild, for KDIR
#   modules-6.12 etc.       both, for a kernel of scripts/kernel

.PHONY: module test-modules modules_install need-kdir

host_kmod = $(BUILD)/kmod/$(notdir $(realpath $(KDIR)))$(ARCH:%=-%)
test_module_dirs := $(patsubst %/Kbuild,%,$(wildcard selftests/*/Kbuild))
module_sources := $(wildcard kernel/* uapi/linux/*.h $(test_module_dirs:=/*.[ch]) */*/Kbuild)
product_dir := $(if $(wildcard kernel/Kbuild),.)
kbuild = scripts/kbuild $(if $(WERROR),KCFLAGS=-Werror)
$(BUILD)/kmod/debug/built: kbuild = scripts/kbuild KCFLAGS=-Wno-frame-larger-than

no_headers = There are no kernel headers in $(KDIR). Install them (on Debian:\
	linux-headers-$$(uname -r)) or give KDIR=. "make demo" and "make test" bring their own.

need-kdir:
	@test -e $(KDIR)/Makefile || { echo "$(subst ",',$(no_headers))" >&2; exit 1; }

ifeq ($(origin KDIR)$(wildcard $(KDIR)/Makefile),file)
module: | programs
	@echo "Built the programs in $(BUILD)/bin, but NOT the module."
	@echo "$(subst ",',$(no_headers))"
else
module: need-kdir
	+$(Q)$(kbuild) $(KDIR) $(host_kmod) $(product_dir)
endif

test-modules: need-kdir module
	+$(Q)$(kbuild) $(KDIR) $(host_kmod) $(test_module_dirs)

modules_install: need-kdir module
	$(Q)$(MAKE) -C $(KDIR) M=$(abspath $(host_kmod)) \
		$(if $(DESTDIR),INSTALL_MOD_PATH=$(abspath $(DESTDIR))) modules_install

modules-%: $(BUILD)/kmod/%/built
	@:

.PRECIOUS: $(BUILD)/kmod/%/built
$(BUILD)/kmod/%/built: $(module_sources) $(BUILD)/kmod/%/kernel-dir
	+$(Q)$(kbuild) "$$(cat $(@D)/kernel-dir)/build" $(@D) $(product_dir) $(test_module_dirs)
	@touch $@

# Changes when the cache holds another kernel under the same name.
.PRECIOUS: $(BUILD)/kmod/%/kernel-dir
$(BUILD)/kmod/%/kernel-dir: FORCE
	@mkdir -p $(@D)
	@dir=$$(scripts/kernel $*) && { [ $@ -nt "$$dir/release" ] && \
		[ "$$(cat $@)" = "$$dir" ] || echo "$$dir" >$@; }

FORCE:
