# SPDX-License-Identifier: GPL-2.0
"""What the tests of the network programs share: TAP output, commands and waiting."""

import os
import signal
import socket
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import Callable, TypeVar

T = TypeVar("T")
WAIT_S = 90
NOBODY = 65534

tests: list[Callable[[], None]] = []
daemons: list["Daemon"] = []


def test(function: Callable[[], None]) -> Callable[[], None]:
    tests.append(function)
    return function


def main(before_each: Callable[[], None] = lambda: None) -> None:
    """Runs the tests whose names contain the first argument, or all."""
    chosen = [t for t in tests if "".join(sys.argv[1:2]) in t.__name__]
    failed = False
    print(f"TAP version 13\n1..{len(chosen)}", flush=True)
    for number, function in enumerate(chosen, 1):
        name = function.__name__.replace("_", " ")
        kept = len(daemons)
        before_each()  # if this fails, so would every test that is left
        try:
            function()
            for daemon in daemons[kept:]:
                daemon.stop()
            print(f"ok {number} {name}", flush=True)
        except Exception:
            failed = True
            report = traceback.format_exc() + "".join(d.log()[-2000:] for d in daemons)
            print(f"not ok {number} {name}", *report.splitlines(), sep="\n# ", flush=True)
        while len(daemons) > kept:
            daemons.pop().kill()
    sys.exit(failed)


def same(got: object, wanted: object) -> None:
    assert got == wanted, f"got {got!r}, wanted {wanted!r}"


def has(text: str, part: str) -> None:
    assert part in text, f"{part!r} is not in {text!r}"


def until(probe: Callable[[], T], wanted: object = True) -> T:
    """Waits until the probe returns what is wanted; True stands for anything true."""
    deadline = time.monotonic() + WAIT_S
    while not ((got := probe()) if wanted is True else (got := probe()) == wanted):
        assert time.monotonic() < deadline, f"still {got!r}, wanted {wanted!r}"
        time.sleep(0.1)
    return got


def sh(command: str, status: int = 0) -> str:
    done = subprocess.run(command, shell=True, stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    assert done.returncode == status, f"status {done.returncode} from {command}: {done.stdout}"
    return done.stdout.strip()


def write(path: str, text: str) -> None:
    Path(path).write_text(text, encoding="utf-8")


def listens(port: int) -> bool:
    tables = Path("/proc/net/tcp").read_text() + Path("/proc/net/tcp6").read_text()
    return any(row[1].endswith(f":{port:04X}") and row[3] == "0A"
               for row in map(str.split, tables.splitlines()))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def apply(plant: str) -> None:
    """Sets the buses up, and opens them to everybody as udev would to the group rtu."""
    write("plant.ini", plant)
    os.chmod(".", 0o755)
    sh("rtuctl apply plant.ini && chmod 666 /dev/rtu[0-9]*")


class Daemon:
    """A program that runs until the end of the test that started it."""

    def __init__(self, *command: str) -> None:
        self.output = Path(f"daemon{len(daemons)}.log")
        with self.output.open("wb") as output:
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output,
                                            stderr=output)
        self.ended = False
        daemons.append(self)

    def log(self) -> str:
        return self.output.read_text(errors="replace")

    def says(self, text: str, times: int = 1) -> None:
        until(lambda: self.log().count(text) >= times or self.process.poll() is not None)
        assert self.log().count(text) >= times, f"it ended without saying {text!r}"

    def memory_kib(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0])

    def stop(self) -> None:
        """It must have lived until now, and end cleanly."""
        if not self.ended:
            same(self.process.poll(), None)
            self.process.terminate()
            self.ended = True
            same(self.process.wait(WAIT_S), 0)

    def kill(self) -> None:
        self.ended = True
        self.process.kill()
        self.process.wait()


class Bridge(Daemon):
    """One of our programs, without privileges."""

    def __init__(self, program: str, config: str) -> None:
        self.config = f"{program}.ini"
        write(self.config, config)
        super().__init__("setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups",
                         # The checkout may lie in a home folder that is closed to others.
                         "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search",
                         program, "-c", self.config)

    def reload(self, config: str) -> None:
        write(self.config, config)
        self.process.send_signal(signal.SIGHUP)
