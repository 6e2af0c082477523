// SPDX-License-Identifier: LGPL-2.1-or-later
/* Whose a port is. Opening one raises its modem lines, so this is settled first. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <rtu/error.h>

#include "port.h"
#include "settings.h"
#include "text.h"

#define VT_MINORS	64
#define PTMX		makedev(TTYAUX_MAJOR, 2)

static bool is_pty(dev_t device)
{
	return major(device) >= UNIX98_PTY_SLAVE_MAJOR &&
	       major(device) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* The last part of where a device's link in sysfs leads; "" if there is none. */
static const char *sysfs_link(dev_t device, const char *link, char target[PATH_MAX])
{
	char path[64];
	ssize_t len;

	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u%s", major(device), minor(device), link);
	len = readlink(path, target, PATH_MAX - 1);
	target[len > 0 ? len : 0] = '\0';
	return basename(target);
}

void port_path(dev_t device, char *path, size_t size)
{
	char target[PATH_MAX];
	const char *name = sysfs_link(device, "", target);

	if (is_pty(device))
		snprintf(path, size, "/dev/pts/%u", minor(device));
	else if (*name)
		snprintf(path, size, "/dev/%s", name);
	else
		snprintf(path, size, "/dev/char/%u:%u", major(device), minor(device));
}

bool port_is(const struct rtu_settings *settings, dev_t device)
{
	struct stat node;

	return !stat(settings->port, &node) && S_ISCHR(node.st_mode) && node.st_rdev == device;
}

static bool is_console(dev_t device)
{
	char target[PATH_MAX], active[256], *rest = active, *word;
	const char *name = sysfs_link(device, "", target);

	text_first_line("/sys/class/tty/console/active", active, sizeof(active));
	while (*name && (word = strsep(&rest, " "))) {
		if (!strcmp(word, name))
			return true;
	}
	return device == makedev(TTYAUX_MAJOR, 1);
}

static bool is_serial(const struct stat *node)
{
	char target[PATH_MAX];
	const char *subsystem = sysfs_link(node->st_rdev, "/subsystem", target);

	return S_ISCHR(node->st_mode) && (!*subsystem || !strcmp(subsystem, "tty")) &&
	       major(node->st_rdev) != TTYAUX_MAJOR &&
	       (major(node->st_rdev) != TTY_MAJOR || minor(node->st_rdev) >= VT_MINORS);
}

/* The maker of a pty, such as socat, keeps both ends open but reads only its own. */
static bool process_holds(const char *pid, const struct stat *port)
{
	bool holds = false, has_master = false;
	char path[NAME_MAX + 16], start[5];
	struct dirent *entry;
	struct stat node;
	DIR *fds;

	snprintf(path, sizeof(path), "/proc/%s/fd", pid);
	fds = opendir(path);
	if (!fds)
		return false;
	while ((entry = readdir(fds))) {
		/* Files elsewhere may be on a mount that hangs. */
		if (readlinkat(dirfd(fds), entry->d_name, start, 5) != 5 ||
		    memcmp(start, "/dev/", 5) || fstatat(dirfd(fds), entry->d_name, &node, 0) ||
		    !S_ISCHR(node.st_mode))
			continue;
		has_master |= node.st_rdev == PTMX;
		holds |= node.st_rdev == port->st_rdev &&
			 (!is_pty(node.st_rdev) || node.st_dev == port->st_dev);
	}
	closedir(fds);
	return holds && !(has_master && is_pty(port->st_rdev));
}

/* Anyone may see a process's terminal, so this finds a getty without privileges. */
static bool process_uses(const char *pid, const struct stat *port, char name[32])
{
	char path[NAME_MAX + 16], line[256], *end;
	unsigned int terminal;

	snprintf(path, sizeof(path), "/proc/%s/stat", pid);
	text_first_line(path, line, sizeof(line));
	end = strrchr(line, ')');
	if (!end || sscanf(end, ") %*c %*d %*d %*d %u", &terminal) != 1)
		return false;
	*end = '\0';
	if (sscanf(line, "%*d (%31[^\n]", name) != 1)
		strcpy(name, "a program");
	return (terminal == port->st_rdev && !is_pty(terminal)) || process_holds(pid, port);
}

static int check_programs(const struct stat *port)
{
	DIR *proc = opendir("/proc");
	struct dirent *entry;
	char name[32];
	int ret = 0;

	if (!proc)
		return 0;
	while (!ret && (entry = readdir(proc))) {
		if (atoi(entry->d_name) > 0 && process_uses(entry->d_name, port, name))
			ret = rtu_fail(EBUSY, "is in use by %s (pid %s); stop that, or set force to yes",
				       name, entry->d_name);
	}
	closedir(proc);
	return ret;
}

static int check_buses(struct rtu_session *session, dev_t device)
{
	struct rtu_records *buses = rtu_session_buses(session, NULL);
	const struct rtu_record *bus;
	int ret = 0;

	for (size_t i = 0; buses && (bus = rtu_records_at(buses, i)); i++) {
		if (rtu_record_get(bus, MBRTU_A_PORT_DEV) == device)
			ret = rtu_fail(EBUSY, "is in use by bus %s; free it with rtuctl bus del %s",
				       rtu_record_bus(bus), rtu_record_bus(bus));
	}
	rtu_records_free(buses);
	return ret;
}

static int examine(struct rtu_session *session, const struct rtu_settings *settings)
{
	struct stat node;

	if (stat(settings->port, &node))
		return rtu_fail(errno, errno != ENOENT ? "cannot be reached: %m" :
				"does not exist; check the name and the cable (USB adapters are in /dev/serial/by-id)");
	if (S_ISCHR(node.st_mode) && is_console(node.st_rdev))
		return rtu_fail(EBUSY,
				"is the system console; take it out of console= on the kernel's command line, or use another port");
	if (!is_serial(&node))
		return rtu_fail(ENOTTY, "is not a serial port; name one like /dev/ttyS1 or /dev/ttyUSB0");
	return check_buses(session, node.st_rdev) ?:
	       settings->value[SETTING_FORCE] ? 0 : check_programs(&node);
}

int port_check(struct rtu_session *session, const char *bus, const struct rtu_settings *settings)
{
	int ret = examine(session, settings);

	return ret ? rtu_fail(-ret, "%s: %s %s", bus, settings->port, rtu_error()) : 0;
}
