// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <termios.h>
#include <unistd.h>

#include "bus.h"
#include "bytes.h"
#include "must.h"

#define ENTRIES_A_MESSAGE 512

struct bus bus = { .fd = -1 };

int ldisc_number(void)
{
	FILE *file = fopen("/sys/module/modbus_rtu/parameters/ldisc", "r");
	int number;

	must(file && fscanf(file, "%d", &number) == 1);
	fclose(file);
	return number;
}

int port_open(const char *tty)
{
	int fd = open(tty, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	int ldisc = ldisc_number();
	struct termios t;

	must(fd >= 0 && !tcgetattr(fd, &t));
	cfmakeraw(&t);
	t.c_cflag |= CLOCAL | CREAD;
	must(!tcsetattr(fd, TCSANOW, &t));
	must(!ioctl(fd, TIOCEXCL) && !ioctl(fd, TIOCSETD, &ldisc));
	return fd;
}

static void note_name(int cmd, struct nl_attrs attrs, void *name)
{
	if (cmd)
		snprintf(name, MBRTU_NAME_SIZE, "%s", nl_string(attrs, MBRTU_A_NAME));
}

void bus_delete_all(void)
{
	for (;;) {
		char name[MBRTU_NAME_SIZE] = "";

		must(!nl_call(MBRTU_CMD_BUS_GET, NLM_F_DUMP, ATTRS(), note_name, name));
		if (!name[0])
			return;
		must(!nl_do(BUS_DEL, NAME(name)));
	}
}

int bus_open(int flags)
{
	int fd = open(bus.path, flags | O_CLOEXEC);

	must(fd >= 0);
	return fd;
}

void bus_accept(void)
{
	if (bus.map)
		munmap((void *)bus.map, bus.info.map_size);
	must(!ioctl(bus.fd, MBRTU_IOC_INFO, &bus.info));
	must(!ioctl(bus.fd, MBRTU_IOC_ACCEPT, &bus.info.generation));
	bus.map = mmap(NULL, bus.info.map_size, PROT_READ, MAP_SHARED, bus.fd, 0);
	must(bus.map != MAP_FAILED);
}

void bus_close(void)
{
	if (bus.map)
		munmap((void *)bus.map, bus.info.map_size);
	close(bus.fd);
	bus.map = NULL;
	bus.fd = -1;
}

void bus_use(const char *name)
{
	bus_close();
	snprintf(bus.name, sizeof(bus.name), "%s", name);
	snprintf(bus.path, sizeof(bus.path), "/dev/rtu%u",
		 (unsigned int)nl_number(bus_attrs(), MBRTU_A_INDEX));
	bus.fd = bus_open(O_RDWR);
	bus_accept();
}

int bus_create(const char *name, const char *tty, const struct attr *config)
{
	int fd = tty ? port_open(tty) : -1;
	int err = nl_do(BUS_NEW, NAME(name), CONFIG(ALL(config)),
			U32(tty ? MBRTU_A_FD : 0, fd));

	if (tty)
		close(fd);
	if (!err)
		bus_use(name);
	return err;
}

int bus_attach(const char *tty)
{
	int fd = port_open(tty);
	int err = bus_do(BUS_ATTACH, U32(MBRTU_A_FD, fd));

	close(fd);
	return err;
}

uint32_t list_begin(void)
{
	must(!bus_do(SCAN_BEGIN));
	return nl_number(nl_reply(), MBRTU_A_LOAD);
}

static struct nl_msg *start_append(uint32_t id)
{
	struct nl_msg *msg = nl_start(MBRTU_CMD_SCAN_APPEND, 0);

	nl_put(msg, ATTRS(NAME(bus.name), U32(MBRTU_A_LOAD, id)));
	return msg;
}

static int commit_and_accept(uint32_t id)
{
	int err = list_commit(id);

	if (!err)
		bus_accept();
	return err;
}

int list_load(const struct attr *list)
{
	uint32_t id = list_begin();
	struct nl_msg *msg = start_append(id);

	nl_put(msg, list);
	return nl_finish(msg, NULL, NULL) ?: commit_and_accept(id);
}

int list_generate(unsigned int count, void (*put)(struct nl_msg *msg, unsigned int index))
{
	uint32_t id = list_begin();
	int err = 0;

	for (unsigned int i = 0; i < count && !err;) {
		struct nl_msg *msg = start_append(id);

		do
			put(msg, i++);
		while (i < count && i % ENTRIES_A_MESSAGE);
		err = nl_finish(msg, NULL, NULL);
	}
	return err ?: commit_and_accept(id);
}

struct nl_attrs bus_attrs(void)
{
	must(!bus_do(BUS_GET));
	return nl_reply();
}

struct search {
	int nest, key;
	uint64_t value;
	struct nl_attrs found;
};

static void keep_match(int cmd, struct nl_attrs attrs, void *arg)
{
	static __thread uint64_t copy[256];
	struct search *s = arg;

	attrs = nl_nest(attrs, s->nest);
	if (cmd && nl_number(attrs, s->key) == s->value) {
		must(attrs.len <= (int)sizeof(copy));
		s->found = (struct nl_attrs){ memcpy(copy, attrs.head, attrs.len), attrs.len };
	}
}

static struct nl_attrs search(int cmd, int nest, int key, uint64_t value)
{
	struct search s = { .nest = nest, .key = key, .value = value };

	must(!nl_call(cmd, NLM_F_DUMP, ATTRS(NAME(bus.name)), keep_match, &s));
	must(s.found.len);
	return s.found;
}

struct nl_attrs slave_attrs(unsigned int unit)
{
	return search(MBRTU_CMD_SLAVE_GET, MBRTU_A_SLAVE, MBRTU_A_SLAVE_UNIT, unit);
}

struct nl_attrs entry_attrs(unsigned int index)
{
	return search(MBRTU_CMD_ENTRY_GET, MBRTU_A_ENTRY, MBRTU_A_ENTRY_INDEX, index);
}

void map_copy(const struct mbrtu_map *map, void *to, size_t offset, size_t len)
{
	uint32_t seq;

	do {
		seq = __atomic_load_n(&map->seq, __ATOMIC_ACQUIRE);
		memcpy(to, (const char *)map + offset, len);
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
	} while (seq & 1 || seq != __atomic_load_n(&map->seq, __ATOMIC_RELAXED));
}

struct mbrtu_map bus_header(void)
{
	struct mbrtu_map header;

	map_copy(bus.map, &header, 0, sizeof(header));
	return header;
}

struct mbrtu_map_slave slave(unsigned int unit)
{
	struct mbrtu_map_slave s;

	map_copy(bus.map, &s, bus.map->slave_offset + unit * bus.map->slave_size, sizeof(s));
	return s;
}

struct mbrtu_map_entry entry(unsigned int index)
{
	struct mbrtu_map_entry e;

	must(index < bus.map->entry_count);
	map_copy(bus.map, &e, bus.map->entry_offset + index * bus.map->entry_size, sizeof(e));
	return e;
}

int input_word(unsigned int offset)
{
	uint8_t bytes[2];

	must(pread(bus.fd, bytes, 2, offset) == 2);
	return be16(bytes);
}

const char *input_hex(unsigned int offset, unsigned int len)
{
	uint8_t bytes[BYTES_MAX];

	must(len <= sizeof(bytes) && pread(bus.fd, bytes, len, offset) == (ssize_t)len);
	return hex(bytes, len);
}

const char *output_hex(unsigned int offset, unsigned int len)
{
	uint8_t bytes[BYTES_MAX];

	must(len <= sizeof(bytes) && offset + len <= bus.map->output_size);
	map_copy(bus.map, bytes, bus.map->output_offset + offset, len);
	return hex(bytes, len);
}

int supply(unsigned int offset, const char *bytes)
{
	struct bytes b = unhex(bytes);
	int written = sys(pwrite(bus.fd, b.data, b.len, offset));

	must(written < 0 || written == (int)b.len);
	return written < 0 ? written : 0;
}

int supply_with(unsigned int offset, const char *bytes, const char *mask, unsigned int flags)
{
	struct bytes b = unhex(bytes), m = unhex(mask ?: "");
	struct mbrtu_output out = {
		.data = (uintptr_t)b.data,
		.mask = mask ? (uintptr_t)m.data : 0,
		.offset = offset,
		.len = b.len,
		.flags = flags,
	};

	return sys(ioctl(bus.fd, MBRTU_IOC_OUTPUT, &out));
}

struct mbrtu_request request(unsigned int unit, const char *pdu)
{
	struct bytes b = unhex(pdu);
	struct mbrtu_request req = { .unit = unit, .len = b.len };

	must(b.len <= sizeof(req.pdu));
	memcpy(req.pdu, b.data, b.len);
	return req;
}

int submit(int fd, struct mbrtu_request req)
{
	return sys(ioctl(fd, MBRTU_IOC_SUBMIT, &req));
}

int polled(int fd, int ms)
{
	struct pollfd p = { .fd = fd, .events = POLLIN };

	must(poll(&p, 1, ms) >= 0);
	return p.revents;
}

struct mbrtu_request reap(int fd)
{
	uint32_t events = MBRTU_EVENT_REPLY;
	struct mbrtu_request req;

	must(!ioctl(fd, MBRTU_IOC_WATCH, &events));
	must(polled(fd, 25000) & POLLIN);
	must(!ioctl(fd, MBRTU_IOC_REAP, &req));
	return req;
}

struct mbrtu_request transact(struct mbrtu_request req)
{
	must(!submit(bus.fd, req));
	return reap(bus.fd);
}

const char *outcome(struct mbrtu_request req)
{
	static __thread char text[16];

	if (req.len)
		return hex(req.pdu, req.len);
	snprintf(text, sizeof(text), "result %u", req.result);
	return text;
}
