#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=900
"""make demo, without a terminal and on one."""

import os
import pty
import re
import subprocess
import urllib.request

DEMO = f"{os.environ['RTU_TOP']}/selftests/demo/run"
results = []


def check(name, good, shown):
    results.append(good)
    print(f"{'ok' if good else 'not ok'} {len(results)} {name}")
    if not good:
        print(re.sub(r"(?m)^", "# ", shown))


def read_until(terminal, end):
    text = ""
    try:
        while end not in text:
            text += os.read(terminal, 4096).decode(errors="replace")
    except OSError:
        raise SystemExit(f"{text}\nBail out! the demo ended before '{end}'")
    return text


def without_terminal():
    demo = subprocess.run([DEMO], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
    out = demo.stdout
    check("without a terminal it ends by itself", demo.returncode == 0, out)
    check("values change", len(set(re.findall(r"meter.voltage\n([\d.]+) V", out))) > 1, out)
    check("a write is read back", re.search(r"read line1 10 holding:135\n.*926", out), out)
    check("a slave stops and returns",
          re.search(r"(?s)peer stop 3.*offline.*peer start 3(?!.*offline).*online", out), out)
    check("no request is early", re.search(r"[1-9]\d+ requests, 0 early", out), out)


def on_terminal():
    terminal, other = pty.openpty()
    with subprocess.Popen([DEMO], stdin=other, stdout=other, stderr=other) as demo:
        os.close(other)
        try:
            text = read_until(terminal, "demo# ")
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            url = re.search(r"http://127\.0\.0\.1:\d+/", text)[0]
            page = direct.open(url + "metrics", timeout=120).read().decode()
            check("the panel is on the host's loopback", "voltage" in page, page)
            os.write(terminal, b"rtuctl set drive.setpoint 42.5\n")
            read_until(terminal, "demo# ")
            poll = re.search(r"mbpoll .*127\.0\.0\.1", text)[0].split()
            out = subprocess.run([*poll, "-o", "10"], capture_output=True, text=True).stdout
            check("the TCP port shows what was set in the guest's shell", "\t425" in out, out)
            os.write(terminal, b"exit\n")
            check("leaving the shell ends it", demo.wait(120) == 0, text)
        finally:
            demo.terminate()


without_terminal()
on_terminal()
print(f"1..{len(results)}")
raise SystemExit(not all(results))
