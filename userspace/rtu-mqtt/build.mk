# SPDX-License-Identifier: GPL-2.0
$(call program,rtu-mqtt,*.c,libevent_core json-c libmosquitto)
$(call network-service,rtu-mqtt)
