# SPDX-License-Identifier: GPL-2.0
$(call program,rtud,*.c)
$(call install,$(UNITDIR),rtud.service.in)
