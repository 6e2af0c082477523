# SPDX-License-Identifier: GPL-2.0

$(call test-tool,holder,holder.c)
