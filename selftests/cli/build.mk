# SPDX-License-Identifier: GPL-2.0
$(call host-test,abi)
$(call host-test,parse)
$(call fuzzer,config_fuzz)
$(call guest-test,library)
$(call guest-test,library_line)
$(call test-tool,follow,examples/follow.c)
$(call test-tool,nudge,examples/nudge.c)
