// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>
#include <string.h>

#include "points.h"

struct reading {
	unsigned int unit, count;
	struct rtu_address address;
	struct rtu_points *typed;	/* the first value, if they have a type */
	bool all_types;
	uint8_t data[2 * 65536];
};

static const struct rtu_point *point_of(const struct reading *r)
{
	return r->typed ? rtu_points_at(r->typed, 0) : NULL;
}

static int from_image(struct target *target, struct reading *r)
{
	bool slave = target_is_slave(target);
	enum rtu_image image = RTU_IMAGE_INPUT;
	struct mbrtu_map_entry worst;
	int ret;

	if (!target->bus)
		return rtu_fail(EINVAL, "%s has no image; leave out --image", target->name);
	if (slave && target_writes(target, r->unit, r->address.table, r->address.address, 1))
		image = RTU_IMAGE_OUTPUT;
	ret = rtu_bus_peek(target->bus, image, r->unit, r->address.table, r->address.address,
			   r->count, r->data, &worst);
	if (ret || worst.state == MBRTU_ENTRY_GOOD)
		return ret;
	return rtu_fail(ENODATA, "%s: %s:%u of unit %u is %s: %s", target->name,
			rtu_table_name(worst.table), worst.address, worst.unit,
			rtu_entry_state_name(worst.state),
			worst.result ? rtu_result_text(worst.result) : "it has no value yet");
}

static unsigned int value_at(const struct reading *r, size_t index)
{
	unsigned int value = item_at(r->address.table, r->data, index);

	return r->address.flags & RTU_ADDRESS_BIT ? value >> r->address.bit & 1 : value;
}

static void print_json(const struct target *target, const struct reading *r)
{
	struct json_object *root = json_root(), *values;

	json_add_string(root, "bus", target->name);
	json_add_uint(root, "unit", r->unit);
	json_add_string(root, "table", rtu_table_name(r->address.table));
	json_add_uint(root, "address", r->address.address);
	if (r->address.flags & RTU_ADDRESS_BIT)
		json_add_uint(root, "bit", r->address.bit);
	if (r->typed || r->all_types) {
		typed_json(root, point_of(r), r->data, r->count);
	} else {
		values = json_add_array(root, "values");
		for (size_t i = 0; i < r->count; i++)
			json_add_uint(values, NULL, value_at(r, i));
	}
	json_print(root);
}

static void print_lines(const struct reading *r, bool hex)
{
	struct rtu_address address = r->address;
	char name[RTU_ADDRESS_SIZE];

	hex &= !rtu_table_is_bits(address.table) && !(address.flags & RTU_ADDRESS_BIT);
	for (size_t i = 0; i < r->count; i++, address.address++)
		printf(hex ? "%s 0x%04X\n" : "%s %u\n", rtu_address_format(&address, name),
		       value_at(r, i));
}

/* COUNT is in registers, whatever the type. Without it, one value is read. */
static void need_type(const struct call *call, struct reading *r)
{
	bool counted = call->argv[3] || (r->address.flags & RTU_ADDRESS_RANGE);
	struct rtu_address range = r->address;
	unsigned int size;

	range.count = r->count;
	r->all_types = typed_is_all(call);
	r->typed = typed_point(call, &range);
	size = r->typed ? rtu_point_address(point_of(r))->count : 1;
	if (!counted)
		r->count = r->all_types ? MIN(2, 65536 - r->address.address) : size;
	if (r->count % size)
		exit(fail_usage("a %s takes %u registers, so the count must be a multiple of that, not %u",
				rtu_point_type(point_of(r)), size, r->count));
}

/* No request may end inside a value. */
static int from_device(struct target *target, struct reading *r)
{
	unsigned int most = r->count, size;
	int ret = 0;

	if (r->typed) {
		size = rtu_point_address(point_of(r))->count;
		most = target->bus ? rtu_bus_read_max(target->bus, r->unit) : RTU_READ_REGISTERS_MAX;
		most = MAX(size, most - most % size);
	}
	for (unsigned int done = 0; !ret && done < r->count; done += most)
		ret = target_read(target, r->unit, r->address.table, r->address.address + done,
				  MIN(most, r->count - done), r->data + 2 * done);
	return ret;
}

static int run(struct call *call)
{
	static struct reading r;
	struct target *target;
	int ret;

	r.unit = need_unit(call->argv[1]);
	r.address = need_address(call->argv[2], 0);
	r.count = need_count(&r.address, call->argv[3]);
	if (!r.unit && !strstr(call->argv[0], "://"))
		return fail_usage("unit 0 is the broadcast address, which gives no reply; use 1 to 255");
	need_type(call, &r);
	target = target_open(call, call->argv[0], 0);
	if (!target)
		return fail_rtu();
	if (call_flag(call, "image") || target_is_slave(target))
		ret = from_image(target, &r);
	else
		ret = from_device(target, &r);
	if (ret)
		fail_rtu();
	else if (call->json)
		print_json(target, &r);
	else if (r.typed || r.all_types)
		typed_print(point_of(&r), &r.address, r.data, r.count);
	else
		print_lines(&r, call_flag(call, "hex"));
	target_close(target);
	rtu_points_free(r.typed);
	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command cmd_read = {
	.name = "read", .args = "TARGET UNIT ADDRESS [COUNT]", .min_args = 3, .max_args = 4,
	.summary = "read registers or bits from a slave",
	.help = "TARGET is a bus or tcp://HOST:PORT. ADDRESS is coil:N, discrete:N, input:N or\n"
		"holding:N, counted from 0; 40108, 4x0107 and %MW107 work too. COUNT is in\n"
		"registers or bits, whatever the type.\n",
	.example = "rtuctl read line1 10 holding:107 3\n"
		   "rtuctl read line1 10 input:0 --as f32 --order cdab\n"
		   "rtuctl read line1 10 input:0 4 --as all\n",
	.traits = COMMAND_JSON | COMMAND_REQUEST,
	.flags = (const struct flag[]){
		{ "as", 0, "all|" TYPED_TYPES, "print values of a type, or in every type and order" },
		{ "order", 0, TYPED_ORDERS, "of their bytes (abcd: high word first)" },
		{ "hex", 'x', NULL, "print registers in hex" },
		{ "image", 0, NULL, "take the scan's values, and send no request" },
		{ }
	},
	.run = run,
};
