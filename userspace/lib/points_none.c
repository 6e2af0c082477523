// SPDX-License-Identifier: LGPL-2.1-or-later
/* Register maps are not supported yet, so a slave has no keys for them. */
#include "section.h"

const struct key points_keys[] = { { } };

unsigned int points_address_options(const struct rtu_section *slave)
{
	(void)slave;
	return 0;
}

int points_plan(struct rtu_section *slave, const struct rtu_settings *settings,
		struct rtu_scan *scan)
{
	(void)slave, (void)settings, (void)scan;
	return 0;
}
