# SPDX-License-Identifier: GPL-2.0

SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d

$(call install,$(UDEVDIR),60-modbus-rtu.rules)
$(call install,$(SYSUSERSDIR),sysusers.conf,modbus-rtu.conf)
