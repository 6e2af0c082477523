#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=600
"""rtu-tcp between raw sockets and the slaves of the virtual line."""

import select
import socket
import struct
import time

from rig import Bridge, apply, has, main, same, sh, test, until

PLANT = """
[bus line1]
port = /dev/ttyVL0
baud = 115200
timeout = 100ms
retries = 0
[bus line2]
port = /dev/ttyVL10
baud = 115200
[slave scanned]
bus = line1
unit = 5
read = holding:0 10 every 1min
read = coil:0 24 every 1min
"""


def gateway(keys="", listen="127.0.0.1:1502"):
    daemon = Bridge("rtu-tcp", f"[tcp]\nlisten = {listen}\nbus = line1\n{keys}\n")
    daemon.says("listening")
    return daemon


def frame(unit, pdu, number=1):
    data = bytes.fromhex(pdu)
    return struct.pack(">HHHB", number, 0, len(data) + 1, unit) + data


class Client(socket.socket):
    def __init__(self, host="127.0.0.1", source=None):
        super().__init__(socket.AF_INET6 if ":" in host else socket.AF_INET)
        self.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.settimeout(60)
        if source:
            self.bind((source, 0))
        self.connect((host, 1502))

    def take(self, size):
        data = b""
        while len(data) < size:
            data += (part := self.recv(size - len(data)))
            assert part, "the gateway closed the connection"
        return data

    def reply(self):
        number, protocol, size, unit = struct.unpack(">HHHB", self.take(7))
        same(protocol, 0)
        return number, unit, self.take(size - 1).hex()

    def ask(self, unit, pdu):
        self.sendall(frame(unit, pdu, 0xBEEF))
        number, answering, reply = self.reply()
        same((number, answering), (0xBEEF, unit))
        return reply

    def burst(self, unit, pdu, count):
        self.sendall(b"".join(frame(unit, pdu, n) for n in range(count)))

    def is_closed(self):
        try:
            return self.recv(1) == b""
        except ConnectionResetError:
            return True


def registers(*values):
    return f"03{2 * len(values):02x}" + "".join(f"{value:04x}" for value in values)


def requests(unit):
    return int(sh(f"vline requests {unit}"))


def rescan():
    """Brings the image of unit 5 up to date."""
    sh("rtuctl bus del line1")
    apply(PLANT)
    time.sleep(0.3)


@test
def the_manuals_request_gets_its_reply_byte_for_byte():
    gateway()
    sh("vline slave 17 && vline put 17 holding:107 0x022B 0x0106 0x2A64")
    client = Client()
    client.sendall(bytes.fromhex("01 00 00 00 00 06 11 03 00 6B 00 03"))
    same(client.take(15).hex(" "), "01 00 00 00 00 09 11 03 06 02 2b 01 06 2a 64")


@test
def a_vendors_function_and_a_devices_exception_pass_unchanged():
    gateway()
    sh("vline script '01 41 aa bb crc'")
    same(Client().ask(1, "41010203"), "41aabb")
    same(Client().ask(2, "0300640001"), "8302")


@test
def units_are_routed_and_renumbered_by_the_map():
    gateway("map = 255 line1:2, 0 line1:1, 20-21 line2:7")
    client = Client()
    for unit, value in (1, 1003), (255, 2003), (0, 1003), (20, 7003), (21, 8003):
        same(client.ask(unit, "0300030001"), registers(value))


@test
def unit_0_broadcasts_only_if_it_is_mapped_so():
    daemon = gateway()
    same(Client().ask(0, "0600500007"), "860a")
    same(sh("vline get 1 holding:80"), "1080")
    daemon.stop()
    gateway("map = 0 line1:0")
    same(Client().ask(0, "1000500001020007"), "1000500001")
    same(sh("vline get 1 holding:80; vline get 2 holding:80"), "7\n7")
    same(Client().ask(0, "0300000001"), "8301")


@test
def a_silent_unit_gives_exception_0b_and_a_write_is_sent_once():
    gateway()
    same(Client().ask(99, "06000100aa"), "860b")
    same(sh("vline frames 0").lower().count("63 06 00 01 00 aa"), 1)


@test
def split_and_joined_segments_make_the_same_requests():
    gateway()
    client = Client()
    stream = b"".join(frame(1, f"03{n:04x}0001", n) for n in range(6))
    for size in 1, 5, 13, len(stream):
        for start in range(0, len(stream), size):
            client.sendall(stream[start:start + size])
            time.sleep(0.002)
        same([client.reply() for _ in range(6)], [(n, 1, registers(1000 + n)) for n in range(6)])


@test
def a_stream_that_is_not_modbus_is_closed_and_reaches_no_slave():
    daemon = gateway()
    before = requests(1)
    for junk in b"GET / HTTP/1.1\r\n", b"\0\1\0\0\0\0", b"\0\1\0\0\1\0":
        client = Client()
        client.sendall(junk + frame(1, "0600000001"))
        assert client.is_closed()
    same(requests(1), before)
    daemon.says("not Modbus TCP")


@test
def a_client_with_many_requests_does_not_hold_up_another():
    gateway()
    greedy, modest = Client(), Client()
    greedy.burst(1, "030000007d", 30)
    greedy.reply()
    modest.ask(1, "0300000001")
    waited_for = len(greedy.recv(30 * 259, socket.MSG_PEEK)) // 259
    assert waited_for <= 4, waited_for
    same([greedy.reply()[0] for _ in range(29)], list(range(1, 30)))


@test
def a_dead_unit_does_not_hold_up_a_live_one():
    gateway()
    stuck = [Client() for _ in range(20)]
    for client in stuck:
        client.burst(98, "0300000001", 4)
    same(Client().ask(1, "0300000001"), registers(1000))
    assert len(select.select(stuck, [], [], 0)[0]) <= 3


@test
def a_full_queue_or_a_long_wait_gives_exception_6():
    gateway("queue = 4\nqueue-timeout = 150ms")
    client = Client()
    client.burst(97, "0300000001", 6)
    replies = [client.reply()[::2] for _ in range(6)]
    same(replies[:2], [(4, "8306"), (5, "8306")])
    same((dict(replies)[0], dict(replies)[3]), ("830b", "8306"))


@test
def the_writes_of_a_client_that_has_left_are_not_sent_later():
    gateway()
    client = Client()
    client.burst(96, "0300000001", 20)
    client.sendall(frame(1, "0600510009"))
    client.close()
    time.sleep(6)
    same(sh("vline get 1 holding:81"), "1081")


@test
def a_client_that_has_closed_its_side_still_gets_its_reply():
    gateway()
    client = Client()
    client.sendall(frame(1, "0300000001"))
    client.shutdown(socket.SHUT_WR)
    same(client.reply()[2], registers(1000))
    assert client.is_closed()


@test
def a_scanned_range_is_answered_from_the_image_until_it_is_too_old():
    rescan()
    gateway("max-age = 20s")
    client, before = Client(), requests(5)
    same(client.ask(5, "0300020002"), registers(5002, 5003))
    same(client.ask(5, "0100030009"), "01029200")
    same(requests(5), before)
    same(client.ask(5, "0300090002"), registers(5009, 5010))
    same(requests(5), before + 1)
    time.sleep(20)
    client.ask(5, "0300020002")
    same(requests(5), before + 2)


@test
def a_read_never_gets_data_from_before_a_write():
    rescan()
    daemon = gateway("max-age = 1h")
    client = Client()
    client.sendall(frame(5, "0600040111", 1) + frame(5, "0300040001", 2))
    same([client.reply()[2], client.reply()[2]], ["0600040111", registers(0x111)])
    rescan()
    daemon.says("the bus is there")
    sh("rtuctl write line1 5 holding:4 77")
    same(client.ask(5, "0300040001"), registers(77))


@test
def read_only_mode_lets_no_write_reach_the_line():
    gateway("read-only = yes")
    client, before = Client(), requests(1)
    for pdu in ("050000ff00", "0600000001", "0f000000010101", "1000000001020001", "0800010000",
                "16000000000001", "170000000100000001020001", "41"):
        same(client.ask(1, pdu), f"{int(pdu[:2], 16) | 0x80:02x}01")
    same(requests(1), before)
    same(client.ask(1, "0300000001"), registers(1000))


@test
def only_allowed_addresses_are_served_over_ipv4_and_ipv6():
    daemon = gateway("allow = 127.0.0.0/31, ::1", "127.0.0.1:1502, [::1]:1502")
    same(Client("::1").ask(1, "0300000001"), registers(1000))
    same(Client().ask(1, "0300000001"), registers(1000))
    assert Client(source="127.0.0.2").is_closed()
    daemon.says("'allow' does not list it")


@test
def surplus_and_idle_clients_are_closed():
    gateway("max-clients = 2\nidle-timeout = 3s")
    busy, idle = Client(), Client()
    assert Client().is_closed()
    idle.sendall(b"\0")
    for _ in range(5):
        busy.ask(1, "0300000001")
        time.sleep(1)
    assert idle.is_closed()
    same(Client().ask(1, "0300000001"), registers(1000))


@test
def memory_stays_within_8_mib_for_256_clients_and_one_that_never_reads():
    rescan()
    daemon = gateway("max-age = 1h")
    clients = [Client() for _ in range(256)]
    deaf = clients.pop()
    deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    deaf.settimeout(2)
    try:
        while True:
            deaf.sendall(frame(5, "030000000a") * 1000)
    except TimeoutError:
        pass
    for client in clients:
        client.burst(1, "0300000001", 2)
    for client in clients:
        same([client.reply()[2], client.reply()[2]], [registers(1000)] * 2)
    assert daemon.memory_kib() < 8192, daemon.memory_kib()


@test
def rtu_frames_pass_over_tcp():
    gateway("protocol = rtu")
    sh("vline slave 3 && vline put 3 holding:1 0x17C 0x17D 0x17C")
    client = Client()
    client.sendall(bytes.fromhex("03 03 00 01 00 03 55 E9 03 06 00 2E"))
    same(client.take(11).hex(" "), "03 03 06 01 7c 01 7d 01 7c f9 9b")
    client.sendall(bytes.fromhex("07 D0 EB 8D"))
    same(client.take(8).hex(" "), "03 06 00 2e 07 d0 eb 8d")
    client.sendall(bytes.fromhex("03 06 00 2E 07 D1 EB 8D"))
    assert client.is_closed()
    same(sh("vline get 3 holding:46"), "2000")


@test
def a_bus_that_is_away_gives_exception_0a_until_it_is_back():
    gateway()
    client = Client()
    client.burst(95, "0300000001", 8)
    sh("rtuctl bus del line1")
    assert {client.reply()[2] for _ in range(8)} <= {"830a", "830b"}
    same(client.ask(1, "0300000001"), "830a")
    apply(PLANT)
    until(lambda: client.ask(1, "0300000001"), registers(1000))
    sh("vline port 0 unplugged")
    until(lambda: client.ask(1, "0300000001"), "830a")
    sh("vline port 0 unplugged=0")
    apply(PLANT)
    same(client.ask(1, "0300000001"), registers(1000))


@test
def a_reload_takes_a_good_file_and_survives_a_bad_one():
    daemon = gateway()
    client = Client()
    daemon.reload("[tcp]\nbus = line1\nmap = 300 line1\n")
    daemon.says("not reloaded")
    same(client.ask(1, "0300000001"), registers(1000))
    daemon.reload("[tcp]\nbus = line2\nlisten = 127.0.0.1:502\n")
    daemon.says("listening", 2)
    has(daemon.log(), "grant CAP_NET_BIND_SERVICE")
    same(Client().ask(1, "0300000001"), registers(1000))
    daemon.reload("[tcp]\nmap = 1 line2:7\n")
    daemon.says("listening", 3)
    same(Client().ask(1, "0300000001"), registers(7000))
    same(Client().ask(2, "0300000001"), "830a")


@test
def no_request_of_all_these_was_early():
    same(sh("vline total early"), "0")
    assert int(sh("vline total frames")) > 500


sh("vline slave 1 && vline slave 2 hole_start=100 hole_count=1 && vline slave 5")
sh("vline -w 1 slave 7-8")
apply(PLANT)
main(lambda: time.sleep(0.5))
