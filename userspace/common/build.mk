# SPDX-License-Identifier: GPL-2.0
common_pkgs += libevent_core json-c

# $(call network-service,NAME) installs $d/NAME.service.in, followed by hardening.conf.
define network_service_rules
$(BUILD)/$d/$1.service.in: $d/$1.service.in userspace/common/hardening.conf
	$$(call say,GEN)
	$$(Q)cat $$^ >$$@
endef
network-service = $(eval $(call network_service_rules,$1)) \
	$(call install_one,$(UNITDIR),$(BUILD)/$d/$1.service.in,$1.service,644)
