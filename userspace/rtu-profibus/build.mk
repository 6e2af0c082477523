# SPDX-License-Identifier: GPL-2.0
$(call program,rtu-profibus,*.c,libevent_core,-pthread)
$(call network-service,rtu-profibus)
$(BUILD)/$d/rtu-profibus.service.in: $d/exceptions.conf
