# SPDX-License-Identifier: GPL-2.0
$(call program,rtuctl,*.c,json-c)
$(call install,$(COMPLETIONDIR),completion.bash,rtuctl)
