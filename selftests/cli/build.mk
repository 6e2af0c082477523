# SPDX-License-Identifier: GPL-2.0
$(call host-test,parse)
$(call fuzzer,config_fuzz)
$(call guest-test,library)
$(call test-tool,follow,examples/follow.c)
$(call test-tool,nudge,examples/nudge.c)
