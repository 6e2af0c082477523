# SPDX-License-Identifier: GPL-2.0
$(call program,rtu-panel,*.c,libevent_core libevent_extra json-c libcrypt)
$(call network-service,rtu-panel)

page_files := $(wildcard $(addprefix $d/page/,*.html *.css *.js))
$(call uses,page.c,,-fno-lto -DPAGE_DIR='"$d/page"' -DPAGE_FILES='"$(notdir $(page_files))"')
$(call both,$d/page.c): $(page_files)

.PHONY: lint-page
lint-extra: lint-page
lint-page:
	$(Q)NODE_PATH=/usr/share/nodejs eslint --format unix $(filter %.js,$(page_files))
	$(Q)tsc --project userspace/rtu-panel/page/jsconfig.json
