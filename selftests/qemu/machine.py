# SPDX-License-Identifier: GPL-2.0
"""An emulated PC that boots a kernel of the cache, and the saved state that skips its boot."""

import fcntl
import hashlib
import lzma
import os
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
QEMU = "qemu-system-x86_64"
BOOT_LIMIT_S = 600

# The host may hold a guest's CPU back for long, which is not the guest's fault.
COMMAND_LINE = (
    "console=ttyS0 loglevel=5 panic=-1 oops=panic reboot=t nokaslr mitigations=off "
    "no_timer_check tsc=reliable nowatchdog rcupdate.rcu_cpu_stall_timeout=300 "
    "cryptomgr.notests init_on_alloc=0 audit=0"
)


def program(name: str) -> str:
    path = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin:/sbin")
    if not path:
        sys.exit(f"{name} is missing; run 'make deps'")
    return path


def cpio(files: dict[str, bytes]) -> bytes:
    """An archive in the kernel's "newc" format. A name that ends in / is a folder."""
    out = bytearray()
    for name, data in [*files.items(), ("TRAILER!!!", b"")]:
        mode = 0o040755 if name.endswith("/") else 0o100755
        path = name.rstrip("/").encode() + b"\0"
        fields = (0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(path), 0)
        for part in (b"070701" + b"".join(b"%08x" % f for f in fields) + path, data):
            out += part
            out += bytes(-len(out) % 4)
    return bytes(out)


def option(value: Path) -> str:
    """A path, as part of a QEMU option."""
    return str(value).replace(",", ",,")


@dataclass
class Machine:
    kernel: Path
    smp: bool
    network: bool
    shares: list[Path]
    job: Path

    @property
    def console(self) -> Path:
        return self.job / "console.out"

    @property
    def debug(self) -> bool:
        return self.kernel.name.startswith("debug")

    def initramfs(self) -> bytes:
        files = {
            "init": (HERE / "init").read_bytes(),
            "busybox": Path(program("busybox")).read_bytes(),
            "modules/": b"",
        }
        release = (self.kernel / "release").read_text().strip()
        needed = subprocess.run(
            [program("modprobe"), "-d", self.kernel, "-S", release, "-C", os.devnull,
             "--show-depends", "-aq", "virtio_pci", "virtio_console", "9pnet_virtio", "9p",
             "crc16", *["virtio_net"] * self.network],
            stdout=subprocess.PIPE, text=True, check=False).stdout
        paths = [line[7:].strip() for line in needed.splitlines() if line.startswith("insmod ")]
        for number, path in enumerate(dict.fromkeys(paths)):
            data = Path(path).read_bytes()
            files[f"modules/{number:02}.ko"] = lzma.decompress(data) if ".ko.xz" in path else data
        return cpio(files)

    def command(self, forwards: list[str], words: str = "") -> list[str]:
        """Prepares the job's folder. The caller adds the character device "out"."""
        (self.job / "initramfs").write_bytes(self.initramfs())
        self.console.write_bytes(b"")
        if not (self.job / "console.in").exists():
            os.mkfifo(self.job / "console.in")
        image = self.kernel / ("vmlinuz" if self.debug else "vmlinux")
        # With its checks, the debug kernel takes minutes over ACPI's routing of interrupts.
        words += " pci=noacpi" * self.debug
        args = [program(QEMU), "-nodefaults", "-no-user-config", "-display", "none", "-no-reboot",
                "-m", "1024", "-global", "migration.store-global-state=off",
                "-kernel", str(image), "-initrd", str(self.job / "initramfs"),
                "-append", f"{COMMAND_LINE} {words}",
                "-chardev", f"pipe,id=console,path={option(self.job)}/console",
                "-serial", "chardev:console", "-device", "virtio-rng-pci",
                "-device", "virtio-serial-pci,max_ports=2", "-device", "virtconsole,chardev=out"]
        if self.smp:
            args += ["-accel", "tcg", "-smp", "2"]
        else:
            args += ["-accel", "tcg", "-rtc", "clock=vm",
                     "-icount", f"shift={0 if self.debug else 2},sleep=off"]
        folders = {"host": "/,readonly=on", "job": option(self.job)}
        folders.update({f"share{n}": option(path) for n, path in enumerate(self.shares)})
        for tag, folder in folders.items():
            args += ["-virtfs",
                     f"local,path={folder},mount_tag={tag},security_model=none,multidevs=remap"]
        if self.network:
            rules = "".join(",hostfwd=tcp:127.0.0.1:{}-:{}".format(*f.split(":")) for f in forwards)
            args += ["-netdev", f"user,id=net,restrict=on{rules}",
                     "-device", "virtio-net-pci,netdev=net,romfile="]
        return args

    def snapshot(self) -> Path:
        """The state of this machine when its init waits for a job. Made at first use."""
        recipe = [self.smp, self.network, len(self.shares), Path(__file__).read_bytes(),
                  (HERE / "init").read_bytes(), os.stat(program(QEMU)).st_mtime]
        path = self.kernel / f"snapshot-{hashlib.sha256(repr(recipe).encode()).hexdigest()[:12]}"
        with open(f"{path}.lock", "w", encoding="ascii") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                self.save(path.with_suffix(".new"))
                path.with_suffix(".new").rename(path)
        return path

    def save(self, path: Path) -> None:
        args = self.command([], "snapshot=1") + ["-chardev", "null,id=out", "-monitor", "stdio"]
        # A booting kernel patches its code, and a CPU in another thread can run the stale copy.
        args[args.index("-accel") + 1] += ",thread=single"
        deadline = time.monotonic() + BOOT_LIMIT_S
        with subprocess.Popen(args, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as qemu:
            try:
                while b"waiting for a job" not in self.console.read_bytes():
                    if qemu.poll() is not None or time.monotonic() > deadline:
                        sys.exit(f"{self.console.read_text(errors='replace')}\n"
                                 f"the kernel in {self.kernel} did not boot")
                    time.sleep(0.05)
                monitor, _ = qemu.communicate(
                    "stop\nmigrate_set_parameter max-bandwidth 100G\n"
                    f'migrate "exec:cat >{shlex.quote(str(path))}"\ninfo migrate\nquit\n',
                    timeout=BOOT_LIMIT_S)
                if "status: completed" not in monitor:
                    sys.exit(f"{monitor}\ncannot save the booted guest as {path}")
            finally:
                qemu.kill()
        path.with_suffix(".log").write_bytes(self.console.read_bytes())
