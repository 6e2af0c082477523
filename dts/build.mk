# SPDX-License-Identifier: GPL-2.0
#
# "make overlays" compiles them into $(BUILD)/dts. They are installed as source,
# since nearly every board needs another name, rate or pin.

.PHONY: overlays lint-binding

overlays: $(patsubst %.dtso,$(BUILD)/%.dtbo,$(wildcard $d/*.dtso))

$(BUILD)/dts/%.dtbo: dts/%.dtso
	$(call say,DTC)
	$(Q)dtc -@ -I dts -O dtb -o $@ $<

$(call install,$(DATADIR)/modbus-rtu/overlays,*.dtso)

# dt-doc-validate reports most faults without failing.
lint-extra: lint-binding overlays
lint-binding:
	$(Q)yamllint -s -d '{extends: default, rules: {line-length: {max: 100}}}' dts/*.yaml
	$(Q)! { dt-doc-validate -u dts dts/*.yaml 2>&1 || echo failed; } | grep .
