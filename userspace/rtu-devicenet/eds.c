// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>
#include <time.h>

#include "device.h"
#include "dosfile.h"

#define IO_POLL		0x1
#define IO_COS		0x4
#define IO_CYCLIC	0x8

#define PARAM_ENUMERATED	0x02
#define PARAM_READ_ONLY		0x10
#define PARAM_MONITORED		0x20
#define TYPE_USINT		0xc6

static const char *const directions[DN_DIRECTIONS] = { "Input", "Output" };

/* The configuration's date, so that the same file always gives the same EDS. */
static void print_file(struct rtu_section *section)
{
	char date[sizeof("12-31-2000")] = "", time[sizeof("23:59:59")] = "";
	struct stat st = { };
	struct tm when;

	stat(rtu_config_file(rtu_section_config(section)), &st);
	gmtime_r(&st.st_mtime, &when);
	strftime(date, sizeof(date), "%m-%d-%Y", &when);
	strftime(time, sizeof(time), "%H:%M:%S", &when);

	dos_line("$ Made by rtu-devicenet --eds. This device is not certified.");
	dos_line("\r\n[File]");
	dos_line("\tDescText = \"%s\";", rtu_section_string(section, "product-name"));
	dos_line("\tCreateDate = %s;", date);
	dos_line("\tCreateTime = %s;", time);
	dos_line("\tRevision = 1.0;");
}

static void print_device(struct rtu_section *section, const struct dn_identity *id)
{
	dos_line("\r\n[Device]");
	dos_line("\tVendCode = %u;", id->vendor);
	dos_line("\tVendName = \"%s\";", rtu_section_string(section, "vendor-name"));
	dos_line("\tProdType = %u;", DN_DEVICE_TYPE);
	dos_line("\tProdTypeStr = \"Communications Adapter\";");
	dos_line("\tProdCode = %u;", id->product);
	dos_line("\tMajRev = %u;", id->major);
	dos_line("\tMinRev = %u;", id->minor);
	dos_line("\tProdName = \"%s\";", id->name);
	dos_line("\r\n[Device Classification]");
	dos_line("\tClass1 = DeviceNet;");
}

static void print_io(const struct dn_settings *settings)
{
	static const struct {
		const char *key;
		unsigned int with;	/* the kinds that can be used together with it */
	} kinds[] = {
		{ "PollInfo", IO_POLL | IO_COS | IO_CYCLIC },
		{ "COSInfo", IO_POLL | IO_COS },
		{ "CyclicInfo", IO_POLL | IO_CYCLIC },
		{ }
	};

	dos_line("\r\n[IO_Info]");
	dos_line("\tDefault = 0x%04X;", IO_POLL);
	for (size_t i = 0; kinds[i].key; i++)
		dos_line("\t%s = 0x%04X, %u, %u;", kinds[i].key, kinds[i].with,
			 settings->assembly[DN_INPUT] + 1, settings->assembly[DN_OUTPUT] + 1);

	for (int direction = 0; direction < DN_DIRECTIONS; direction++) {
		const struct dn_assemblies *all = &dn_assemblies[direction];

		for (int i = 0; i < all->count; i++)
			dos_line("\t%s%d = %u, 0, 0x%04X, \"%s, %u bytes\", 6, \"20 04 24 %02X 30 03\", \"\";",
				 directions[direction], i + 1, all->sizes[i], kinds[0].with,
				 directions[direction], all->sizes[i], all->first + i);
	}
}

static void print_parameter(unsigned int attribute, unsigned int descriptor, const char *name,
			    const char *help, unsigned int max, unsigned int initial)
{
	dos_line("\tParam%u = 0, 6, \"20 %02X 24 01 30 %02X\", 0x%04X, 0x%02X, 1,",
		 attribute - DN_GATEWAY_STATUS + 1, DN_CLASS_GATEWAY, attribute, descriptor,
		 TYPE_USINT);
	dos_line("\t\t\"%s\", \"\", \"%s\",", name, help);
	dos_line("\t\t0, %u, %u, 1, 1, 1, 0, 0, 0, 0, 0, 0;", max, initial);
}

static void print_parameters(const struct dn_settings *settings)
{
	dos_line("\r\n[ParamClass]");
	dos_line("\tMaxInst = %u;", DN_GATEWAY_ENABLE - DN_GATEWAY_STATUS + 1);
	dos_line("\tDescriptor = 0x0000;");
	dos_line("\tCfgAssembly = 0;");

	dos_line("\r\n[Params]");
	print_parameter(DN_GATEWAY_STATUS, PARAM_READ_ONLY | PARAM_MONITORED, "Modbus status",
			"The number of the first failing command, or 0", UINT8_MAX, 0);
	print_parameter(DN_GATEWAY_INPUTS, PARAM_ENUMERATED, "Input size", "Of new connections",
			dn_assemblies[DN_INPUT].count - 1, settings->assembly[DN_INPUT]);
	print_parameter(DN_GATEWAY_OUTPUTS, PARAM_ENUMERATED, "Output size", "Of new connections",
			dn_assemblies[DN_OUTPUT].count - 1, settings->assembly[DN_OUTPUT]);
	print_parameter(DN_GATEWAY_ENABLE, PARAM_ENUMERATED, "Modbus writes",
			"Whether outputs are written to the slaves", 1, 1);

	dos_line("\r\n[EnumPar]");
	for (int direction = 0; direction < DN_DIRECTIONS; direction++) {
		const struct dn_assemblies *all = &dn_assemblies[direction];

		printf("\tParam%d =", DN_GATEWAY_INPUTS + direction - DN_GATEWAY_STATUS + 1);
		for (int i = 0; i < all->count; i++)
			printf(" \"%u bytes\"%s", all->sizes[i], i == all->count - 1 ? ";\r\n" : ",");
	}
	dos_line("\tParam%d = \"Blocked\", \"Allowed\";", DN_GATEWAY_ENABLE - DN_GATEWAY_STATUS + 1);
}

int eds_print(struct rtu_section *section)
{
	struct device device;
	int err = device_describe(&device, section);

	if (err < 0)
		return err;
	print_file(section);
	print_device(section, &device.identity);
	print_io(&device.settings);
	print_parameters(&device.settings);
	rtu_scan_free(device.scan);
	return 0;
}
