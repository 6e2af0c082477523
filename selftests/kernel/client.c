// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bytes.h"
#include "client.h"
#include "line.h"
#include "must.h"
#include "wait.h"

#define WORDS 24

static pid_t pids[CLIENTS];
static bool *succeeded;
static uint64_t seed;

/* Slave 1 counts its requests in all its registers; slave 3 holds its first values. */
int clients_load(bool second)
{
	set_slave(1, .counting = 1);
	return load(READ(second ? 3 : 1, INPUT, 0, WORDS),
		    ALWAYS(second ? 4 : 2, HOLDING, 0, WORDS));
}

static bool uniform(const uint8_t *words)
{
	return !memcmp(words, words + 2, 2 * WORDS - 2);
}

static bool check_inputs(const uint8_t *words)
{
	bool first_values = true;

	for (unsigned int i = 0; i < WORDS; i++)
		first_values &= be16(words + 2 * i) == vline_default(3, VLINE_INPUT, i);
	must(entry(0).unit == 1 ? uniform(words) :
				  first_values || (uniform(words) && !be16(words)));
	return be16(words);
}

static bool gone(void)
{
	return errno == ESTALE || errno == ENODEV;
}

static bool read_image(void)
{
	uint8_t words[2 * WORDS];
	ssize_t len = pread(bus.fd, words, sizeof(words), 0);

	must(len == sizeof(words) || (len < 0 && gone()));
	return len > 0 && check_inputs(words);
}

static bool read_mapping(void)
{
	uint8_t words[2 * WORDS];

	map_copy(bus.map, words, bus.map->output_offset, sizeof(words));
	must(uniform(words));
	map_copy(bus.map, words, bus.map->input_offset, sizeof(words));
	return check_inputs(words);
}

/* Every word names the unit that it is meant for, which watch_line() checks. */
static bool write_image(void)
{
	uint8_t words[2 * WORDS] = { entry(1).unit, draw(&seed, 256) };

	for (unsigned int i = 2; i < sizeof(words); i++)
		words[i] = words[i - 2];
	if (!draw(&seed, 16))
		ioctl(bus.fd, draw(&seed, 2) ? MBRTU_IOC_TRIP : MBRTU_IOC_CLAIM);
	if (pwrite(bus.fd, words, sizeof(words), 0) == sizeof(words))
		return true;
	must(gone());
	return false;
}

static bool make_requests(void)
{
	struct mbrtu_request req = { .id = draw(&seed, 8), .unit = 5, .len = 5,
				     .pdu = { 3, 0, 0, 0, 1 } };

	must(!ioctl(bus.fd, MBRTU_IOC_SUBMIT, &req) || errno == EAGAIN || gone());
	if (!draw(&seed, 4))
		ioctl(bus.fd, MBRTU_IOC_CANCEL, &req.id);
	polled(bus.fd, 2);
	if (ioctl(bus.fd, MBRTU_IOC_REAP, &req) || req.result)
		return false;
	must(be16(req.pdu + 2) == first_held(5, 0));
	return true;
}

static bool watch_line(void)
{
	static __u64 number;
	struct mbrtu_frame traced;
	struct vline_frame f;
	bool seen = false;

	ioctl(bus.fd, MBRTU_IOC_TRACE, &(uint32_t){ !!draw(&seed, 8) });
	ioctl(bus.fd, MBRTU_IOC_FRAME, &traced);
	if (!draw(&seed, 8))
		nl_call(MBRTU_CMD_SLAVE_GET + draw(&seed, 2), NLM_F_DUMP, ATTRS(), NULL, NULL);
	while (vline_next_frame(wire, &number, &f)) {
		if (f.sender || f.len != 9 + 2 * WORDS || crc(f.data, f.len))
			continue;
		must(uniform(f.data + 7) && f.data[7] == f.data[0]);
		seen = true;
	}
	return seen;
}

static bool (*const jobs[CLIENTS])(void) = {
	read_image, read_mapping, write_image, make_requests, watch_line,
};

/* Opens the bus, uses it for a while whatever becomes of it, and closes it. */
static void visit(unsigned int which)
{
	bus.fd = open(bus.path, O_RDWR);
	if (bus.fd < 0)
		return;
	bus.map = ioctl(bus.fd, MBRTU_IOC_INFO, &bus.info) ? MAP_FAILED :
		  mmap(NULL, bus.info.map_size, PROT_READ, MAP_SHARED, bus.fd, 0);
	if (bus.map != MAP_FAILED) {
		for (unsigned int i = draw(&seed, 60); i && bus.map->entry_count; i--) {
			if (jobs[which]())
				succeeded[which] = true;
			if (i % 8 == 0)
				sleep_ms(1);
		}
		munmap((void *)bus.map, bus.info.map_size);
	}
	close(bus.fd);
}

void client_start(unsigned int which)
{
	pid_t pid;

	if (!succeeded)
		succeeded = mmap(NULL, CLIENTS, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANON, -1, 0);
	seed++;
	pid = fork();
	must(pid >= 0);
	pids[which] = pid;
	if (pid)
		return;
	must(!prctl(PR_SET_PDEATHSIG, SIGKILL));
	bus_close();
	for (;; sleep_ms(draw(&seed, 8)))
		visit(which);
}

bool client_kill(unsigned int which)
{
	int status;

	must(!kill(pids[which], SIGKILL) && waitpid(pids[which], &status, 0) > 0);
	return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

bool clients_progressed(void)
{
	if (memchr(succeeded, false, CLIENTS))
		return false;
	memset(succeeded, false, CLIENTS);
	return true;
}
