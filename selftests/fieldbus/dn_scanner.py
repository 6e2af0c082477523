# SPDX-License-Identifier: GPL-2.0
"""A DeviceNet scanner, node 2, for the slave with MAC ID 9. It records all that it sees."""

import select
import socket
import struct

from plant import Controller

CHANGE, POLL_RESPONSE = 0x349, 0x3c9
ACK, RESPONSE, REQUEST, OUTPUTS, UNCONNECTED, CHECK = range(0x44a, 0x450)
EXPLICIT, POLL, COS, CYCLIC = 0x01, 0x02, 0x10, 0x20
FRAME = struct.Struct("=IB3x8s")
LINKTYPE_CAN_SOCKETCAN = 227


def fragments(data: bytes, size: int) -> list[bytes]:
    parts = [data[at:at + size] for at in range(0, len(data), size)]
    return [bytes([(0x80 if n == len(parts) - 1 else 0x40 if n else 0) | n]) + part
            for n, part in enumerate(parts)]


class Scanner(Controller):
    def __init__(self, interface: str) -> None:
        self.socket = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.socket.bind((interface,))
        self.record: list[tuple[int, bytes]] = []
        self.outputs = self.inputs = b""
        self.input_size = 0

    def send(self, identifier: int, data: bytes = b"") -> None:
        self.socket.send(FRAME.pack(identifier, len(data), data))
        self.record.append((identifier, data))

    def hear(self, wanted: int, seconds: float = 3) -> bytes | None:
        while select.select([self.socket], [], [], seconds)[0]:
            identifier, length, data = FRAME.unpack(self.socket.recv(FRAME.size))
            self.record.append((identifier, data[:length]))
            if identifier == wanted:
                return bytes(data[:length])
        return None

    def expect(self, wanted: int) -> bytes:
        data = self.hear(wanted)
        assert data is not None, f"no frame {wanted:03X} came"
        return data

    def ask(self, body: str, port: int = REQUEST) -> str:
        """An explicit request and its response, in hex from the service code on."""
        request = bytes.fromhex(body)
        if len(request) < 8:
            self.send(port, b"\x02" + request)
        for part in fragments(request, 6) if len(request) >= 8 else []:
            self.send(port, b"\x82" + part)
            assert self.expect(RESPONSE) == bytes([0x82, 0xc0 | part[0], 0])
        response = b""
        while (frame := self.expect(RESPONSE))[0] & 0x80:
            response += frame[2:]
            self.send(port, bytes([0x82, 0xc0 | frame[1], 0]))
            if frame[1] & 0x80:
                return response.hex(" ")
        return frame[1:].hex(" ")

    def get(self, path: str) -> int:
        response = bytes.fromhex(self.ask(f"0e {path}"))
        assert response[0] == 0x8e, response.hex()
        return int.from_bytes(response[1:], "little")

    def connect(self, choice: int = POLL, rate_ms: int = 500) -> None:
        assert self.ask(f"4b 03 01 {EXPLICIT | choice:02x} 02", UNCONNECTED) == "cb 00"
        for instance in (2,) if choice == POLL else (2, 4):
            rate = 0 if instance == 2 and choice != POLL else rate_ms
            self.input_size = self.get(f"05 0{instance} 07")
            assert self.ask(f"10 05 0{instance} 09 {rate.to_bytes(2, 'little').hex()}") < "94"

    def send_outputs(self) -> None:
        for part in fragments(self.outputs, 7) if len(self.outputs) > 8 else [self.outputs]:
            self.send(OUTPUTS, part)

    def take_inputs(self, identifier: int) -> None:
        if self.input_size <= 8:
            self.inputs = self.expect(identifier)
            return
        parts = [self.expect(identifier) for _ in range(0, self.input_size, 7)]
        self.inputs = b"".join(part[1:] for part in parts)
        assert fragments(self.inputs, 7) == parts and len(self.inputs) == self.input_size

    def cycle(self) -> None:
        self.send_outputs()
        self.take_inputs(POLL_RESPONSE)

    def capture(self) -> bytes:
        """The record as a pcap file."""
        head = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 16, LINKTYPE_CAN_SOCKETCAN)
        return head + b"".join(
            struct.pack("<IIII", 0, number, 16, 16) +
            struct.pack(">IB3x8s", identifier, len(data), data)
            for number, (identifier, data) in enumerate(self.record))
