# SPDX-License-Identifier: GPL-2.0

$(call test-tool,measure,measure.c rig.c kernel.c libmodbus.c threads.c timing.c cost.c,libmodbus)

.PHONY: bench
bench: deps
	+@$(submake) -s test-tools $(addprefix modules-,$(or $(K),6.12 $(if $(QUICK),,6.1 6.12-rt)))
	@selftests/bench/run $(K:%=--kernel %) $(if $(QUICK),--quick)
