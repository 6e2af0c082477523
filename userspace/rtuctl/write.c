// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "points.h"

#define FUNCTION_MASK_WRITE	22
#define ILLEGAL_FUNCTION	1

static int supply_masked(struct rtu_bus *bus, unsigned int unit, unsigned int address,
			 const uint8_t *value, const uint8_t *mask)
{
	int ret = rtu_bus_watch(bus, MBRTU_EVENT_STATUS | MBRTU_EVENT_LAYOUT) ?:
		  rtu_bus_supply(bus, unit, MBRTU_TABLE_HOLDING, address, 1, value, mask);

	if (ret < 0)
		return ret;
	while ((ret = rtu_bus_supplied(bus, unit, MBRTU_TABLE_HOLDING, address, 1)) == -EINPROGRESS)
		rtu_bus_wait(bus, -1);
	return ret;
}

/* Function 22 changes a bit in one step; a device without it is read and written back. */
static int write_bit(struct target *target, unsigned int unit, const struct rtu_address *address,
		     bool on, unsigned int flags)
{
	uint8_t mask[2] = { 1 << address->bit >> 8, 1 << address->bit }, word[2];
	uint8_t pdu[] = {
		FUNCTION_MASK_WRITE, address->address >> 8, address->address,
		~mask[0], ~mask[1], on * mask[0], on * mask[1],
	};
	struct mbrtu_request request;
	int ret;

	if (target_writes(target, unit, address->table, address->address, 1))
		return supply_masked(target->bus, unit, address->address, pdu + 5, mask);
	ret = rtu_request_init(&request, unit, pdu, sizeof(pdu)) ?: target_request(target, &request);
	if (ret != -EREMOTEIO || request.pdu[1] != ILLEGAL_FUNCTION)
		return ret;
	ret = target_read(target, unit, address->table, address->address, 1, word);
	if (ret)
		return ret;
	for (int i = 0; i < 2; i++)
		word[i] = (word[i] & ~mask[i]) | on * mask[i];
	return target_write(target, unit, address->table, address->address, 1, word, flags);
}

static unsigned int need_values(const struct call *call, const struct rtu_address *address,
				uint8_t *data)
{
	bool bit = address->flags & RTU_ADDRESS_BIT;
	unsigned int count = need_items(call, 3, bit ? MBRTU_TABLE_COIL : address->table, data,
					rtu_table_is_bits(address->table) ? RTU_WRITE_BITS_MAX :
									    RTU_WRITE_REGISTERS_MAX);

	if ((bit || address->count > 1 || (address->flags & RTU_ADDRESS_RANGE)) &&
	    count != address->count)
		exit(fail_usage("%s takes %u values, not %u", call->argv[2], address->count, count));
	if (address->address + count > 65536)
		exit(fail_usage("%u values at %s run past the last address, 65535", count,
				call->argv[2]));
	return count;
}

/* Returns the number of registers, or 0 if the values have no type. */
static unsigned int need_typed(const struct call *call, const struct rtu_address *address,
			       uint8_t *data)
{
	struct rtu_points *points = typed_point(call, address);
	uint8_t mask[RTU_POINT_BYTES_MAX];
	const struct rtu_point *point;
	unsigned int size, count;

	if (typed_is_all(call))
		exit(fail_usage("--as all is for reading"));
	if (!points)
		return 0;
	point = rtu_points_at(points, 0);
	size = rtu_point_address(point)->count;
	count = size * (call->argc - 3);
	if (count > RTU_WRITE_REGISTERS_MAX || address->address + count > 65536 ||
	    ((address->flags & RTU_ADDRESS_RANGE) && count != address->count))
		exit(fail_usage("%u registers do not fit %s and one request", count, call->argv[2]));
	for (int i = 3; i < call->argc; i++, data += 2 * size) {
		if (rtu_point_encode(point, call->argv[i], data, mask))
			exit(fail_usage("%s", rtu_error()));
		if (mask[0] != mask[1])
			exit(fail_usage("a byte is half a register; write it as a point, with rtuctl set"));
	}
	rtu_points_free(points);
	return count;
}

static void report(const struct call *call, unsigned int unit, const struct rtu_address *address,
		   unsigned int count)
{
	struct json_object *root;

	if (!call->json)
		return;
	root = json_root();
	json_add_string(root, "bus", call->argv[0]);
	json_add_uint(root, "unit", unit);
	json_add_string(root, "table", rtu_table_name(address->table));
	json_add_uint(root, "address", address->address);
	json_add_uint(root, "count", count);
	json_print(root);
}

static int run(struct call *call)
{
	unsigned int flags = call_flag(call, "multiple") ? RTU_WRITE_MULTIPLE : 0;
	struct rtu_address address = need_address(call->argv[2], RTU_PARSE_NEED_TABLE);
	unsigned int unit = need_unit(call->argv[1]);
	uint8_t data[MBRTU_PDU_MAX];
	unsigned int count = need_typed(call, &address, data) ?: need_values(call, &address, data);
	bool read_only = address.table == MBRTU_TABLE_INPUT || address.table == MBRTU_TABLE_DISCRETE;
	struct target *target = target_open(call, call->argv[0], RTU_OPEN_WRITE);
	int ret;

	if (read_only && !(target && target_is_slave(target)))
		return fail_usage("%s is read-only; only coil: and holding: can be written",
				  call->argv[2]);
	if (!target)
		return fail_rtu();
	if (address.flags & RTU_ADDRESS_BIT)
		ret = write_bit(target, unit, &address, data[0], flags);
	else
		ret = target_write(target, unit, address.table, address.address, count, data, flags);
	target_close(target);
	if (ret)
		return fail_rtu();
	report(call, unit, &address, count);
	return EXIT_SUCCESS;
}

const struct command cmd_write = {
	.name = "write", .args = "TARGET UNIT ADDRESS VALUE...", .min_args = 4, .max_args = -1,
	.summary = "write registers or coils of a slave",
	.help = "It waits for the device's answer. Where the scan writes the address, the value\n"
		"goes through the image. Unit 0 broadcasts. A register takes -32768 to 65535 or\n"
		"hex, and a coil or a bit 0, 1, off or on.\n",
	.example = "rtuctl write line1 10 holding:135 926\n"
		   "rtuctl write line1 10 coil:19 on off on\n",
	.traits = COMMAND_JSON | COMMAND_REQUEST,
	.flags = (const struct flag[]){
		{ "as", 0, "TYPE", "take values of a type, such as f32" },
		{ "order", 0, TYPED_ORDERS, "of their bytes (abcd: high word first)" },
		{ "multiple", 'm', NULL, "use function 15 or 16, even for one value" },
		{ }
	},
	.run = run,
};
