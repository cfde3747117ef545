"""Headless Chromium, driven through its DevTools pipe with real mouse, touch and key events."""

from __future__ import annotations

import base64
import json
import os
import select
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--remote-debugging-pipe",
)
_PATIENCE = 120  # seconds for any one answer
# Chromium wants the pipe at descriptors 3 and 4, which `subprocess` cannot arrange.
_LAUNCH = (
    "import os, sys; os.dup2(0, 3); os.dup2(1, 4); os.dup2(2, 1); "
    "os.execv(sys.argv[1], sys.argv[1:])"
)
_SETTLED = """new Promise((done) => {
  const ready = (viewer) => {
    const { top, bottom } = viewer.getBoundingClientRect();
    return bottom < 0 || top > innerHeight || viewer.getAttribute("aria-busy") === "false";
  };
  const look = () => [...document.querySelectorAll(".viewer")].every(ready)
    ? done() : requestAnimationFrame(look);
  requestAnimationFrame(() => requestAnimationFrame(look));
})"""


def find_chromium() -> str | None:
    """Its path, if it is on PATH."""
    return shutil.which("chromium") or shutil.which("chromium-browser")


class Browser:
    """One tab. `problems` gathers its errors, and its requests for anything but the page."""

    def __init__(self, chromium: str, webgl: bool = True) -> None:
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        flags = [*_FLAGS, f"--user-data-dir={self._profile.name}"]
        # With no graphics card, WebGL is drawn in software, which Chromium must be told to allow.
        flags += ["--enable-unsafe-swiftshader" if webgl else "--disable-3d-apis"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []  # as root it will not start else
        command, pipe = [sys.executable, "-c", _LAUNCH, chromium, *flags], subprocess.PIPE
        self._process = subprocess.Popen(
            [*command, "about:blank"], bufsize=0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
        self._unread, self._calls, self._is_loaded = bytearray(), 0, False
        self._session: dict[str, str] = {}
        self.problems: list[str] = []
        tab = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        """End the browser and delete its profile."""
        self._process.terminate()
        self._process.communicate()
        self._profile.cleanup()

    def call(self, method: str, **params: Any) -> Any:
        """The result of a DevTools command."""
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": params, **self._session}
        assert self._process.stdin
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._calls:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def _receive(self) -> Any:
        pipe = self._process.stdout
        assert pipe
        while b"\0" not in self._unread:
            if not select.select([pipe], [], [], _PATIENCE)[0] or not (more := pipe.read(1 << 20)):
                raise RuntimeError("Chromium does not answer")
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        event, params = message.get("method"), message.get("params")
        self._is_loaded |= event == "Page.loadEventFired"
        if (
            event == "Runtime.exceptionThrown"
            or (event == "Log.entryAdded" and params["entry"]["level"] == "error")
            or (event == "Network.requestWillBeSent" and params["type"] != "Document")
        ):
            self.problems.append(json.dumps(params))
        return message

    def open(self, page: Path, width: int = 1280, height: int = 900, ratio: int = 1) -> None:
        """Load a file in a window of this size, and wait until its viewers are drawn."""
        size = {"width": width, "height": height, "deviceScaleFactor": ratio}
        self.call("Emulation.setDeviceMetricsOverride", mobile=False, **size)
        self._is_loaded = False
        self.call("Page.navigate", url=page.absolute().as_uri())
        while not self._is_loaded:
            self._receive()
        self.settle()

    def value(self, expression: str) -> Any:
        """That of some JavaScript, awaited."""
        answer = self.call(
            "Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True
        )
        if "exceptionDetails" in answer:
            raise RuntimeError(answer["exceptionDetails"])
        return answer["result"].get("value")

    def settle(self) -> None:
        """Wait until each viewer on the screen has drawn what it was asked to."""
        self.value(_SETTLED)

    def texts(self, query: str) -> list[str]:
        """Of the elements that match."""
        found = f"[...document.querySelectorAll({json.dumps(query)})]"
        return list(self.value(f"{found}.map((element) => element.textContent)"))

    def place(self, query: str, across: float = 0.5, down: float = 0.5) -> dict[str, float]:
        """A point in the first element that matches, which is scrolled into view."""
        return dict(
            self.value(
                f"""(() => {{
                  const found = document.querySelector({json.dumps(query)});
                  found.scrollIntoView({{ block: "nearest" }});
                  const {{ x, y, width, height }} = found.getBoundingClientRect();
                  return {{ x: x + {across} * width, y: y + {down} * height }};
                }})()"""
            )
        )

    def mouse(self, kind: str, at: dict[str, float], **more: Any) -> None:
        """Send the event Pressed, Released, Moved or Wheel."""
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **at, **more)

    def click(self, query: str, across: float = 0.5, settle: bool = True) -> None:
        """With the mouse, so a control that is covered or hidden is not reached."""
        at = self.place(query, across)
        for kind in ("Pressed", "Released"):
            self.mouse(kind, at, button="left", clickCount=1)
        if settle:
            self.settle()

    def press(self, key: str, code: int = 0) -> None:
        """A key, where the focus is. The browser's own controls need its virtual key code."""
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code)
        self.settle()

    def choose(self, query: str, value: str) -> None:
        """Pick an option of a list, whose pop-up a headless browser does not show."""
        self.value(
            f"Object.assign(document.querySelector({json.dumps(query)}), "
            f"{{ value: {json.dumps(value)} }}).dispatchEvent(new Event('change'))"
        )
        self.settle()

    def screenshot(self, **options: Any) -> bytes:
        """A PNG of the window."""
        return base64.b64decode(self.call("Page.captureScreenshot", **options)["data"])
