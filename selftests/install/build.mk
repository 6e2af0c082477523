# SPDX-License-Identifier: GPL-2.0
#
# These take long, so "make test" leaves them out unless they are named.

.PHONY: test-install
test-install:
	+@$(MAKE) test T='$(addprefix install/,deb source newest in-tree)'
