# SPDX-License-Identifier: GPL-2.0

$(call test-tool,peer,peer.c libmodbus.c,libmodbus,-pthread)
