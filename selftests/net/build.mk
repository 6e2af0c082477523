# SPDX-License-Identifier: GPL-2.0

$(call fuzzer,adu_fuzz)
$(call test-tool,tcp-forwarder,forwarder.c,libmodbus)
$(call test-tool,tcp-load,load.c,libmodbus,-pthread)

test-tools: $(BUILD)/tools/mosquitto
$(BUILD)/tools/mosquitto: selftests/net/unpack
	$(call say,GET)
	$(Q)program=$$($< mosquitto usr/sbin/mosquitto) && cp "$$program" $@

.PHONY: bench-tcp
bench-tcp: deps
	+@$(submake) -s programs test-tools
	@selftests/qemu/run --timeout 1200 -- selftests/lib/run-one $(CURDIR)/selftests/net/bench
