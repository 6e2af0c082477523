// SPDX-License-Identifier: GPL-2.0
#include "can.h"
#include "clock.h"
#include "daemon.h"
#include "device.h"
#include "image.h"
#include "leds.h"
#include "log.h"
#include "outlet.h"
#include "report.h"

struct bridge {
	struct device device;
	struct dn_slave dn;
	struct can can;
	struct outlet outlet;
	struct leds leds;
	struct report report;
	bool serving;		/* the bus is there, with the list that the master expects */
	size_t output_len;	/* of the master's last outputs */
	uint64_t deadline_ns;	/* that the outlet was last given */
};

static void on_send(struct dn_slave *dn, unsigned int id, const uint8_t *data, size_t len)
{
	struct bridge *bridge = dn->arg;

	can_send(&bridge->can, id, data, len);
}

static void on_restart(struct dn_slave *dn)
{
	struct bridge *bridge = dn->arg;

	can_restart(&bridge->can);
}

static void keep(struct bridge *bridge)
{
	bridge->deadline_ns = dn_outputs_deadline(&bridge->dn);
	outlet_keep(&bridge->outlet, bridge->deadline_ns);
}

static void on_outputs(struct dn_slave *dn, const uint8_t *data, size_t len)
{
	struct bridge *bridge = dn->arg;

	bridge->output_len = len;
	if (!data)
		return outlet_trip(&bridge->outlet);
	keep(bridge);
	if (bridge->serving && dn->enabled)
		outlet_supply(&bridge->outlet, data, len);
}

/* The newest outputs go in first, or values from before the block would be written. */
static bool on_enable(struct dn_slave *dn, bool on)
{
	struct bridge *bridge = dn->arg;

	if (on && bridge->serving && dn->running && clock_now_ns() < bridge->deadline_ns)
		outlet_supply(&bridge->outlet, dn->outputs, bridge->output_len);
	return outlet_control(&bridge->outlet, on ? RTU_CONTROL_WRITES_ON : RTU_CONTROL_WRITES_OFF);
}

static void before_slave(struct can *can)
{
	struct bridge *bridge = can->arg;

	image_read(bridge->serving ? bridge->outlet.link.bus : NULL, &bridge->dn);
}

static void after_slave(struct can *can)
{
	struct bridge *bridge = can->arg;

	/* Under change of state, acknowledgements may be all that shows the master to be alive. */
	if (bridge->dn.running && dn_outputs_deadline(&bridge->dn) != bridge->deadline_ns)
		keep(bridge);
	leds_update(&bridge->leds);
	report_changes(&bridge->report, &bridge->dn, can->interface);
}

static void on_bus_events(struct outlet *outlet)
{
	struct bridge *bridge = outlet->arg;

	can_poke(&bridge->can);
}

/* Safe values are there to be written, unless the file says otherwise. */
static struct rtu_settings *wanted_settings(struct rtu_section *section)
{
	struct rtu_section *bus = rtu_config_section(rtu_section_config(section), "bus",
						     rtu_section_string(section, "bus"));
	struct rtu_settings *settings = daemon_need(rtu_settings_new());

	if (bus && !rtu_section_has(bus, "watchdog-action"))
		rtu_settings_set(settings, "watchdog-action", "safe");
	return settings;
}

/* Outputs that were meant for one list must not reach another. */
static void on_bus_changed(struct outlet *outlet)
{
	struct bridge *bridge = outlet->arg;

	if (bridge->serving)
		dn_disconnect(&bridge->dn);
	bridge->serving = outlet->ready && image_check(outlet->link.bus, bridge->device.scan) >= 0;
	if (outlet->ready && !bridge->serving)
		log_warning("%s", rtu_error());
	can_poke(&bridge->can);
}

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	static const struct dn_ops ops = { on_send, on_outputs, on_enable, on_restart };
	struct bridge *bridge = state;
	int err = device_describe(&bridge->device, section);

	if (err < 0)
		return err;
	bridge->dn = (struct dn_slave){
		.ops = &ops, .arg = bridge,
		.identity = bridge->device.identity, .defaults = bridge->device.settings,
	};
	dn_init(&bridge->dn);
	bridge->can = (struct can){
		.interface = rtu_section_string(section, "interface"), .dn = &bridge->dn,
		.before = before_slave, .after = after_slave, .arg = bridge,
	};
	bridge->outlet = (struct outlet){
		.name = rtu_section_string(section, "bus"),
		.changed = on_bus_changed, .events = on_bus_events, .arg = bridge,
	};

	err = leds_start(&bridge->leds, base, section, &bridge->dn) ?: can_start(&bridge->can, base);
	if (err < 0)
		return err;
	outlet_insist(&bridge->outlet, wanted_settings(section));
	outlet_start(&bridge->outlet, base);
	return 0;
}

static void stop(void *state)
{
	struct bridge *bridge = state;

	outlet_stop(&bridge->outlet);
	can_stop(&bridge->can);
	leds_stop(&bridge->leds);
	rtu_scan_free(bridge->device.scan);
}

int main(int argc, char **argv)
{
	static const struct daemon_action actions[] = {
		{ "eds", "print the EDS file for the scanner's engineering tool", true, eds_print },
		{ }
	};
	static const struct daemon daemon = {
		.summary = "Put a Modbus line on DeviceNet, as a Group 2 only slave.",
		.section = "devicenet", .actions = actions, .size = sizeof(struct bridge),
		.start = start, .stop = stop,
	};

	return daemon_main(&daemon, argc, argv);
}
