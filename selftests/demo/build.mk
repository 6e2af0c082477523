# SPDX-License-Identifier: GPL-2.0

.PHONY: demo
demo: deps
	@echo 'Building; the first time, this also fetches a kernel'
	+@$(submake) -s programs $(BUILD)/tools/peer $(BUILD)/tools/vline modules-$(or $(K),6.12)
	@selftests/demo/run $(K:%=--kernel %)
