// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>

#include "bridge.h"
#include "daemon.h"
#include "image.h"
#include "log.h"
#include "status.h"

static const struct timeval look_time = { .tv_usec = 250000 };

/* The gateway at one instant. */
struct snapshot {
	struct orders orders;
	uint8_t outputs[DP_DATA_MAX];
	uint8_t control;
	enum dp_state state;
	uint64_t deadline_ns;
	struct facts facts;
};

static void take_snapshot(struct line *line, struct snapshot *snapshot)
{
	struct gateway *gateway = &line->gateway;
	struct dp_slave *dp = &gateway->dp;

	pthread_mutex_lock(&line->lock);
	*snapshot = (struct snapshot){
		.orders = gateway->orders, .control = gateway->control,
		.state = dp->state, .deadline_ns = dp->deadline_ns,
		.facts = {
			.running = dp->state == DP_DATA_EXCH, .clear = dp->clear, .owner = dp->owner,
			.watched = dp->watchdog_ns, .cause = dp->cause, .verdict = gateway->verdict,
			.late = line->late, .port_lost = line->port_lost, .heard_ns = line->heard_ns,
		},
	};
	memcpy(snapshot->outputs, dp->outputs.data, dp->outputs.len);
	gateway->orders = (struct orders){ };
	pthread_mutex_unlock(&line->lock);
}

static void control(struct bridge *bridge, unsigned int levels)
{
	if ((levels != bridge->levels || bridge->actions) &&
	    outlet_control(&bridge->outlet, levels | bridge->actions)) {
		bridge->levels = levels;
		bridge->actions = 0;
	}
}

/*
 * Outputs reach the kernel only while the control byte lets them out, and before
 * it starts the scan. So neither the zeros of a stopped PLC nor values from
 * before a stop are ever written.
 */
static void put_outputs(struct bridge *bridge, struct snapshot *snapshot)
{
	outlet_keep(&bridge->outlet, snapshot->deadline_ns);
	if (control_writes(snapshot->control)) {
		image_outputs(&bridge->layout, snapshot->outputs);
		outlet_supply(&bridge->outlet, snapshot->outputs, bridge->layout.output_size);
	}
	bridge->actions |= snapshot->orders.actions;
	control(bridge, control_levels(snapshot->control));
}

/* The PLC's overrides, and the bus's own values for those that it has dropped. */
static struct rtu_settings *settings_to_load(struct bridge *bridge, struct rtu_settings *wanted)
{
	struct rtu_settings *settings = daemon_need(rtu_settings_new());
	struct outlet *outlet = &bridge->outlet;
	const char *key;

	for (unsigned int i = 0; (key = rtu_settings_key(i)); i++) {
		bool overridden = outlet->wanted && rtu_settings_get(outlet->wanted, key);
		const char *value = rtu_settings_get(wanted, key);

		if (value && !rtu_settings_get(bridge->own, key))
			rtu_settings_set(bridge->own, key, rtu_settings_get(outlet->settings, key));
		if (!value && overridden)
			value = rtu_settings_get(bridge->own, key);
		if (value)
			rtu_settings_set(settings, key, value);
	}
	return settings;
}

/* The scan stays stopped until the control byte starts it. */
static int swap_list(struct bridge *bridge, struct rtu_scan *scan, struct rtu_settings *settings)
{
	struct outlet *outlet = &bridge->outlet;
	unsigned int levels = control_levels(0);

	if (rtu_session_control(outlet->session, outlet->name, levels | RTU_CONTROL_SKIP) < 0 ||
	    rtu_session_load(outlet->session, outlet->name, scan, settings, 0) < 0 ||
	    rtu_bus_refresh(outlet->link.bus) < 0)
		return -1;
	bridge->loaded = true;
	bridge->actions = RTU_CONTROL_RESTART | RTU_CONTROL_CLEAR_ERRORS;
	control(bridge, levels);
	return 0;
}

static struct verdict load_layout(struct bridge *bridge)
{
	struct outlet *outlet = &bridge->outlet;
	unsigned int role = rtu_settings_value(outlet->settings, MBRTU_A_CONFIG_ROLE);
	struct verdict verdict = layout_check_role(&bridge->layout, role);
	struct rtu_settings *wanted, *settings;
	struct rtu_scan *scan;

	if (verdict.fault)
		return verdict;
	wanted = image_settings(&bridge->layout);
	settings = settings_to_load(bridge, wanted);
	scan = image_scan(&bridge->layout);
	if (!scan || swap_list(bridge, scan, settings) < 0) {
		log_limited("cannot load the master's modules: %s", rtu_error());
		verdict.fault = FAULT_REFUSED;
		rtu_settings_free(wanted);
	} else {
		outlet_insist(outlet, wanted);
	}
	rtu_scan_free(scan);
	rtu_settings_free(settings);
	return verdict;
}

/* Returns false if nothing can be done yet. */
static bool configure(struct bridge *bridge, struct verdict *verdict)
{
	struct line *line = &bridge->line;
	bool waiting;

	if (!bridge->outlet.ready || outlet_draining(&bridge->outlet))
		return false;
	pthread_mutex_lock(&line->lock);
	waiting = line->gateway.dp.state == DP_WAIT_READY;
	bridge->layout = line->gateway.layout;
	bridge->serial = line->gateway.serial;
	pthread_mutex_unlock(&line->lock);

	bridge->loaded = false;
	if (waiting)
		*verdict = load_layout(bridge);
	return waiting;
}

/* @verdict is NULL unless a layout has just been tried. */
static void publish(struct bridge *bridge, uint8_t control_byte, const struct verdict *verdict)
{
	struct health health = { bridge->outlet.ready ? FAULT_NONE : FAULT_NO_BUS, 0 };
	struct gateway *gateway = &bridge->line.gateway;
	uint8_t inputs[DP_DATA_MAX];

	if (bridge->loaded && image_inputs(&bridge->layout, bridge->outlet.link.bus,
					   control_byte, inputs, &health) < 0)
		bridge->loaded = false;

	pthread_mutex_lock(&bridge->line.lock);
	if (gateway->serial == bridge->serial) {
		if (verdict)
			gateway_conclude(gateway, *verdict);
		if (bridge->loaded)
			memcpy(gateway->dp.inputs.data, inputs, bridge->layout.input_size);
	} else {
		health.slots = 0;
	}
	/* Without the list there are no inputs to give, and the PLC must know it. */
	if (!bridge->loaded)
		dp_leave(&gateway->dp);
	gateway_set_health(gateway, health);
	pthread_mutex_unlock(&bridge->line.lock);
}

static void work(struct bridge *bridge)
{
	struct snapshot snapshot;
	struct verdict verdict;
	bool tried;

	take_snapshot(&bridge->line, &snapshot);
	if (snapshot.orders.safe)
		outlet_trip(&bridge->outlet);
	if (snapshot.orders.outputs && bridge->loaded)
		put_outputs(bridge, &snapshot);
	else if (snapshot.state == DP_DATA_EXCH && snapshot.deadline_ns)
		outlet_keep(&bridge->outlet, snapshot.deadline_ns);

	tried = snapshot.state == DP_WAIT_READY && configure(bridge, &verdict);
	publish(bridge, snapshot.control, tried ? &verdict : NULL);
	report_changes(&bridge->report, &snapshot.facts);
}

static void on_wake(evutil_socket_t fd, short what, void *arg)
{
	eventfd_t count;

	if (what & EV_READ)
		eventfd_read(fd, &count);
	work(arg);
}

static void on_bus_events(struct outlet *outlet)
{
	work(outlet->arg);
}

static void on_bus_changed(struct outlet *outlet)
{
	struct bridge *bridge = outlet->arg;

	if (bridge->loaded && outlet->ready)
		log_warning("%s: its list was replaced; asking the master for its modules again",
			    outlet->name);
	bridge->loaded = false;
	work(bridge);
}

/* Where the file gives a key, that is what the bus goes back to. */
static struct rtu_settings *file_settings(struct rtu_section *section, const char *bus)
{
	struct rtu_section *own = rtu_config_section(rtu_section_config(section), "bus", bus);
	struct rtu_settings *settings = daemon_need(rtu_settings_new());
	const char *key;

	for (unsigned int i = 0; own && (key = rtu_settings_key(i)); i++) {
		if (rtu_section_has(own, key))
			rtu_settings_set(settings, key, rtu_section_string(own, key));
	}
	return settings;
}

void bridge_start(struct bridge *bridge, struct event_base *base, struct rtu_section *section)
{
	bridge->outlet = (struct outlet){
		.name = rtu_section_string(section, "bus"),
		.changed = on_bus_changed, .events = on_bus_events, .arg = bridge,
	};
	bridge->own = file_settings(section, bridge->outlet.name);
	report_start(&bridge->report, &bridge->line.port, bridge->line.gateway.dp.address);

	bridge->wake = daemon_need(event_new(base, bridge->line.wake_fd, EV_READ | EV_PERSIST,
					     on_wake, bridge));
	bridge->timer = daemon_need(event_new(base, -1, EV_PERSIST, on_wake, bridge));
	event_add(bridge->wake, NULL);
	event_add(bridge->timer, &look_time);
	outlet_start(&bridge->outlet, base);
	work(bridge);
}

void bridge_stop(struct bridge *bridge)
{
	outlet_stop(&bridge->outlet);
	daemon_free_event(bridge->wake);
	daemon_free_event(bridge->timer);
	rtu_settings_free(bridge->own);
}
