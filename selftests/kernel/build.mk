# SPDX-License-Identifier: GPL-2.0

kernel_helpers := bus.c client.c line.c nl.c
kernel_tests := $(filter-out $(kernel_helpers),$(notdir $(wildcard $d/*.c)))
# kselftest_harness.h is not written for these warnings.
kernel_test_flags := -pthread -Wno-unused-parameter -Wno-sign-compare -Wno-missing-prototypes \
	-Wno-missing-field-initializers

$(foreach t,$(kernel_tests:.c=), \
	$(call guest-test,$t,$(kernel_helpers),libnl-genl-3.0,$(kernel_test_flags)))

.PHONY: soak
soak: deps $(BUILD)/selftests/kernel/soak
	selftests/qemu/run --timeout 14400 -- env RTU_SOAK=1000000 $(BUILD)/selftests/kernel/soak
