// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "clock.h"
#include "daemon.h"
#include "log.h"
#include "outlet.h"

#define WATCHDOG	"1s"	/* for a bus that has none */
#define FEEDS		4	/* in one watchdog time */
#define RETRY_NS	(500 * NS_PER_MS)
#define DRAIN_NS	(5 * NS_PER_S)

static int read_settings(struct outlet *outlet)
{
	struct rtu_records *buses = rtu_session_buses(outlet->session, outlet->name);
	struct rtu_record *bus = buses ? rtu_records_at(buses, 0) : NULL;
	struct rtu_settings *settings = bus ? rtu_record_settings(bus) : NULL;
	int code = errno;

	rtu_records_free(buses);
	if (!settings)
		return rtu_fail(code ?: ENODEV, "%s", rtu_error());
	rtu_settings_free(outlet->settings);
	outlet->settings = settings;
	return 0;
}

static uint64_t watchdog_ns(const struct outlet *outlet)
{
	return rtu_settings_value(outlet->settings, MBRTU_A_CONFIG_WATCHDOG_MS) * NS_PER_MS;
}

/* Returns whether @changes got any key. */
static bool find_changes(struct outlet *outlet, struct rtu_settings *changes)
{
	bool any = !watchdog_ns(outlet);
	const char *key;

	if (any)
		rtu_settings_set(changes, "watchdog", WATCHDOG);
	for (unsigned int i = 0; outlet->wanted && (key = rtu_settings_key(i)); i++) {
		const char *value = rtu_settings_get(outlet->wanted, key);

		if (value && strcmp(value, rtu_settings_get(outlet->settings, key) ?: "")) {
			rtu_settings_set(changes, key, value);
			any = true;
		}
	}
	return any;
}

static int guard(struct outlet *outlet)
{
	struct rtu_settings *changes = daemon_need(rtu_settings_new());
	int err = read_settings(outlet);

	if (!err && find_changes(outlet, changes)) {
		err = rtu_session_set(outlet->session, outlet->name, changes);
		if (err < 0)
			rtu_fail(-err, "cannot arm the watchdog or set the line: %s", rtu_error());
		else
			err = read_settings(outlet);
	}
	rtu_settings_free(changes);
	return err;
}

static void let_go(struct outlet *outlet)
{
	daemon_free_event(outlet->notice);
	rtu_events_close(outlet->notices);
	rtu_session_close(outlet->session);
	outlet->notice = NULL;
	outlet->notices = NULL;
	outlet->session = NULL;
}

static void schedule(struct outlet *outlet)
{
	struct timeval span = clock_timeval(outlet->ready ? watchdog_ns(outlet) / FEEDS : RETRY_NS);

	evtimer_add(outlet->timer, &span);
}

static void set_ready(struct outlet *outlet, bool ready)
{
	if (!ready) {
		outlet_trip(outlet);
		let_go(outlet);
	}
	if (outlet->ready == ready)
		return;
	outlet->ready = ready;
	schedule(outlet);
	outlet->changed(outlet);
}

static void give_up(struct outlet *outlet, int err)
{
	if (-err != outlet->complaint)
		log_error("%s (trying again)", rtu_error());
	outlet->complaint = -err;
	set_ready(outlet, false);
}

static void on_notice(evutil_socket_t fd, short what, void *arg)
{
	struct outlet *outlet = arg;
	struct rtu_records *records = rtu_events_read(outlet->notices);
	uint64_t before_ns = watchdog_ns(outlet);
	struct rtu_record *record;
	bool ours = !records;
	int err;

	(void)fd;
	(void)what;
	for (size_t i = 0; records && (record = rtu_records_at(records, i)); i++)
		ours |= rtu_record_type(record) == RTU_RECORD_BUS &&
			!strcmp(rtu_record_bus(record), outlet->name);
	rtu_records_free(records);

	err = ours ? guard(outlet) : 0;
	if (err < 0)
		give_up(outlet, err);
	else if (watchdog_ns(outlet) < before_ns)
		schedule(outlet);
}

static int take_hold(struct outlet *outlet)
{
	int err;

	outlet->session = rtu_session_open();
	outlet->notices = outlet->session ? rtu_events_open() : NULL;
	if (!outlet->notices)
		return -errno;
	/* The claim comes first: the settings of another bridge's bus are not ours to touch. */
	err = outlet->claimed ? 0 : rtu_bus_claim(outlet->link.bus);
	if (err < 0)
		return err;
	outlet->claimed = true;

	outlet->notice = daemon_need(event_new(event_get_base(outlet->timer),
					       rtu_events_fd(outlet->notices),
					       EV_READ | EV_PERSIST, on_notice, outlet));
	event_add(outlet->notice, NULL);
	return guard(outlet);
}

static void try_bus(struct outlet *outlet)
{
	int err = take_hold(outlet);

	if (err < 0)
		return give_up(outlet, err);
	outlet->complaint = 0;
	set_ready(outlet, true);
}

static void feed(struct outlet *outlet)
{
	if (outlet->supplied_len && rtu_bus_feed(outlet->link.bus) < 0) {
		if (errno == ETIME)
			log_limited("%s: the watchdog fired, since no outputs came in time",
				    outlet->name);
		outlet->supplied_len = 0;
	}
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
	struct outlet *outlet = arg;

	(void)fd;
	(void)what;
	if (outlet->ready && clock_now_ns() < outlet->until_ns)
		feed(outlet);
	else if (!outlet->ready && outlet->link.bus)
		try_bus(outlet);
	schedule(outlet);
}

static void on_link(struct link *link, enum link_change change)
{
	struct outlet *outlet = link->arg;

	if (change == LINK_UP) {
		outlet->claimed = false;
		/* Our predecessor may just have tripped it. */
		outlet->tripped_ns = clock_now_ns();
		try_bus(outlet);
	} else if (change == LINK_DOWN) {
		set_ready(outlet, false);
	} else if (outlet->ready) {
		/* The list may have come with settings that would withhold the safe values. */
		guard(outlet);
		outlet_trip(outlet);
		outlet->changed(outlet);
	}
}

static void on_events(struct link *link, uint32_t events)
{
	struct outlet *outlet = link->arg;

	(void)events;
	outlet->events(outlet);
}

void outlet_start(struct outlet *outlet, struct event_base *base)
{
	outlet->timer = daemon_need(evtimer_new(base, on_timer, outlet));
	outlet->link = (struct link){
		.name = outlet->name, .flags = RTU_OPEN_WRITE,
		.watch = MBRTU_EVENT_INPUT | MBRTU_EVENT_STATUS,
		.changed = on_link, .events = on_events, .arg = outlet,
	};
	schedule(outlet);
	link_start(&outlet->link, base);
}

void outlet_stop(struct outlet *outlet)
{
	link_stop(&outlet->link);
	let_go(outlet);
	daemon_free_event(outlet->timer);
	rtu_settings_free(outlet->settings);
	rtu_settings_free(outlet->wanted);
}

void outlet_insist(struct outlet *outlet, struct rtu_settings *wanted)
{
	rtu_settings_free(outlet->wanted);
	outlet->wanted = wanted;
}

void outlet_keep(struct outlet *outlet, uint64_t until_ns)
{
	outlet->until_ns = until_ns;
	if (outlet->ready)
		feed(outlet);
}

void outlet_supply(struct outlet *outlet, const uint8_t *data, size_t len)
{
	bool known = outlet->supplied_len == len;
	uint8_t mask[OUTLET_SIZE_MAX] = { };
	struct mbrtu_map_entry entry;
	struct mbrtu_map state;
	size_t end = 0;

	if (!outlet->ready || (known && !memcmp(outlet->supplied, data, len)) ||
	    rtu_bus_state(outlet->link.bus, &state) < 0)
		return;

	for (size_t i = 0; i < state.entry_count; i++) {
		size_t size;

		if (rtu_bus_entry(outlet->link.bus, i, &entry, NULL, 0) < 0)
			return;
		size = rtu_table_bytes(entry.table, entry.count);
		if (entry.kind == MBRTU_KIND_READ || entry.offset + size > len ||
		    (known && !memcmp(outlet->supplied + entry.offset, data + entry.offset, size)))
			continue;
		memset(mask + entry.offset, 0xff, size);
		if (end < entry.offset + size)
			end = entry.offset + size;
	}
	if (end && rtu_bus_output(outlet->link.bus, 0, data, mask, end, 0) < 0) {
		log_limited("%s", rtu_error());
	} else if (end || known) {
		memcpy(outlet->supplied, data, len);
		outlet->supplied_len = len;
	}
}

void outlet_trip(struct outlet *outlet)
{
	if (outlet->supplied_len && outlet->link.bus) {
		rtu_bus_trip(outlet->link.bus);
		outlet->tripped_ns = clock_now_ns();
	}
	outlet->supplied_len = 0;
	outlet->until_ns = 0;
}

bool outlet_draining(struct outlet *outlet)
{
	struct mbrtu_map_entry entry;

	if (!outlet->ready || clock_now_ns() >= outlet->tripped_ns + DRAIN_NS ||
	    rtu_settings_value(outlet->settings, MBRTU_A_CONFIG_WATCHDOG_ACTION) !=
	    MBRTU_WATCHDOG_SAFE)
		return false;
	for (size_t i = 0; rtu_bus_entry(outlet->link.bus, i, &entry, NULL, 0) >= 0; i++) {
		if (entry.state == MBRTU_ENTRY_PENDING)
			return true;
	}
	return false;
}

bool outlet_control(struct outlet *outlet, unsigned int controls)
{
	if (!outlet->ready)
		return false;
	if (rtu_session_control(outlet->session, outlet->name, controls) >= 0)
		return true;
	log_limited("%s", rtu_error());
	return false;
}

bool outlet_entry_fails(const struct mbrtu_map_entry *entry)
{
	/* An output that has never had a value has not been tried, whatever befell its slave. */
	if (entry->kind != MBRTU_KIND_READ && entry->state == MBRTU_ENTRY_EMPTY)
		return false;
	switch (entry->result) {
	case MBRTU_RESULT_OK:
	case MBRTU_RESULT_STOPPED:
	case MBRTU_RESULT_CANCELLED:
	case MBRTU_RESULT_WRITES_DISABLED:
		return false;
	case MBRTU_RESULT_NO_PORT:
		/* An output is pending only once the port is back. */
		return entry->state != MBRTU_ENTRY_PENDING;
	default:
		return true;
	}
}
