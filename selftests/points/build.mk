# SPDX-License-Identifier: GPL-2.0
$(foreach test,map plan value,$(call host-test,$(test),rig.c,,-iquote userspace/lib))
$(call fuzzer,map_fuzz,rig.c,,-iquote userspace/lib)
