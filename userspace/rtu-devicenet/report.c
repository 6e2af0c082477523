// SPDX-License-Identifier: GPL-2.0
#include "log.h"
#include "protocol.h"
#include "report.h"

static void report_access(const struct dn_slave *dn, const char *interface)
{
	const uint8_t *assembly = dn->settings.assembly;

	if (dn->access == DN_ONLINE && log_allowed())
		log_info("%s: online as MAC ID %u, with %u bytes in and %u out", interface,
			 dn->settings.mac, dn_assemblies[DN_INPUT].sizes[assembly[DN_INPUT]],
			 dn_assemblies[DN_OUTPUT].sizes[assembly[DN_OUTPUT]]);
	if (dn->access == DN_DUPLICATE)
		log_error("%s: another node has MAC ID %u; change one of them, and reload this program",
			  interface, dn->settings.mac);
	if (dn->access == DN_BUS_OFF)
		log_limited("%s: bus-off; check the rate, the wiring and the termination%s", interface,
			    dn->settings.restart ? " (restarting)" : ", then restart the interface");
}

void report_changes(struct report *told, const struct dn_slave *dn, const char *interface)
{
	const struct report now = {
		dn->access, dn->allocated, dn->running, dn->timed_out, dn->wrong_size
	};

	if (now.access != told->access)
		report_access(dn, interface);
	if (now.owned && !told->owned && log_allowed())
		log_info("allocated by master %u", dn->master);
	if (now.timed_out && !told->timed_out)
		log_limited("the master fell silent, and its I/O connection has timed out");
	if (now.running != told->running && log_allowed())
		log_info("%s", now.running ? "the master supplies outputs" :
					     "the master supplies no outputs; they are safe");
	if (!now.owned && told->owned && log_allowed())
		log_info("no longer allocated");
	if (now.wrong_size && now.wrong_size != told->wrong_size)
		log_limited("the master sends %zu bytes, but the connection takes %zu; correct its scan list",
			    now.wrong_size, assembly_size(&dn->connections[DN_POLL], DN_OUTPUT));
	*told = now;
}
