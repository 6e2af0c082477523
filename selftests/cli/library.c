// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.1 6.12
/* What programs need of librtu and rtuctl does not show, on a bus without a port. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

#include <kselftest_harness.h>
#include <rtu/rtu.h>

#define BITS	200

FIXTURE(bus) {
	struct rtu_session *session;
	struct rtu_scan *scan;
	struct rtu_bus *bus;
};

FIXTURE_SETUP(bus)
{
	struct rtu_settings *settings = rtu_settings_new();

	rtu_settings_set(settings, "role", "slave");
	self->session = rtu_session_open();
	ASSERT_NE(NULL, self->session);
	ASSERT_EQ(0, rtu_session_add(self->session, "b", settings)) TH_LOG("%s", rtu_error());
	self->scan = rtu_scan_new();
	self->bus = rtu_bus_open("b", RTU_OPEN_WRITE);
	ASSERT_NE(NULL, self->bus) TH_LOG("%s", rtu_error());
	rtu_settings_free(settings);
}

FIXTURE_TEARDOWN(bus)
{
	rtu_bus_close(self->bus);
	rtu_session_del(self->session, "b");
	rtu_scan_free(self->scan);
	rtu_session_close(self->session);
}

static bool bit(const uint8_t *data, unsigned int index)
{
	return data[index / 8] >> index % 8 & 1;
}

TEST_F(bus, bits_go_in_and_out_by_address_however_the_entries_cut_them)
{
	uint8_t data[BITS / 8], mask[BITS / 8];
	bool model[BITS] = { };

	srandom(1);
	/* From the last address down, so that the image's order is not the addresses'. */
	for (unsigned int end = BITS, count; end; end -= count) {
		count = 1 + random() % (end < 20 ? end : 20);
		rtu_scan_add(self->scan, 1, MBRTU_TABLE_COIL, end - count, count,
			     MBRTU_KIND_WRITE_ON_CHANGE);
	}
	ASSERT_EQ(0, rtu_session_load(self->session, "b", self->scan, NULL, 0));
	ASSERT_EQ(1, rtu_bus_refresh(self->bus));
	for (int round = 0; round < 300; round++) {
		unsigned int first = random() % BITS, count = 1 + random() % (BITS - first);

		for (size_t i = 0; i < sizeof(data); i++) {
			data[i] = random();
			mask[i] = round % 2 ? random() : 0xff;
		}
		ASSERT_EQ(1, rtu_bus_supply(self->bus, 1, MBRTU_TABLE_COIL, first, count, data,
					    round % 2 ? mask : NULL));
		for (unsigned int i = 0; i < count; i++)
			model[first + i] = bit(mask, i) ? bit(data, i) : model[first + i];
		first = random() % BITS;
		ASSERT_EQ(0, rtu_bus_peek(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_COIL, first,
					  BITS - first, data, NULL));
		for (unsigned int i = first; i < BITS; i++)
			ASSERT_EQ(model[i], bit(data, i - first));
	}
}

TEST_F(bus, a_range_is_as_good_as_its_worst_entry)
{
	struct mbrtu_map_entry worst;
	uint8_t data[8] = { };

	for (int address = 0; address < 4; address += 2)
		rtu_scan_add(self->scan, 1, MBRTU_TABLE_INPUT, address, 2, MBRTU_KIND_WRITE_ALWAYS);
	ASSERT_EQ(0, rtu_session_load(self->session, "b", self->scan, NULL, 0));
	rtu_bus_refresh(self->bus);
	ASSERT_EQ(1, rtu_bus_supply(self->bus, 1, MBRTU_TABLE_INPUT, 0, 2, data, NULL));
	ASSERT_EQ(0, rtu_bus_peek(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_INPUT, 0, 2, data, &worst));
	EXPECT_EQ(MBRTU_ENTRY_GOOD, worst.state);
	ASSERT_EQ(0, rtu_bus_peek(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_INPUT, 1, 2, data, &worst));
	EXPECT_EQ(MBRTU_ENTRY_EMPTY, worst.state);
	EXPECT_EQ(-ENOENT,
		  rtu_bus_peek(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_INPUT, 3, 2, data, &worst));
	EXPECT_EQ(-ENOENT, rtu_bus_find(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_INPUT, 1, 2));
	EXPECT_EQ(1, rtu_bus_find(self->bus, RTU_IMAGE_OUTPUT, 1, MBRTU_TABLE_INPUT, 3, 1));
}

TEST_F(bus, a_long_list_loads_in_parts_and_is_dumped_whole)
{
	struct rtu_records *entries;

	for (int i = 0; i < 5000; i++)
		rtu_scan_add(self->scan, 1 + i % 255, MBRTU_TABLE_HOLDING, i, 1, MBRTU_KIND_READ);
	ASSERT_EQ(0, rtu_session_load(self->session, "b", self->scan, NULL, RTU_LOAD_DRY_RUN));
	EXPECT_EQ(0, rtu_bus_refresh(self->bus));
	ASSERT_EQ(0, rtu_session_load(self->session, "b", self->scan, NULL, 0));
	entries = rtu_session_entries(self->session, "b");
	ASSERT_NE(NULL, entries);
	ASSERT_EQ(5000, rtu_records_count(entries));
	EXPECT_EQ(4999, rtu_record_get(rtu_records_at(entries, 4999), MBRTU_A_ENTRY_ADDRESS));
	rtu_records_free(entries);
}

TEST_F(bus, an_open_bus_notices_a_new_layout_and_its_deletion)
{
	struct mbrtu_map state;

	rtu_scan_add(self->scan, 1, MBRTU_TABLE_HOLDING, 0, 3, MBRTU_KIND_READ);
	ASSERT_EQ(0, rtu_session_load(self->session, "b", self->scan, NULL, 0));
	EXPECT_EQ(-ESTALE, rtu_bus_state(self->bus, &state));
	EXPECT_TRUE(rtu_bus_wait(self->bus, 0) & MBRTU_EVENT_LAYOUT);
	EXPECT_EQ(1, rtu_bus_refresh(self->bus));
	ASSERT_EQ(0, rtu_bus_state(self->bus, &state));
	EXPECT_EQ(6, state.input_size);
	ASSERT_EQ(0, rtu_session_del(self->session, "b"));
	EXPECT_EQ(-ENODEV, rtu_bus_state(self->bus, &state));
	EXPECT_EQ(-ENODEV, rtu_bus_wait(self->bus, -1));
}

TEST_F(bus, the_kernels_refusal_comes_with_its_reason)
{
	for (int i = 0; i < 2; i++) {
		rtu_scan_add(self->scan, 1, MBRTU_TABLE_HOLDING, i, 1, MBRTU_KIND_READ);
		rtu_scan_set(self->scan, i, MBRTU_A_ENTRY_OFFSET, i);
	}
	EXPECT_EQ(-EINVAL, rtu_session_load(self->session, "b", self->scan, NULL, 0));
	EXPECT_NE(NULL, strstr(rtu_error(), "overlaps"));
}

TEST_F(bus, lost_events_are_reported_and_later_ones_arrive)
{
	struct rtu_events *events = rtu_events_open();
	struct rtu_records *records;

	ASSERT_NE(NULL, events);
	setsockopt(rtu_events_fd(events), SOL_SOCKET, SO_RCVBUF, &(int){ 8192 }, sizeof(int));
	for (int i = 0; i < 100; i++) {
		rtu_session_control(self->session, "b", i % 2 ? RTU_CONTROL_START : RTU_CONTROL_STOP);
		usleep(20000);
	}
	ASSERT_EQ(NULL, rtu_events_read(events));
	EXPECT_EQ(ENOBUFS, errno);
	rtu_session_control(self->session, "b", RTU_CONTROL_START | RTU_CONTROL_STOP);
	poll(&(struct pollfd){ .fd = rtu_events_fd(events), .events = POLLIN }, 1, -1);
	records = rtu_events_read(events);
	ASSERT_NE(NULL, records);
	ASSERT_EQ(1, rtu_records_count(records));
	EXPECT_FALSE(rtu_record_get(rtu_records_at(records, 0), MBRTU_A_STATUS) & MBRTU_STATUS_RUNNING);
	rtu_records_free(records);
	rtu_events_close(events);
}

TEST_HARNESS_MAIN
