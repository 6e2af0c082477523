// SPDX-License-Identifier: GPL-2.0
// runs: fuzz runs=8000
/*
 * Any bytes make a message on one line that names the map, or else points whose
 * scan the kernel would take and whose integers lead back to their bits.
 */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_one_line(const char *text)
{
	return !strpbrk(text, "\n\r\033");
}

static void try_point(const struct rtu_point *point, const uint8_t *data, size_t size)
{
	bool limited = !isnan(rtu_point_limit(point, RTU_LIMIT_MIN)) ||
		       !isnan(rtu_point_limit(point, RTU_LIMIT_MAX));
	uint8_t registers[RTU_POINT_BYTES_MAX];

	assert(is_one_line(rtu_point_label(point)) && is_one_line(rtu_point_unit(point)));
	for (size_t i = 0; i < sizeof(registers); i++)
		registers[i] = data[size - 1 - i % size] * size;
	/* An offset can swallow a float's low bits. */
	assert(reads_back(point, registers) || limited ||
	       (rtu_point_kind(point) == RTU_POINT_FLOAT && strcmp(rtu_point_offset(point), "0")));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rig rig = { };

	if (rig_load(&rig, size % 8 ? "" : "role = slave", "", data, size)) {
		assert(!strncmp(rtu_error(), "m.csv:", 6) && is_one_line(rtu_error()));
	} else {
		for (size_t i = 0; i < rtu_points_count(rig.points); i++) {
			const struct rtu_point *point = rtu_points_at(rig.points, i);

			assert(rtu_points_find(rig.points, rtu_point_name(point)) == point);
			try_point(point, data, size);
		}
		assert(!rig_plan(&rig));
	}
	rig_free(&rig);
	return 0;
}
