# SPDX-License-Identifier: GPL-2.0

# The module's protocol core, compiled for the host. shim.h stands in for the
# kernel's own headers, which are empty files here.
core_sources := shim.c sim.c device.c $(patsubst %,kernel/%.c, \
	ascii config core diag draft image input job line list listen master monitor output pdu \
	probe reply request rtu rx scan sched slave stats swap tables unit watchdog)
core_stubs := $(patsubst %,$(BUILD)/$d/linux/%.h, \
	bits crc16 err ktime list math64 mm slab sort timerqueue vmalloc)
core_flags := -include $d/shim.h -iquote kernel -I$(BUILD)/$d -Wno-unused-parameter \
	-Wno-sign-compare -Wno-missing-field-initializers -Wno-missing-prototypes
core_fuzzers := $(basename $(notdir $(wildcard $d/fuzz_*.c)))

$(foreach t,guards listeners memory replies scanner schedule, \
	$(call host-test,$t,$(core_sources),,$(core_flags)))
$(foreach t,$(core_fuzzers),$(call fuzzer,$t,fuzz.c $(core_sources),,$(core_flags)))

$(call objs,san,$(call files,$(core_sources) *.c)): | $(core_stubs)
$(core_stubs):
	@mkdir -p $(@D) && touch $@

FUZZ_SECONDS ?= 600

.PHONY: fuzz-core
fuzz-core: $(core_fuzzers:%=$(BUILD)/$d/%)
	for fuzzer in $^; do mkdir -p $$fuzzer.corpus && $$fuzzer -verbosity=0 -print_final_stats=1 \
		-max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$$fuzzer. $$fuzzer.corpus || exit; done
