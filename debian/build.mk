# SPDX-License-Identifier: GPL-2.0
#
# The packages are built from a copy, since dpkg writes in and beside its source.

.PHONY: deb

deb_source = $(BUILD)/deb/modbus-rtu-$(VERSION)

deb: deps
	$(Q)test "$$(dpkg-parsechangelog -S Version)" = $(VERSION) || \
		{ echo "debian/changelog has no entry for $(VERSION); add one" >&2; exit 1; }
	$(Q)rm -rf $(BUILD)/deb && mkdir -p $(deb_source)
	$(Q){ git ls-files -co --exclude-standard 2>/dev/null || \
		find . -path ./build -prune -o -path ./$(BUILD) -prune -o -type f -print; } | \
		tar -c --ignore-failed-read -T - | tar -x -C $(deb_source)
	$(Q)cd $(deb_source) && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --no-sign
	$(Q)rm -r $(deb_source)
	$(Q)lintian --fail-on error,warning $(BUILD)/deb/*.changes
	@ls $(BUILD)/deb/*.deb
