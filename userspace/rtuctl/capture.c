// SPDX-License-Identifier: GPL-2.0
/*
 * Captures in pcapng, which libpcap cannot write: it has room for a frame's
 * direction, a comment, and the count of frames lost.
 *
 * Each packet is an "exported PDU" that names its dissector, so Wireshark needs
 * no set-up. Its RTU dissector would have to guess requests from replies by their
 * length, and takes a write's reply for a second write. So frames go to the one
 * for Modbus/UDP, to or from port 502, and the comment has them as they were.
 */
#include <string.h>
#include <time.h>

#include "request.h"
#include "trace.h"

#define BLOCK_SECTION		0x0a0d0d0a
#define BLOCK_INTERFACE		1
#define BLOCK_PACKET		6
#define OPTION_COMMENT		1
#define OPTION_NAME		2	/* of an interface */
#define OPTION_FLAGS		2	/* of a packet */
#define OPTION_DROPS		4
#define OPTION_RESOLUTION	9
#define LINKTYPE_UPPER_PDU	252

#define TAG_DISSECTOR		12
#define TAG_SOURCE		20
#define TAG_DESTINATION		21
#define TAG_PORT_TYPE		24
#define TAG_SOURCE_PORT		25
#define TAG_DESTINATION_PORT	26
#define PORT_TYPE_UDP		3

struct buffer {
	size_t len;
	uint8_t data[2048];
};

static void put(struct buffer *buffer, const void *data, size_t size)
{
	memcpy(buffer->data + buffer->len, data, size);
	buffer->len += size;
}

static void put_padded(struct buffer *buffer, const void *data, size_t size)
{
	put(buffer, data, size);
	put(buffer, "\0\0\0", -size % 4);
}

/* The file is in the host's byte order. */
static void put_option(struct buffer *buffer, uint16_t code, const void *data, uint16_t size)
{
	put(buffer, (uint16_t[]){ code, size }, 4);
	put_padded(buffer, data, size);
}

static void write_block(FILE *file, uint32_t type, struct buffer *body)
{
	uint32_t head[] = { type, body->len + 16 };

	put_option(body, 0, "", 0);
	put(body, &head[1], 4);
	fwrite(head, sizeof(head), 1, file);
	fwrite(body->data, body->len, 1, file);
}

void capture_start(FILE *file, const char *bus)
{
	struct buffer section = { 0 }, interface = { 0 };

	put(&section, &(uint32_t){ 0x1a2b3c4d }, 4);
	put(&section, (uint16_t[]){ 1, 0 }, 4);
	put(&section, &(int64_t){ -1 }, 8);
	write_block(file, BLOCK_SECTION, &section);

	put(&interface, (uint16_t[]){ LINKTYPE_UPPER_PDU, 0, 0, 0 }, 8);
	put_option(&interface, OPTION_NAME, bus, strlen(bus));
	put_option(&interface, OPTION_RESOLUTION, &(uint8_t){ 9 }, 1);
	write_block(file, BLOCK_INTERFACE, &interface);
}

/* Tags are big-endian. */
static void put_tag(struct buffer *packet, uint8_t tag, const void *data, uint8_t size)
{
	put(packet, (uint8_t[]){ 0, tag, 0, size }, 4);
	put(packet, data, size);
}

/* Unit N shows as host 0.0.0.N, and the master as 0.0.1.0. */
static void put_modbus(struct buffer *packet, const struct mbrtu_frame *frame)
{
	static const uint8_t ports[][4] = { { 0, 0, 0xc0, 0 }, { 0, 0, 502 >> 8, 502 & 0xff } };
	const uint8_t hosts[][4] = { { 0, 0, 1, 0 }, { 0, 0, 0, frame->data[0] } };
	bool reply = frame->kind == MBRTU_FRAME_REPLY;
	static uint16_t transaction;
	uint8_t mbap[6] = { 0 };

	put_tag(packet, TAG_DISSECTOR, "mbudp\0\0", 8);
	put_tag(packet, TAG_SOURCE, hosts[reply], 4);
	put_tag(packet, TAG_DESTINATION, hosts[!reply], 4);
	put_tag(packet, TAG_PORT_TYPE, (uint8_t[]){ 0, 0, 0, PORT_TYPE_UDP }, 4);
	put_tag(packet, TAG_SOURCE_PORT, ports[reply], 4);
	put_tag(packet, TAG_DESTINATION_PORT, ports[!reply], 4);
	put_tag(packet, 0, "", 0);
	transaction += !reply || frame->lost;
	put_word(mbap, reply && (frame->flags & MBRTU_FRAME_F_STRAY) ? transaction ^ 0x8000 :
								       transaction);
	put_word(mbap + 4, frame->len - 2);
	put(packet, mbap, sizeof(mbap));
	put(packet, frame->data, frame->len - 2);
}

static uint64_t wall_ns(uint64_t time_ns)
{
	static uint64_t shift_ns;
	struct timespec now;

	/* Taken once, so that setting the clock leaves the gaps as they are. */
	if (!shift_ns) {
		clock_gettime(CLOCK_REALTIME, &now);
		shift_ns = now.tv_sec * 1000000000ULL + now.tv_nsec - rtu_now_ns();
	}
	return time_ns + shift_ns;
}

void capture_frame(FILE *file, const struct mbrtu_frame *frame)
{
	uint64_t time_ns = wall_ns(frame->start_ns);
	struct buffer packet = { 0 }, block = { 0 };
	char comment[3 * MBRTU_ADU_MAX + 16];
	int len = sprintf(comment, "%s", frame_kind(frame));

	if (frame->kind <= MBRTU_FRAME_REPLY && frame->len >= 4) {
		put_modbus(&packet, frame);
	} else {
		put_tag(&packet, TAG_DISSECTOR, "data\0\0\0", 8);
		put_tag(&packet, 0, "", 0);
		put(&packet, frame->data, frame->len);
	}
	for (size_t i = 0; i < frame->len; i++)
		len += sprintf(comment + len, " %02X", frame->data[i]);

	put(&block, (uint32_t[]){ 0, time_ns >> 32, time_ns, packet.len, packet.len }, 20);
	put_padded(&block, packet.data, packet.len);
	put_option(&block, OPTION_COMMENT, comment, len);
	put_option(&block, OPTION_FLAGS, &(uint32_t){ frame->flags & MBRTU_FRAME_F_SENT ? 2 : 1 }, 4);
	if (frame->lost)
		put_option(&block, OPTION_DROPS, &(uint64_t){ frame->lost }, 8);
	write_block(file, BLOCK_PACKET, &block);
}
