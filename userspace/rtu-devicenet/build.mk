# SPDX-License-Identifier: GPL-2.0
$(call program,rtu-devicenet,*.c,libevent_core libsocketcan)
$(call network-service,rtu-devicenet)
$(BUILD)/$d/rtu-devicenet.service.in: $d/exceptions.conf
