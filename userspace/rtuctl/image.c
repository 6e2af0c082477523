// SPDX-License-Identifier: GPL-2.0
/* The process image, by entry and by byte. */
#include <stdlib.h>

#include "rtuctl.h"

static uint8_t data[MBRTU_IMAGE_MAX];

static bool has_value(const struct mbrtu_map_entry *entry)
{
	return entry->state != MBRTU_ENTRY_EMPTY;
}

static const char *image_of(const struct mbrtu_map_entry *entry)
{
	return entry->kind == MBRTU_KIND_READ ? "input" : "output";
}

static void add_json(struct json_object *list, const struct mbrtu_map_entry *entry)
{
	struct json_object *item = json_add_object(list, NULL);

	json_add_string(item, "image", image_of(entry));
	json_add_uint(item, "offset", entry->offset);
	json_add_uint(item, "unit", entry->unit);
	json_add_string(item, "table", rtu_table_name(entry->table));
	json_add_uint(item, "address", entry->address);
	json_add_uint(item, "count", entry->count);
	json_add_string(item, "state", rtu_entry_state_name(entry->state));
	json_add_time(item, "time", entry->time_ns);
	if (has_value(entry))
		json_add_items(item, "values", entry->table, data, entry->count);
	else
		json_add_string(item, "values", NULL);
}

static void add_row(struct table *table, const struct mbrtu_map_entry *entry)
{
	char *text = need_memory(calloc(entry->count + 1, sizeof(" 65535"))), *end = text;
	bool bits = rtu_table_is_bits(entry->table);

	for (size_t i = 0; has_value(entry) && i < entry->count; i++)
		end += sprintf(end, !i || (bits && i % 8) ? "%u" : " %u",
			       item_at(entry->table, data, i));
	table_cell(table, PLAIN, "%s", image_of(entry));
	table_cell(table, PLAIN, "%u", entry->offset);
	table_cell(table, PLAIN, "%u", entry->unit);
	table_cell(table, PLAIN, "%s:%u", rtu_table_name(entry->table), entry->address);
	table_cell(table, entry->state == MBRTU_ENTRY_GOOD ? GOOD : WARN, "%s",
		   rtu_entry_state_name(entry->state));
	table_cell(table, entry->state == MBRTU_ENTRY_GOOD ? PLAIN : DIM, "%s", text);
	free(text);
}

static int show(struct call *call)
{
	struct rtu_bus *bus = need_bus(call->argv[0], 0);
	struct json_object *root = call->json ? json_root() : NULL;
	struct json_object *list = root ? json_add_array(root, "entries") : NULL;
	struct table *table = root ? NULL : table_new("IMAGE\t>OFFSET\t>UNIT\tADDRESS\tSTATE\tVALUES");
	struct mbrtu_map_entry entry;
	struct mbrtu_map state;

	if (rtu_bus_state(bus, &state))
		return fail_rtu();
	for (size_t i = 0; i < state.entry_count; i++) {
		if (rtu_bus_entry(bus, i, &entry, data, sizeof(data)))
			return fail_rtu();
		if (root)
			add_json(list, &entry);
		else
			add_row(table, &entry);
	}
	if (root)
		json_print(root);
	else
		table_print(table, "");
	rtu_bus_close(bus);
	return EXIT_SUCCESS;
}

const struct command cmd_image_show = {
	.name = "image show", .args = "BUS", .min_args = 1, .max_args = 1,
	.summary = "show each entry's place, state and values",
	.example = "rtuctl image show line1\n",
	.traits = COMMAND_JSON, .run = show,
};

static int read_bytes(struct call *call)
{
	enum rtu_image image = call_flag(call, "output") ? RTU_IMAGE_OUTPUT : RTU_IMAGE_INPUT;
	size_t offset = call->argc > 1 ? need_uint("offset", call->argv[1], 0, sizeof(data)) : 0;
	size_t size = call->argc > 2 ? need_uint("length", call->argv[2], 1, sizeof(data)) : 0;
	struct rtu_bus *bus = need_bus(call->argv[0], 0);
	struct json_object *root;
	struct mbrtu_map state;
	size_t total;

	if (rtu_bus_state(bus, &state))
		return fail_rtu();
	total = image == RTU_IMAGE_INPUT ? state.input_size : state.output_size;
	if (!size && offset < total)
		size = total - offset;
	if (rtu_bus_image(bus, image, offset, data, size))
		return fail_rtu();
	root = json_root();
	json_add_uint(root, "offset", offset);
	json_add_hex(root, "data", data, size);
	puts(call->json ? json_text(root) : json_object_get_string(json_object_object_get(root, "data")));
	json_object_put(root);
	rtu_bus_close(bus);
	return EXIT_SUCCESS;
}

const struct command cmd_image_read = {
	.name = "image read", .args = "BUS [OFFSET [LENGTH]]", .min_args = 1, .max_args = 3,
	.summary = "print bytes of the input image in hex",
	.help = "They are of one instant, but say nothing of how fresh they are.\n",
	.example = "rtuctl image read line1 0 6\n",
	.traits = COMMAND_JSON,
	.flags = (const struct flag[]){
		{ "output", 'o', NULL, "of the output image instead" },
		{ }
	},
	.run = read_bytes,
};

static int write_bytes(struct call *call)
{
	size_t offset = need_uint("offset", call->argv[1], 0, sizeof(data));
	size_t size = need_bytes(call, 2, data, sizeof(data));

	return rtu_bus_output(need_bus(call->argv[0], RTU_OPEN_WRITE), offset, data, NULL, size, 0) ?
	       fail_rtu() : 0;
}

const struct command cmd_image_write = {
	.name = "image write", .args = "BUS OFFSET HEX...", .min_args = 3, .max_args = -1,
	.summary = "set bytes of the output image",
	.help = "It does not wait for them to be sent. An entry is sent once all of it is set.\n",
	.example = "rtuctl image write line1 0 0105 0A10\n",
	.run = write_bytes,
};
