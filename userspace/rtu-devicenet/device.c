// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "device.h"

#define FNV_BASIS	2166136261U
#define FNV_PRIME	16777619U

static uint32_t hash(uint32_t sum, const char *text)
{
	while (*text)
		sum = (sum ^ (uint8_t)*text++) * FNV_PRIME;
	return sum;
}

/* Two nodes that send the very same check at once do not notice each other. */
static uint32_t own_serial(struct rtu_section *section)
{
	FILE *file = fopen("/etc/machine-id", "re");
	char id[256] = "";

	if (!file || !fgets(id, sizeof(id), file))
		gethostname(id, sizeof(id) - 1);
	if (file)
		fclose(file);
	return hash(hash(hash(FNV_BASIS, id), rtu_section_string(section, "interface")),
		    rtu_section_string(section, "bus"));
}

/* The size that the file asks for, or the smallest that holds its list. */
static uint8_t choose_assembly(struct rtu_section *section, const struct rtu_scan *scan,
			       enum dn_direction direction)
{
	const struct dn_assemblies *assemblies = &dn_assemblies[direction];
	const char *key = direction == DN_INPUT ? "input-size" : "output-size";
	struct mbrtu_map_entry entry;
	uint8_t place = 0;

	if (rtu_section_has(section, key))
		return rtu_section_uint(section, key);
	if (!rtu_scan_length(scan))
		return assemblies->count - 1;
	for (size_t i = 0; i < rtu_scan_length(scan) && rtu_scan_get(scan, i, &entry) >= 0; i++) {
		bool input = entry.kind == MBRTU_KIND_READ;
		size_t end = input + entry.offset + rtu_table_bytes(entry.table, entry.count);

		while (input == (direction == DN_INPUT) && place < assemblies->count - 1 &&
		       assemblies->sizes[place] < end)
			place++;
	}
	return place;
}

int device_describe(struct device *device, struct rtu_section *section)
{
	struct rtu_config *config = rtu_section_config(section);
	const char *bus = rtu_section_string(section, "bus");
	int err = rtu_config_check(config);

	if (err < 0)
		return err;
	device->scan = rtu_config_section(config, "bus", bus) ? rtu_config_scan(config, bus) :
								rtu_scan_new();
	if (!device->scan)
		return -errno;

	device->identity = (struct dn_identity){
		.vendor = rtu_section_uint(section, "vendor"),
		.product = rtu_section_uint(section, "product"),
		.major = rtu_section_uint(section, "major-revision"),
		.minor = rtu_section_uint(section, "minor-revision"),
		.serial = rtu_section_has(section, "serial") ? rtu_section_uint(section, "serial") :
							       own_serial(section),
		.name = rtu_section_string(section, "product-name"),
	};
	device->settings = (struct dn_settings){
		.mac = rtu_section_uint(section, "mac"),
		.restart = rtu_section_uint(section, "bus-off"),
	};
	for (int direction = 0; direction < DN_DIRECTIONS; direction++)
		device->settings.assembly[direction] = choose_assembly(section, device->scan,
								       direction);
	return 0;
}
