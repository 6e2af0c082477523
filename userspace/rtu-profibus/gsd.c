// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "dosfile.h"
#include "gateway.h"
#include "gsd.h"

#define FIRST_UNIT_PARAMETER	100	/* the numbers of a status table's parameters */
#define MODULE_NUMBERS		64	/* set aside for each family */
#define SLAVE_FAMILY_GATEWAY	9
#define MIN_INTERVAL_100US	50

/* Ends the line, and continues it after every ten bytes to stay within 80 characters. */
static void print_bytes(const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		printf("0x%02X%s", bytes[i], i == len - 1 ? "\r\n" : i % 10 == 9 ? ",\\\r\n" : ",");
}

static void print_identity(struct rtu_section *section)
{
	dos_line("; Made by rtu-profibus --gsd. This device is not certified.");
	dos_line("#Profibus_DP");
	dos_line("GSD_Revision=3");
	dos_line("Vendor_Name=\"%s\"", rtu_section_string(section, "vendor-name"));
	dos_line("Model_Name=\"%s\"", rtu_section_string(section, "product-name"));
	dos_line("Revision=\"1\"");
	dos_line("Ident_Number=0x%04X", (unsigned int)rtu_section_uint(section, "ident"));
	dos_line("Protocol_Ident=0");
	dos_line("Station_Type=0");
	dos_line("Hardware_Release=\"Linux\"");
	dos_line("Software_Release=\"%s\"", RTU_VERSION);
	dos_line("Slave_Family=%d", SLAVE_FAMILY_GATEWAY);
}

/* A delay from the file was measured at the file's rate, and says nothing of the others. */
static void print_rates(struct rtu_section *section)
{
	unsigned int own = rtu_section_uint(section, "max-tsdr");

	for (const struct rate *rate = rates; rate->baud; rate++) {
		if (own ? rate->baud != rtu_section_uint(section, "baud") : !rate->max_tsdr)
			continue;
		dos_line("%s_supp=1", rate->name);
		dos_line("MaxTsdr_%s=%u", rate->name, own ?: rate->max_tsdr);
	}
	dos_line("Auto_Baud_supp=0");
	dos_line("Min_Slave_Intervall=%d", MIN_INTERVAL_100US);
}

static void print_abilities(void)
{
	dos_line("Freeze_Mode_supp=1");
	dos_line("Sync_Mode_supp=1");
	dos_line("Set_Slave_Add_supp=0");
	dos_line("Fail_Safe=1");
	dos_line("Modular_Station=1");
	dos_line("Max_Module=%d", SLOTS_MAX);
	dos_line("Modul_Offset=0");
	dos_line("Max_Input_Len=%d", DP_DATA_MAX);
	dos_line("Max_Output_Len=%d", DP_DATA_MAX);
	dos_line("Max_Data_Len=%d", 2 * DP_DATA_MAX);
	dos_line("Max_Diag_Data_Len=%d", DP_DIAG_HEAD + DIAGNOSIS_MAX);
	dos_line("Max_User_Prm_Data_Len=%d", DP_USER_PRM_MAX);
}

static void print_diagnosis(void)
{
	dos_line("Unit_Diag_Area=0-7");
	for (int fault = 1; fault < FAULTS; fault++)
		dos_line("Value(%d)=\"%s\"", fault, fault_texts[fault]);
	dos_line("Unit_Diag_Area_End");
	dos_line("Unit_Diag_Area=8-15");
	for (int slot = 0; slot < SLOTS_MAX; slot++)
		dos_line("Value(%d)=\"Slot %d\"", slot, slot);
	dos_line("Unit_Diag_Area_End");
}

static void print_choices(int id)
{
	const char *const *choices = parameters[id].choices;

	if (!choices)
		return;
	dos_line("PrmText=%d", id);
	for (int i = 0; choices[i]; i++)
		dos_line("Text(%d)=\"%s\"", i, choices[i]);
	dos_line("EndPrmText");
}

static void print_parameter(int id, const struct parameter *parameter)
{
	dos_line("ExtUserPrmData=%d \"%s\"", id, parameter->name);
	if (parameter->bits == 1)
		printf("Bit(%u)", parameter->shift);
	else
		printf("Unsigned%u", parameter->bits);
	dos_line(" %u 0-%u", parameter->initial, parameter_max(parameter));
	if (parameter->choices)
		dos_line("Prm_Text_Ref=%d", id);
	dos_line("EndExtUserPrmData");
}

static void print_parameters(void)
{
	char name[sizeof("Unit at place 32 (0=none)")];

	for (int id = 1; id < PARAMETERS; id++)
		print_choices(id);
	for (int id = 1; id < PARAMETERS; id++)
		print_parameter(id, &parameters[id]);
	for (int i = 0; i < TABLE_UNITS_MAX; i++) {
		snprintf(name, sizeof(name), "Unit at place %d (0=none)", i + 1);
		print_parameter(FIRST_UNIT_PARAMETER + i,
				&(struct parameter){ .name = name, .bits = 8 });
	}
}

/* The constant holds the defaults too, since some tools read no others. */
static void print_block(uint8_t code, size_t len, const uint8_t *ids)
{
	uint8_t block[1 + TABLE_UNITS_MAX] = { code };

	for (const uint8_t *id = ids; *id; id++)
		parameter_put(&parameters[*id], block, parameters[*id].initial);
	printf("Ext_User_Prm_Data_Const(0)=");
	print_bytes(block, len);
	for (const uint8_t *id = ids; *id; id++)
		dos_line("Ext_User_Prm_Data_Ref(%u)=%u", parameters[*id].offset, *id);
}

static void print_module(const struct module *module, unsigned int size)
{
	unsigned int count = module->words ? size : 8 * size;
	uint8_t identifier[IDENTIFIER_MAX];

	printf("Module=\"%s", module->verb);
	if (module->noun)
		printf(" %u %.*s", count, (int)strlen(module->noun) - (count == 1), module->noun);
	printf("\" ");
	print_bytes(identifier, module_identifier(module, size, identifier));
	dos_line("%u", (unsigned int)(module - modules) * MODULE_NUMBERS + size);

	if (module->class == MODULE_FIXED) {
		dos_line("Preset=1");
	} else {
		dos_line("Ext_Module_Prm_Data_Len=%u", module->block);
		print_block(module->code, module->block, module->parameters);
	}
	for (int i = 1; module->class == MODULE_TABLE && i < module->block; i++)
		dos_line("Ext_User_Prm_Data_Ref(%d)=%d", i, FIRST_UNIT_PARAMETER + i - 1);
	dos_line("EndModule");
}

int gsd_print(struct rtu_section *section)
{
	print_identity(section);
	print_rates(section);
	print_abilities();
	print_diagnosis();
	print_parameters();
	print_block(0, STATION_BLOCK, station_parameters);
	dos_line("FixPresetModules=1");
	for (const struct module *module = modules; module->verb; module++) {
		for (unsigned int size = module->min; size <= module->max; size++)
			print_module(module, size);
	}
	return 0;
}
