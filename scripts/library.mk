# SPDX-License-Identifier: GPL-2.0
#
# librtu, and the archives of helpers that programs and tests link. The
# build.mk of userspace/lib and userspace/common may set lib_pkgs, lib_libs,
# common_pkgs and common_libs.

lib_pkgs := libnl-genl-3.0
lib_libs := -lcsv -lm
lib_sources := $(wildcard userspace/lib/*.c)
common_sources := $(wildcard userspace/common/*.c)
test_sources := $(wildcard selftests/lib/*.c selftests/vline/client.c selftests/vline/text.c)
librtu := $(if $(lib_sources),$(BUILD)/lib/librtu.so)

d := .
$(call uses,$(lib_sources),$$(lib_pkgs),-fPIC)
$(call uses,$(common_sources),$$(common_pkgs))
$(if $(test_sources),$(call test_uses,$(test_sources)))

$(foreach way,obj san, \
	$(eval $(BUILD)/$(way)/librtu.a: $(call objs,$(way),$(lib_sources))) \
	$(eval $(BUILD)/$(way)/common.a: $(call objs,$(way),$(common_sources))) \
	$(eval $(BUILD)/$(way)/test.a: $(call objs,$(way),$(test_sources))))

$(BUILD)/lib/librtu.so.1: $(call objs,obj,$(lib_sources)) userspace/lib/librtu.map
	$(call say,LD)
	$(Q)$(link_plain) -shared -o $@ $(filter %.o,$^) \
		-Wl,-soname,$(@F),--version-script,userspace/lib/librtu.map,--as-needed \
		$(if $(findstring -fsanitize,$(CFLAGS)),,-Xlinker --no-undefined) \
		$(call pkg,--libs,$(lib_pkgs)) $(lib_libs)

$(BUILD)/lib/librtu.so: $(BUILD)/lib/librtu.so.1
	$(Q)ln -sf $(<F) $@

# The archive for users is one object, so that its inner names cannot clash with theirs.
$(BUILD)/obj/librtu.o: $(call objs,obj,$(lib_sources))
	$(call say,LD)
	$(Q)$(CC) -r -nostdlib -o $@ $^
	$(Q)$(OBJCOPY) --wildcard --keep-global-symbol='rtu_*' --keep-global-symbol='__*' $@

$(BUILD)/lib/librtu.a: $(BUILD)/obj/librtu.o

.PHONY: install-library
install-library: $(librtu) $(BUILD)/lib/librtu.a
	$(Q)install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(BUILD)/lib/librtu.so.1 $(BUILD)/lib/librtu.a
	$(Q)ln -sf librtu.so.1 '$(DESTDIR)$(LIBDIR)/librtu.so'
	$(Q)install -D -m 644 -t '$(DESTDIR)$(INCLUDEDIR)/rtu' userspace/lib/include/rtu/*.h
	$(Q)install -D -m 644 -t '$(DESTDIR)$(INCLUDEDIR)/linux' uapi/linux/*.h
	$(Q)printf '%s\n' 'Name: librtu' 'Description: Modbus RTU through the Linux kernel' \
		'Version: $(VERSION)' 'Requires.private: $(lib_pkgs)' 'Cflags: -I$(INCLUDEDIR)' \
		'Libs: -L$(LIBDIR) -lrtu' 'Libs.private: $(lib_libs)' | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/librtu.pc'

ifneq ($(librtu),)
programs: $(librtu) $(BUILD)/lib/librtu.a
install: install-library
endif
