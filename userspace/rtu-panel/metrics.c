// SPDX-License-Identifier: GPL-2.0
/* /metrics, in Prometheus's text format. What is not known is left out. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "panel.h"

struct page {
	struct evbuffer *out;
	const struct plant *plant;
	struct snapshot snapshot;
};

static void family(struct page *page, const char *name, const char *help)
{
	evbuffer_add_printf(page->out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
			    strstr(name, "_total") ? "counter" : "gauge");
}

/* @labels are keys and values in turn, up to a NULL. No value has a newline. */
static void sample(struct page *page, const char *name, const char *const *labels, double value)
{
	if (isnan(value))
		return;
	evbuffer_add_printf(page->out, "%s", name);
	for (size_t i = 0; labels[i]; i += 2) {
		evbuffer_add_printf(page->out, "%c%s=\"", i ? ',' : '{', labels[i]);
		for (const char *c = labels[i + 1]; *c; c++) {
			if (*c == '"' || *c == '\\')
				evbuffer_add(page->out, "\\", 1);
			evbuffer_add(page->out, c, 1);
		}
		evbuffer_add(page->out, "\"", 1);
	}
	/* Whole numbers keep all their digits, and fractions get no spurious ones. */
	evbuffer_add_printf(page->out, "} %.*g\n", value == floor(value) ? 17 : 15, value);
}

static double point_value(const struct rtu_point *point, const struct rtu_value *value)
{
	(void)point;
	return value->quality == RTU_QUALITY_GOOD ? value->number : NAN;
}

static double point_good(const struct rtu_point *point, const struct rtu_value *value)
{
	return rtu_point_flags(point) & RTU_POINT_SCAN ? value->quality == RTU_QUALITY_GOOD : NAN;
}

static double point_alarm(const struct rtu_point *point, const struct rtu_value *value)
{
	if (value->quality != RTU_QUALITY_GOOD || !plant_has_thresholds(point))
		return NAN;
	return (value->alarm == RTU_ALARM_HIGH) - (value->alarm == RTU_ALARM_LOW);
}

static void points(struct page *page, const char *name, const char *help,
		   double (*figure)(const struct rtu_point *, const struct rtu_value *))
{
	const struct rtu_point *point;
	struct rtu_value value;

	family(page, name, help);
	for (size_t i = 0; (point = rtu_points_at(page->plant->points, i)); i++) {
		const char *const labels[] = {
			"slave", rtu_point_slave(point), "point", rtu_point_name(point),
			"unit", rtu_point_unit(point), NULL
		};

		plant_sample(page->plant, i, &value);
		sample(page, name, labels, figure(point, &value));
	}
}

/* @arg is the argument of buses() or slaves(); @record is NULL if the kernel has none. */
typedef double figure_fn(const struct rtu_record *record, unsigned int arg);

static double counter(const struct rtu_record *record, unsigned int stat)
{
	return record && rtu_record_has_stat(record, stat) ? (double)rtu_record_stat(record, stat) :
							     NAN;
}

static double stat_seconds(const struct rtu_record *record, unsigned int stat)
{
	return counter(record, stat) / (stat == MBRTU_A_STATS_AGE_NS ? 1e9 : 1e6);
}

static double bus_seconds(const struct rtu_record *bus, unsigned int attr)
{
	return bus ? rtu_record_get(bus, attr) / (attr == MBRTU_A_BUSY_NS ? 1e9 : 1e6) : NAN;
}

static double bus_up(const struct rtu_record *bus, unsigned int unused)
{
	(void)unused;
	return !strcmp(health_bus_state(bus), "running");
}

static double slave_up(const struct rtu_record *slave, unsigned int state)
{
	return slave && rtu_record_get(slave, MBRTU_A_SLAVE_STATE) == state;
}

static void buses(struct page *page, const char *name, const char *help, figure_fn *figure,
		  unsigned int arg)
{
	family(page, name, help);
	for (size_t i = 0; i < page->plant->link_count; i++)
		sample(page, name, (const char *[]){ "bus", page->plant->links[i].name, NULL },
		       figure(page->snapshot.buses[i], arg));
}

static void slaves(struct page *page, const char *name, const char *help, figure_fn *figure,
		   unsigned int arg)
{
	family(page, name, help);
	for (size_t i = 0; i < page->plant->slave_count; i++) {
		const struct plant_slave *slave = &page->plant->slaves[i];
		const char *const labels[] = { "bus", slave->link->name, "slave", slave->name, NULL };

		sample(page, name, labels, figure(page->snapshot.slaves[i], arg));
	}
}

static void counters(struct page *page)
{
	char name[80];

	for (unsigned int stat = 0; stat <= MBRTU_A_STATS_MAX; stat++) {
		if (!rtu_counter_name(stat))
			continue;
		snprintf(name, sizeof(name), "rtu_bus_%s_total", rtu_counter_name(stat));
		buses(page, name, rtu_counter_text(stat), counter, stat);
		snprintf(name, sizeof(name), "rtu_slave_%s_total", rtu_counter_name(stat));
		if (stat <= MBRTU_A_STATS_OFFLINE)
			slaves(page, name, rtu_counter_text(stat), counter, stat);
	}
}

void metrics_serve(struct call *call)
{
	struct page page = {
		.out = evhttp_request_get_output_buffer(call->request),
		.plant = &call->panel->plant,
	};

	health_take(&call->panel->health, &page.snapshot);
	points(&page, "rtu_point_value", "a point's value while it is good", point_value);
	points(&page, "rtu_point_good", "1 while a point's value is good", point_good);
	points(&page, "rtu_point_alarm", "1 past the high threshold, -1 past the low", point_alarm);
	buses(&page, "rtu_bus_up", "1 while a bus has a port and runs", bus_up, 0);
	buses(&page, "rtu_bus_occupied_seconds_total", "time on the line; its rate is the load",
	      bus_seconds, MBRTU_A_BUSY_NS);
	buses(&page, "rtu_bus_cycle_seconds", "the length of the last scan", bus_seconds,
	      MBRTU_A_CYCLE_US);
	slaves(&page, "rtu_slave_up", "1 while a slave is online", slave_up, MBRTU_SLAVE_ONLINE);
	slaves(&page, "rtu_slave_age_seconds", "time since the last good reply", stat_seconds,
	       MBRTU_A_STATS_AGE_NS);
	slaves(&page, "rtu_slave_reply_mean_seconds", "the mean time to a reply", stat_seconds,
	       MBRTU_A_STATS_REPLY_MEAN_US);
	slaves(&page, "rtu_slave_reply_max_seconds", "the longest time to a reply", stat_seconds,
	       MBRTU_A_STATS_REPLY_MAX_US);
	counters(&page);
	health_drop(&page.snapshot);
	reply_send(call->request, HTTP_OK, "text/plain; version=0.0.4; charset=utf-8");
}
