# SPDX-License-Identifier: GPL-2.0
$(call host-test,parse)
$(call fuzzer,config_fuzz)
