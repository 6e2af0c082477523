// SPDX-License-Identifier: GPL-2.0
/* discover: its arguments, the bus that it borrows or makes, and the configuration it prints. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "discover.h"
#include "request.h"

/* The commonest first. */
#define SWEEP_BAUDS	"19200,9600,38400,115200,57600,4800,2400,1200"
#define SWEEP_FORMATS	"8E1,8N1,8O1,8N2"

static void need_units(struct discovery *d, const char *text)
{
	char *copy = need_memory(strdup(text)), *rest = copy, *last;

	while ((last = strsep(&rest, ","))) {
		unsigned int unit = need_uint("--units", strsep(&last, "-"), 1, MBRTU_UNITS - 1);
		unsigned int end = last ? need_uint("--units", last, unit, MBRTU_UNITS - 1) : unit;

		while (unit <= end)
			d->wanted[unit++] = true;
	}
	free(copy);
}

/* Split a list of values for @key, as rtu_settings_get() writes them. */
static size_t need_list(const char *key, const char *text, char list[SWEEP_MAX][12])
{
	struct rtu_settings *settings = need_memory(rtu_settings_new());
	char *copy = need_memory(strdup(text)), *rest = copy, *word;
	size_t count = 0;

	while ((word = strsep(&rest, ","))) {
		if (count == SWEEP_MAX)
			exit(fail_usage("--%ss takes at most %d", key, SWEEP_MAX));
		if (rtu_settings_set(settings, key, word))
			exit(fail_usage("%s", rtu_error()));
		snprintf(list[count++], sizeof(*list), "%s", rtu_settings_get(settings, key));
	}
	rtu_settings_free(settings);
	free(copy);
	return count;
}

static void need_settings(struct discovery *d, const char *baud_list, const char *format_list)
{
	char bauds[SWEEP_MAX][12], formats[SWEEP_MAX][12];
	size_t baud_count = need_list("baud", baud_list, bauds);
	size_t format_count = need_list("format", format_list, formats);

	d->setting_count = baud_count * format_count;
	for (size_t i = 0; i < d->setting_count; i++) {
		strcpy(d->settings[i].baud, bauds[i / format_count]);
		strcpy(d->settings[i].format, formats[i % format_count]);
	}
}

static int make_bus(struct discovery *d, const struct call *call)
{
	snprintf(d->bus, sizeof(d->bus), "discover-%d", getpid());
	return rtu_settings_set(call->settings, "port", call->argv[0]) ?:
	       rtu_session_add(d->session, d->bus, call->settings);
}

static int inspect_bus(struct discovery *d)
{
	struct rtu_records *buses = rtu_session_buses(d->session, d->bus);
	struct rtu_record *bus = buses ? rtu_records_at(buses, 0) : NULL;
	int ret = 0;

	if (!bus)
		return -errno;
	d->original = need_memory(rtu_record_settings(bus));
	if (rtu_settings_value(d->original, MBRTU_A_CONFIG_ROLE) != MBRTU_ROLE_MASTER)
		ret = rtu_fail(EINVAL, "%s is no master, and cannot ask; see rtuctl trace", d->bus);
	else if (d->sweep && rtu_record_get(bus, MBRTU_A_LIST_LENGTH))
		ret = rtu_fail(EBUSY, "%s has a scan list, which other rates would upset; delete the bus, and name its port",
			       d->bus);
	rtu_records_free(buses);
	strcpy(d->first.baud, rtu_settings_get(d->original, "baud"));
	strcpy(d->first.format, rtu_settings_get(d->original, "format"));
	if (!d->sweep) {
		d->settings[0] = d->first;
		d->setting_count = 1;
	}
	return ret;
}

static void print_bus(struct discovery *d, const char *name)
{
	struct rtu_settings *defaults = need_memory(rtu_settings_new());
	static const struct {
		const char *key;
		unsigned int attr;
	} kept[] = {
		{ "mode", MBRTU_A_CONFIG_MODE }, { "echo", MBRTU_A_CONFIG_ECHO },
		{ "direction", MBRTU_A_CONFIG_DIRECTION },
		{ "direction-invert", MBRTU_A_CONFIG_DIRECTION_INVERT },
		{ "delay-before", MBRTU_A_CONFIG_DELAY_BEFORE_US },
		{ "delay-after", MBRTU_A_CONFIG_DELAY_AFTER_US }, { "margin", MBRTU_A_CONFIG_MARGIN_US },
	};

	printf("[bus %s]\n", name);
	if (d->port)
		printf("port = %s\n", d->port);
	printf("baud = %s\nformat = %s\n", d->current->baud, d->current->format);
	for (size_t i = 0; i < ARRAY_SIZE(kept); i++) {
		if (rtu_settings_value(d->original, kept[i].attr) !=
		    rtu_settings_value(defaults, kept[i].attr))
			printf("%s = %s\n", kept[i].key, rtu_settings_get(d->original, kept[i].key));
	}
	if (rtu_settings_get(d->original, "gpio"))
		printf("gpio = %s\n", rtu_settings_get(d->original, "gpio"));
	rtu_settings_free(defaults);
}

static void print_slave(const struct discovery *d, const char *bus, unsigned int unit,
			struct json_object *identity)
{
	char text[RTU_ADDRESS_SIZE + RTU_TIME_SIZE];

	printf("\n[slave unit%u]\n", unit);
	json_object_object_foreach(identity, key, value)
		printf("; %s: %.120s\n", key, json_object_get_string(value));
	printf("bus = %s\nunit = %u\n", bus, unit);
	if (d->reply_us[unit] > 250000)
		printf("timeout = %ums\n", 200 * (d->reply_us[unit] / 100000 + 1));
	if (d->found[unit] == FINDING_REFUSES)
		printf("; It answers, but not at this address; see its register list.\n; ");
	printf("read = %s 1 every 1s\n; points = unit%u.csv\n", rtu_address_format(&d->address, text),
	       unit);
}

static void add_slave(const struct discovery *d, struct json_object *item, unsigned int unit,
		      struct json_object *identity)
{
	static const char *const findings[] = { NULL, "garbled", "refuses", "answers" };

	json_add_uint(item, "unit", unit);
	json_add_string(item, "finding", findings[d->found[unit]]);
	json_add_uint(item, "reply_us", d->reply_us[unit]);
	json_object_object_add(item, "identification", json_object_get(identity));
}

static int report(struct discovery *d, const struct call *call, const char *bus)
{
	struct json_object *root = json_root(), *list;
	unsigned int count = 0;

	json_add_string(root, "port", d->port);
	json_add_uint(root, "baud", atoi(d->current->baud));
	json_add_string(root, "format", d->current->format);
	list = json_add_array(root, "units");
	for (unsigned int unit = 1; unit < MBRTU_UNITS; unit++) {
		bool there = d->found[unit] >= FINDING_REFUSES;
		struct json_object *identity = json_root();

		if (d->found[unit] == FINDING_GARBLED)
			warning("unit %u: its replies are garbled; look for two devices on this address, or check the format",
				unit);
		d->target->retries = 0;
		d->target->timeout_us = d->timeout_us + 2 * d->reply_us[unit];
		if (there && !interrupted())
			request_identity(d->target, unit, IDENTITY_BASIC, identity);
		if (d->found[unit])
			add_slave(d, json_add_object(list, NULL), unit, identity);
		if (there && !count++ && !call->json)
			print_bus(d, bus);
		if (there && !call->json)
			print_slave(d, bus, unit, identity);
		json_object_put(identity);
	}
	if (call->json)
		puts(json_text(root));
	json_object_put(root);
	if (interrupted())
		return fail("interrupted, with %u found so far", count);
	if (!count)
		return fail("no unit answered; %s a longer --timeout or another --address, and swap the wires A and B",
			    d->sweep ? "try" : "try --sweep for other rates and formats,");
	return EXIT_SUCCESS;
}

static void need_options(struct discovery *d, const struct call *call)
{
	const char *bauds = call_flag(call, "bauds"), *formats = call_flag(call, "formats");

	need_units(d, call_flag(call, "units") ?: "1-247");
	d->address = need_address(call_flag(call, "address") ?: "holding:0", 0);
	d->address.flags &= ~RTU_ADDRESS_BIT;
	d->timeout_us = 100000;
	if (rtu_settings_get(call->settings, "timeout"))
		d->timeout_us = rtu_settings_value(call->settings, MBRTU_A_CONFIG_TIMEOUT_US);
	if (!d->timeout_us)
		exit(fail_usage("--timeout: absent units need one, such as 100ms"));
	d->sweep = bauds || formats || call_flag(call, "sweep");
	if (d->sweep)
		need_settings(d, bauds ?: SWEEP_BAUDS, formats ?: SWEEP_FORMATS);
}

static void need_no_settings(const struct call *call)
{
	const char *key;

	for (unsigned int i = 0; (key = rtu_settings_key(i)); i++) {
		if (rtu_settings_get(call->settings, key) && strcmp(key, "timeout"))
			exit(fail_usage("--%s is for a port; change a bus with rtuctl bus set", key));
	}
}

static int run(struct call *call)
{
	bool own = strchr(call->argv[0], '/');
	static struct discovery d;
	static char port[512];
	int status;

	need_options(&d, call);
	if (!own)
		need_no_settings(call);
	d.session = need_session();
	interrupt_catch();
	snprintf(d.bus, sizeof(d.bus), "%s", call->argv[0]);
	if (own && make_bus(&d, call))
		return fail_rtu();
	if (!inspect_bus(&d)) {
		snprintf(port, sizeof(port), "%s",
			 own ? call->argv[0] : rtu_settings_get(d.original, "port") ?: "");
		d.port = *port ? port : NULL;
		d.target = target_open(call, d.bus, 0);
	}
	if (d.target && discover_search(&d) >= 0)
		status = report(&d, call, own ? "line1" : d.bus);
	else
		status = fail_rtu();
	if (own ? rtu_session_del(d.session, d.bus) : d.target && d.sweep && discover_use(&d, &d.first))
		status = fail_rtu();
	target_close(d.target);
	rtu_settings_free(d.original);
	rtu_session_close(d.session);
	return status;
}

const struct command cmd_discover = {
	.name = "discover", .args = "BUS|PORT", .min_args = 1, .max_args = 1,
	.summary = "find the units on a line, and print a configuration to start from",
	.help = "It only reads. A port gets a bus for the time being, with the settings given here;\n"
		"a bus keeps its own. --timeout is how long each unit may take, 100ms by default.\n",
	.example = "rtuctl discover /dev/ttyUSB0 --sweep >plant.ini\n"
		   "rtuctl discover line1 --units 1-32\n",
	.traits = COMMAND_JSON | COMMAND_BUS_KEYS,
	.flags = (const struct flag[]){
		{ "units", 'u', "LIST", "which to ask, such as 1-10,247 (1-247)" },
		{ "address", 0, "ADDRESS", "what to read (holding:0)" },
		{ "sweep", 's', NULL, "also find the rate and format" },
		{ "bauds", 0, "LIST", "sweep these rates (1200 to 115200)" },
		{ "formats", 0, "LIST", "sweep these formats (" SWEEP_FORMATS ")" },
		{ }
	},
	.run = run,
};
