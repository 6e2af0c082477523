// SPDX-License-Identifier: GPL-2.0
// runs: icount 6.12
/* The calls of librtu that none of our programs makes, on the virtual line. */
#include <endian.h>
#include <errno.h>

#include <kselftest_harness.h>
#include <rtu/rtu.h>

#include "vline.h"

FIXTURE(line) {
	struct rtu_session *session;
	struct rtu_bus *bus;
	int wire;
};

FIXTURE_SETUP(line)
{
	struct rtu_settings *settings = rtu_settings_new();

	self->wire = vline_open(0);
	rtu_settings_set(settings, "port", vline_tty(0, 0));
	self->session = rtu_session_open();
	ASSERT_NE(NULL, self->session);
	ASSERT_EQ(0, rtu_session_add(self->session, "a", settings)) TH_LOG("%s", rtu_error());
	self->bus = rtu_bus_open("a", 0);
	ASSERT_NE(NULL, self->bus);
	rtu_settings_free(settings);
}

FIXTURE_TEARDOWN(line)
{
	rtu_bus_close(self->bus);
	rtu_session_del(self->session, "a");
	rtu_session_del(self->session, "b");
	rtu_session_close(self->session);
}

TEST_F(line, a_long_read_is_joined_from_several_requests)
{
	uint16_t registers[300];
	uint8_t bits[4500 / 8 + 1];

	vline_set_slave(self->wire, .unit = 7);
	ASSERT_EQ(0, rtu_bus_read(self->bus, 7, MBRTU_TABLE_HOLDING, 5, 300, registers));
	for (int i = 0; i < 300; i++)
		ASSERT_EQ(vline_default(7, VLINE_HOLDING, 5 + i), be16toh(registers[i]));
	ASSERT_EQ(0, rtu_bus_read(self->bus, 7, MBRTU_TABLE_COIL, 3, 4500, bits));
	for (int i = 0; i < 4500; i++)
		ASSERT_EQ(vline_default(7, VLINE_COIL, 3 + i), bits[i / 8] >> i % 8 & 1U);
	EXPECT_EQ(-ERANGE, rtu_bus_read(self->bus, 7, MBRTU_TABLE_HOLDING, 65535, 2, registers));
	EXPECT_EQ(-ETIMEDOUT, rtu_bus_read(self->bus, 8, MBRTU_TABLE_HOLDING, 0, 1, registers));
}

TEST_F(line, a_program_answers_a_vendors_function_for_the_slave_role)
{
	struct mbrtu_request request = { .unit = 9, .len = 2, .pdu = { 0x41, 5 } }, heard;
	struct rtu_settings *settings = rtu_settings_new();
	struct rtu_bus *master = rtu_bus_open("a", RTU_OPEN_WRITE), *slave;
	struct rtu_scan *scan = rtu_scan_new();

	rtu_settings_set(settings, "port", vline_tty(0, 1));
	rtu_settings_set(settings, "role", "slave");
	rtu_scan_add(scan, 9, MBRTU_TABLE_HOLDING, 0, 1, MBRTU_KIND_READ);
	ASSERT_EQ(0, rtu_session_add(self->session, "b", settings));
	ASSERT_EQ(0, rtu_session_load(self->session, "b", scan, NULL, 0));
	slave = rtu_bus_open("b", RTU_OPEN_WRITE);
	ASSERT_EQ(0, rtu_bus_serve(slave));
	rtu_bus_watch(slave, MBRTU_EVENT_REPLY);
	rtu_bus_watch(master, MBRTU_EVENT_REPLY);

	ASSERT_EQ(0, rtu_bus_submit(master, &request));
	ASSERT_LT(0, rtu_bus_wait(slave, 5000));
	ASSERT_EQ(0, rtu_bus_reap(slave, &heard));
	heard.pdu[1] *= 3;
	ASSERT_EQ(0, rtu_bus_answer(slave, &heard)) TH_LOG("%s", rtu_error());
	ASSERT_LT(0, rtu_bus_wait(master, 5000));
	ASSERT_EQ(0, rtu_bus_reap(master, &request));
	EXPECT_EQ(MBRTU_RESULT_OK, request.result);
	EXPECT_EQ(15, request.pdu[1]);

	rtu_bus_close(slave);
	rtu_bus_close(master);
	rtu_scan_free(scan);
	rtu_settings_free(settings);
}

TEST_F(line, a_detached_bus_stays_and_sends_nothing)
{
	uint16_t value;

	ASSERT_EQ(0, rtu_session_detach(self->session, "a"));
	EXPECT_GT(0, rtu_bus_read(self->bus, 7, MBRTU_TABLE_HOLDING, 0, 1, &value));
	EXPECT_NE(NULL, strstr(rtu_error(), "port")) TH_LOG("%s", rtu_error());
	EXPECT_EQ(0, vline_totals(self->wire).frames);
}

TEST(the_library_knows_its_version)
{
	EXPECT_STREQ(RTU_VERSION, rtu_version());
}

TEST_HARNESS_MAIN
