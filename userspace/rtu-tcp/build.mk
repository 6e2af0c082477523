# SPDX-License-Identifier: GPL-2.0
$(call program,rtu-tcp,*.c,libevent_core)
$(call network-service,rtu-tcp)
