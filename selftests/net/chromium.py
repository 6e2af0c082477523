# SPDX-License-Identifier: GPL-2.0
"""Headless Chromium, driven through its DevTools protocol on a pair of pipes."""

import base64
import json
import os
import subprocess
from pathlib import Path
from typing import Any

KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27}
FLAGS = [
    "--headless", "--remote-debugging-pipe", "--user-data-dir=profile", "--no-first-run",
    "--disable-gpu", "--disable-dev-shm-usage", "--hide-scrollbars", "--lang=en-US",
    # It sees only our page, and its sandbox does not start for root or in a container.
    "--no-sandbox", "--no-proxy-server", "--disable-background-networking",
    "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Chromium:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >chromium.log 2>&1', "-", *FLAGS],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={**os.environ, "HOME": os.getcwd()})
        self.number = 0
        self.input = b""
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.input:
            part = os.read(self.process.stdout.fileno(), 1 << 20)
            assert part, Path("chromium.log").read_text()
            self.input += part
        message, _, self.input = self.input.partition(b"\0")
        return json.loads(message)

    def call(self, method: str, **params: object) -> Any:
        assert self.process.stdin
        self.number += 1
        request = {"id": self.number, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self.receive()).get("id") != self.number:
            self.events.append(message)
        assert "result" in message, message
        return message["result"]

    def reported(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event["method"] == method]

    def evaluate(self, expression: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                          awaitPromise=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def text(self, selector: str) -> Any:
        """What the user sees there, or None."""
        return self.evaluate(f"(e => e?.checkVisibility() ? e.innerText : null)"
                             f"(document.querySelector({json.dumps(selector)}))")

    def press(self, key: str) -> None:
        for kind, text in ("keyDown", "\r" * (key == "Enter")), ("keyUp", ""):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, text=text,
                      windowsVirtualKeyCode=KEY_CODES[key])

    def type(self, text: str) -> None:
        self.call("Input.insertText", text=text)

    def resize(self, width: int, height: int, phone: bool = False) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, mobile=phone,
                  deviceScaleFactor=2 if phone else 1)

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def close(self) -> None:
        """It ends when its pipe does."""
        self.process.communicate()
