# SPDX-License-Identifier: GPL-2.0

profibus := $(addprefix userspace/rtu-profibus/,fdl.c dp.c catalog.c layout.c gateway.c status.c)
devicenet := $(addprefix userspace/rtu-devicenet/, \
	slave.c connection.c io.c explicit.c objects.c attributes.c setters.c)

$(call host-test,dp_slave,$(profibus) hex.c,,-Iuserspace)
$(call host-test,dp_modules,$(profibus) hex.c,,-Iuserspace)
$(call fuzzer,dp_fuzz,$(profibus),,-Iuserspace)
$(call host-test,dn_slave,$(devicenet) hex.c,,-Iuserspace)
$(call fuzzer,dn_fuzz,$(devicenet),,-Iuserspace)
$(call test-tool,dp-delay,delay.c hex.c userspace/rtu-profibus/fdl.c,,-Iuserspace)

.PHONY: bench-profibus
bench-profibus: deps
	+@$(submake) -s programs test-tools modules-$(or $(K),6.12)
	@selftests/qemu/run --no-build -k $(or $(K),6.12) --timeout 14400 -- \
		$(CURDIR)/selftests/fieldbus/bench $(EXCHANGES)
