# SPDX-License-Identifier: GPL-2.0

$(call test-tool,vline,cli.c)
$(call guest-test,line)
