// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=40000
/* Any bytes make a configuration, or a message on one line that names the file and a line. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include <rtu/rtu.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool has_maps(const struct rtu_config *config)
{
	const struct rtu_section *slave = rtu_config_section(config, "slave", NULL);

	while (slave && !rtu_section_has(slave, "points"))
		slave = rtu_section_next(slave);
	return slave;
}

static void expect_placed(const char *message)
{
	unsigned int line;

	assert(sscanf(message, "fuzz.ini:%u: ", &line) == 1 && line);
	assert(!strpbrk(message, "\n\r\033"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rtu_config *config = rtu_config_parse("fuzz.ini", data, size);

	/* A map's path could lead to any file of this machine. */
	if (!config || (!has_maps(config) && rtu_config_check(config)))
		expect_placed(rtu_error());
	for (size_t i = 0; config && rtu_config_warning(config, i); i++)
		expect_placed(rtu_config_warning(config, i));
	rtu_config_free(config);
	return 0;
}
