// SPDX-License-Identifier: LGPL-2.1-or-later
/* Opening /dev/rtuN, following its layout, and waiting on it. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "bus.h"
#include "netlink.h"
#include "parse.h"
#include "text.h"

#define CLASS		"/sys/class/modbus_rtu"
#define MAP_TRIES	100

static const struct {
	int code;
	const char *text;
} causes[] = {
	{ ENODEV, "the bus has been deleted" },
	{ ESTALE, "the scan list has changed meanwhile; try again" },
	{ EBADF, "the bus is open for reading only, and this may write" },
	{ EBUSY, "another program has claimed this for itself" },
	{ EAGAIN, "the queue is full or empty; try again" },
	{ EOPNOTSUPP, "its role does not allow this; only a master sends requests" },
	{ ETIME, "the time for this has run out" },
	{ EHOSTDOWN, "the slave is offline, so nothing was written; see rtuctl status" },
	{ EKEYREJECTED, "the identity check has failed, so nothing was written; is it the right device?" },
	{ ESHUTDOWN, "the scan or its writes are off; see rtuctl start and rtuctl writes" },
	{ ENODATA, "the scan writes a longer range here, and the rest has no value yet; write all of it once" },
};

int bus_fail(const struct rtu_bus *bus, int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		if (causes[i].code == code)
			return rtu_fail(code, "%s: %s", bus->info.name, causes[i].text);
	}
	return rtu_fail(code, "%s: %m", bus->info.name);
}

int bus_ioctl(struct rtu_bus *bus, unsigned long request, const void *arg)
{
	return ioctl(bus->fd, request, arg) < 0 ? bus_fail(bus, errno) : 0;
}

static int find_device(const char *name, char path[PATH_MAX])
{
	char found[MBRTU_NAME_SIZE + 1] = "";
	struct dirent *entry;
	DIR *class;

	if (rtu_parse_bus_name(name))
		return -errno;
	class = opendir(CLASS);
	if (!class)
		return rtu_fail(ENODEV, "%s: " MODULE_MISSING, name);
	while (strcmp(found, name) && (entry = readdir(class))) {
		snprintf(path, PATH_MAX, CLASS "/%s/name", entry->d_name);
		text_first_line(path, found, sizeof(found));
		snprintf(path, PATH_MAX, "/dev/%s", entry->d_name);
	}
	closedir(class);
	if (strcmp(found, name))
		return rtu_fail(ENODEV, "%s: there is no such bus; rtuctl status lists them", name);
	return 0;
}

static void unmap(struct rtu_bus *bus)
{
	if (bus->map)
		munmap((void *)bus->map, bus->info.map_size);
	free(bus->spans);
}

/* After a failure the old mapping stays, dead but readable. */
static int try_map(struct rtu_bus *bus)
{
	struct mbrtu_info info;
	struct span *spans;
	void *map;
	int ret = bus_ioctl(bus, MBRTU_IOC_INFO, &info) ?:
		  bus_ioctl(bus, MBRTU_IOC_ACCEPT, &info.generation);

	if (ret)
		return ret;
	map = mmap(NULL, info.map_size, PROT_READ, MAP_SHARED, bus->fd, 0);
	if (map == MAP_FAILED)
		return bus_fail(bus, errno);
	spans = bus_index(map);
	if (!spans) {
		munmap(map, info.map_size);
		return bus_fail(bus, ENOMEM);
	}
	unmap(bus);
	bus->info = info;
	bus->map = map;
	bus->spans = spans;
	return 0;
}

static int map_layout(struct rtu_bus *bus)
{
	int ret = -ESTALE;

	for (int i = 0; i < MAP_TRIES && ret == -ESTALE; i++)
		ret = try_map(bus);
	return ret;
}

static int open_bus(struct rtu_bus *bus, const char *name, unsigned int flags)
{
	bool is_path = strchr(name, '/');
	char found[PATH_MAX];
	const char *path = is_path ? name : found;
	int ret = is_path ? 0 : find_device(name, found);

	if (ret)
		return ret;
	if (flags & ~RTU_OPEN_WRITE)
		return rtu_fail(EINVAL, "%s: this librtu does not know the flags %#x", name, flags);
	bus->fd = open(path, (flags ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	if (bus->fd < 0 && errno == EACCES)
		return rtu_fail(EACCES, "%s: no permission to %s %s; join the group rtu, or run this as root",
				name, flags ? "write" : "read", path);
	if (bus->fd < 0)
		return rtu_fail(errno == ENOENT || errno == ENXIO ? ENODEV : errno,
				"%s: cannot open %s: %s", name, path, strerror(errno));
	if (ioctl(bus->fd, MBRTU_IOC_INFO, &bus->info) && errno != ENODEV)
		return rtu_fail(ENOTTY, "%s is not a bus; give the name that rtuctl status shows", path);
	/* Its number may have gone to another bus since we looked. */
	if (!is_path && strcmp(bus->info.name, name))
		return rtu_fail(ENODEV, "%s: the bus has been deleted", name);
	bus->watched = MBRTU_EVENT_INPUT | MBRTU_EVENT_LAYOUT | MBRTU_EVENT_REPLY |
		       MBRTU_EVENT_FRAME;
	return map_layout(bus);
}

struct rtu_bus *rtu_bus_open(const char *name, unsigned int flags)
{
	struct rtu_bus *bus = calloc(1, sizeof(*bus));
	int ret;

	if (!bus) {
		rtu_fail(ENOMEM, "%m");
		return NULL;
	}
	bus->fd = -1;
	ret = open_bus(bus, name, flags);
	if (!ret)
		return bus;
	rtu_bus_close(bus);
	errno = -ret;
	return NULL;
}

void rtu_bus_close(struct rtu_bus *bus)
{
	if (!bus)
		return;
	unmap(bus);
	if (bus->fd >= 0)
		close(bus->fd);
	free(bus);
}

const char *rtu_bus_name(const struct rtu_bus *bus)
{
	return bus->info.name;
}

int rtu_bus_fd(const struct rtu_bus *bus)
{
	return bus->fd;
}

int rtu_bus_refresh(struct rtu_bus *bus)
{
	int ret = bus_alive(bus);

	return ret == -ESTALE ? map_layout(bus) ?: 1 : ret;
}

int rtu_bus_watch(struct rtu_bus *bus, uint32_t events)
{
	int ret = bus_ioctl(bus, MBRTU_IOC_WATCH, &events);

	if (!ret)
		bus->watched = events;
	return ret;
}

int rtu_bus_events(struct rtu_bus *bus)
{
	uint32_t events = 0;

	return bus_ioctl(bus, MBRTU_IOC_EVENTS, &events) ?: (int)events;
}

int rtu_bus_wait(struct rtu_bus *bus, int timeout_ms)
{
	int ret = poll(&(struct pollfd){ .fd = bus->fd, .events = POLLIN }, 1, timeout_ms);

	if (ret < 0)
		return bus_fail(bus, errno);
	return ret ? rtu_bus_events(bus) : 0;
}

int rtu_bus_trace(struct rtu_bus *bus, bool on)
{
	return bus_ioctl(bus, MBRTU_IOC_TRACE, &(uint32_t){ on });
}

int rtu_bus_frame(struct rtu_bus *bus, struct mbrtu_frame *frame)
{
	return bus_ioctl(bus, MBRTU_IOC_FRAME, frame);
}
