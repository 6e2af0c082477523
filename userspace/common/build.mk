# SPDX-License-Identifier: GPL-2.0
common_pkgs += libevent_core json-c
