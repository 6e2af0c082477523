# SPDX-License-Identifier: GPL-2.0
"""A DP master that knows the station only from its GSD file, as a PLC does."""

import os
import re
import select
import termios
import time
import tty

from plant import WAIT_S, Controller

RD_INP, RD_OUTP, CONTROL, GET_CFG, DIAG, SET_PRM, CHK_CFG = range(56, 63)
MASTER, STATION = 2, 19
SHORT_ACK = b"\xe5"

Values = dict[str, int | str]
Module = tuple[str, Values]


def numbers(text: str) -> bytes:
    return bytes(int(number, 0) for number in text.split(","))


class Gsd:
    def __init__(self, text: str) -> None:
        self.text = text.replace("\r", "").replace("\\\n", "")
        self.ident = int(self.find(r"^Ident_Number=(\w+)")[1], 0)

    def find(self, pattern: str) -> re.Match[str]:
        match = re.search(pattern, self.text, re.M | re.S)
        assert match, f"the GSD lacks {pattern}"
        return match

    def block(self, text: str, values: Values) -> bytes:
        """A parameter is named by the start of its name, and a choice by its text."""
        constant = re.search(r"Const\(0\)=(.*)", text)
        block, left = bytearray(numbers(constant[1]) if constant else b""), dict(values)
        for offset, number in re.findall(r"Data_Ref\((\d+)\)=(\d+)", text):
            name, kind = self.find(rf'^ExtUserPrmData={number} "(.*?)"\n(\S+)').groups()
            for key in [key for key in left if name.startswith(key)]:
                value, at = left.pop(key), int(offset)
                if isinstance(value, str):
                    value = int(self.find(rf'^PrmText={number}\n.*?\((\d+)\)="{value}"')[1])
                if kind.startswith("Bit"):
                    block[at] |= value << int(kind[4])
                else:
                    size = int(kind.removeprefix("Unsigned")) // 8
                    block[at:at + size] = value.to_bytes(size, "big")
        assert not left, f"no such parameters: {left}"
        return bytes(block)

    def configure(self, modules: list[Module], station: Values) -> tuple[bytes, bytes]:
        head = self.text[:self.text.index("\nModule=")]
        parameters, identifiers = self.block(head, station), b""
        presets = re.findall(r'^Module="(.*)".*\n.*\nPreset=1', self.text, re.M)
        fixed: list[Module] = [(name, {}) for name in presets]
        for name, values in fixed + modules:
            module = self.find(rf'^Module="{name}" (\S+)\n(.*?)EndModule')
            parameters += self.block(module[2], values)
            identifiers += numbers(module[1])
        return parameters, identifiers

    def fault(self, diagnosis: bytes) -> str:
        """The device's block, in the GSD's words."""
        texts = [re.search(rf'Value\({value}\)="(.*)"',
                           self.find(rf"Unit_Diag_Area={area}\n(.*?)Unit_Diag_Area_End")[1])
                 for area, value in zip(("0-7", "8-15"), diagnosis[7:])]
        return ", ".join(text[1] for text in texts if text)


class Master(Controller):
    def __init__(self, fd: int, gsd: Gsd) -> None:
        self.fd, self.gsd = fd, gsd
        self.outputs = self.inputs = b""
        self.news = False
        self.fcb = 0x20

    @staticmethod
    def open(path: str) -> int:
        fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(fd)
        mode = termios.tcgetattr(fd)
        mode[2] = termios.CS8 | termios.PARENB | termios.CREAD | termios.CLOCAL
        mode[4:6] = [termios.B19200] * 2
        termios.tcsetattr(fd, termios.TCSAFLUSH, mode)
        return fd

    def send(self, station: int, function: int, sap: int | None, data: bytes) -> None:
        body = bytes([station, MASTER, function] if sap is None else
                     [station | 0x80, MASTER | 0x80, function, sap, 62]) + data
        head = bytes([0x68, len(body), len(body), 0x68]) if len(body) > 3 else b"\x10"
        time.sleep(0.002)
        termios.tcflush(self.fd, termios.TCIFLUSH)
        os.write(self.fd, head + body + bytes([sum(body) & 0xff, 0x16]))

    def read(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            assert select.select([self.fd], [], [], 1)[0], "the station did not answer"
            data += os.read(self.fd, count - len(data))
        return data

    def ask(self, sap: int | None, data: bytes = b"") -> bytes | None:
        """The reply's data; None if the service is not active."""
        self.send(STATION, 0x4d | self.fcb, sap, data)
        self.fcb = (self.fcb ^ 0x20) | 0x10
        start = self.read(1)
        if start == SHORT_ACK:
            return b""
        reply = self.read(self.read(3)[0] + 2 if start == b"\x68" else 5)
        assert reply[-2:] == bytes([sum(reply[:-2]) & 0xff, 0x16]), reply.hex()
        self.news = reply[2] == 0x0a
        return None if reply[2] == 3 else reply[3 if sap is None else 5:-2]

    def control(self, command: int) -> None:
        self.send(127, 0x46, CONTROL, bytes([command, 0]))
        time.sleep(0.05)

    def diagnosis(self) -> bytes:
        return self.ask(DIAG) or b""

    def offer(self, modules: list[Module], station: Values | None = None,
              watchdog_ms: int = 2000) -> None:
        parameters, identifiers = self.gsd.configure(modules, station or {})
        self.fcb = 0x20
        head = bytes([0xb8 if watchdog_ms else 0xb0, watchdog_ms // 100, 10, 0])
        self.ask(SET_PRM, head + self.gsd.ident.to_bytes(2, "big") + b"\x01" + parameters)
        self.ask(CHK_CFG, identifiers)

    def verdict(self) -> bytes:
        """The first diagnosis that says ready, or asks for new parameters."""
        end = time.monotonic() + WAIT_S
        while (diagnosis := self.diagnosis())[0] & 0x02 and not diagnosis[1] & 0x01:
            assert time.monotonic() < end, f"never ready: {diagnosis.hex()}"
        return diagnosis

    def start(self, modules: list[Module], station: Values | None = None,
              watchdog_ms: int = 2000) -> None:
        self.offer(modules, station, watchdog_ms)
        diagnosis = self.verdict()
        assert not diagnosis[0] & 0x02, f"{diagnosis.hex()}: {self.gsd.fault(diagnosis)}"

    def cycle(self) -> None:
        inputs = self.ask(None, self.outputs)
        assert inputs is not None, f"data exchange has ended: {self.diagnosis().hex()}"
        self.inputs = inputs
