"""The virtual tablet in a tester's hands, and the compositor running on it."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from .machine import Machine
from .picture import Picture, Point

Found = TypeVar("Found")
PATIENCE = 90  # seconds; speed under emulation varies several-fold with the host's load
USERS = {"root": 0, "user": 4242}
TRANSFORMS = ("normal", "90", "180", "270")
READINGS = {"normal": (0, -9.81, 0), "90": (9.81, 0, 0), "180": (0, 9.81, 0), "270": (-9.81, 0, 0)}
BUILT_IN = {
    "touchscreen": "touchscreen",
    "pen": "pen",
    "keyboard": "keyboard",
    "switches": "switches lid tablet-mode",
}
EV_KEY = 1
UDEV_RULES = "/etc/udev/rules.d/90-test.rules"


def to_panel(transform: str, share: Point, size: tuple[int, int]) -> Point:
    """The panel's pixel under a point of the upright picture, given as shares of its sides."""
    x, y = share
    turned = {"normal": (x, y), "90": (y, 1 - x), "180": (1 - x, 1 - y), "270": (1 - y, x)}
    u, v = turned[transform]
    return u * size[0], v * size[1]


class Tablet:
    """It starts upright and in tablet mode, with the lid open and a polled accelerometer."""

    def __init__(self, machine: Machine, user: str, out: Path) -> None:
        self.machine, self.call, self.size = machine, machine.call, machine.model.size
        self.user, self.out = user, out
        self.home = f"/tmp/{out.name}"
        self.compositor: int | None = None
        self.plugged: set[str] = set()
        self.children: list[int] = []
        self.starts = 0
        self.runtime = self.home
        self.variables: dict[str, str] = {}
        uid = USERS[user]
        # The cache is shared so that Mesa compiles its shaders once for each user.
        self.call(
            "shell",
            f"install -d -m 700 -o {uid} -g {uid} {self.home} /tmp/cache-{user}\n"
            f"grep -q :{uid}: /etc/passwd || echo tester:x:{uid}:{uid}::/tmp:/bin/sh >>/etc/passwd",
        )
        for name, kind in BUILT_IN.items():
            # In tablet mode a built-in keyboard would be muted.
            self.plug(name, kind, usb=kind == "keyboard")
        self.switch("tablet-mode", True)
        self.hold("normal")
        self.call("use_accelerometer", "da280")

    def put_away(self) -> None:
        """Keep the logs, and leave the machine as it was found."""
        self.call("switch_vt", 1)
        for pid in self.children:
            self.call("send_signal", pid, "SIGKILL")
        self.compositor = None
        self.until("programs to end", lambda: all(map(self.has_ended, self.children)))
        for name in self.call("shell", f"ls {self.home}").split():
            if name.endswith(".log"):
                (self.out / name).write_text(self.read(name))
        for name in list(self.plugged):
            self.unplug(name)
        if self.call("read", UDEV_RULES):
            self.set_udev_rules("")

    def until(self, what: str, look: Callable[[], Found | None]) -> Found:
        deadline = time.monotonic() + PATIENCE
        while not (found := look()):
            if self.compositor and self.has_ended(self.compositor):
                raise AssertionError(f"upright ended while waiting for {what}:\n{self.log()}")
            if time.monotonic() > deadline:
                raise AssertionError(f"gave up waiting for {what}")
            time.sleep(0.1)
        return found

    def plug(self, name: str, kind: str, usb: bool = False) -> None:
        self.call("plug", name, kind, self.size, usb)
        self.plugged.add(name)

    def hot_plug(self, name: str, kind: str, usb: bool = False) -> None:
        self.plug(name, kind, usb)
        self.until_logged(f"input device event\\d+: {name}$")

    def unplug(self, name: str) -> None:
        self.call("unplug", name)
        self.plugged.remove(name)

    def set_udev_rules(self, rules: str) -> None:
        """They apply to devices that are plugged in afterwards."""
        self.call("shell", "mkdir -p /etc/udev/rules.d")
        self.call("write", UDEV_RULES, rules)
        self.call("shell", "udevadm control --reload")

    def hold(self, transform: str) -> None:
        self.call("hold", READINGS[transform])

    def while_asleep(self, transform: str, *calls: tuple[str, list[object]]) -> None:
        """During the next sleep it is turned, and the agent makes any further `calls`."""
        self.call("while_asleep", [("hold", [READINGS[transform]]), *calls])

    def switch(self, switch: str, on: bool, device: str = "switches") -> None:
        self.call("set_switch", device, switch, on)

    def press(self, *codes: int) -> None:
        events = [(EV_KEY, code, 1) for code in codes] + [(EV_KEY, code, 0) for code in codes[::-1]]
        self.call("emit", "keyboard", events)

    def set_panel_parameter(self, name: str, on: bool) -> None:
        """See modules/panel.c."""
        self.call("write", f"/sys/module/vkms/parameters/{name}", str(int(on)))

    def tap(self, point: Point, device: str = "touchscreen") -> None:
        self.call("swipe", device, [(point, point)], 0.03)

    def swipe(self, start: Point, end: Point, device: str = "touchscreen") -> bool:
        """Returns whether it was smooth, which on a busy host it may not be."""
        return bool(self.call("swipe", device, [(start, end)], 0.3) < 0.04)

    def at(self, transform: str, x: float, y: float) -> Point:
        return to_panel(transform, (x, y), self.size)

    def spawn(self, log: str, *argv: str, groups: tuple[str, ...] = ("video", "render")) -> int:
        env = {
            "HOME": self.home,
            "XDG_RUNTIME_DIR": self.runtime,
            "XDG_CACHE_HOME": f"/tmp/cache-{self.user}",
            "RUST_LOG": "error,upright=debug",
            **self.variables,
        }
        if argv[0] != "upright" or argv[1:2] == ("msg",):
            env["WAYLAND_DISPLAY"] = "wayland-1"
        pid: int = self.call("spawn", argv, USERS[self.user], groups, env, f"{self.home}/{log}")
        self.children.append(pid)
        return pid

    def has_ended(self, pid: int) -> bool:
        return self.call("exit_status", pid) is not None

    def wait(self, pid: int) -> int:
        self.until("a program to end", lambda: self.has_ended(pid))
        return int(self.call("exit_status", pid))

    def run(self, *argv: str) -> str:
        status = self.wait(self.spawn("command.log", *argv))
        assert status == 0, f"{argv} ended with {status}: {self.read('command.log')}"
        return self.read("command.log")

    def read(self, name: str) -> str:
        return str(self.call("read", f"{self.home}/{name}"))

    def configure(self, config: str) -> None:
        """Without a [session] of its own, nothing lies over the app and nothing locks."""
        if "[session]" not in config:
            config += "" if "[rotation]" in config else "\n[rotation]"
            config = config.replace("[rotation]", '[rotation]\nundo-button = "never"')
            config += '\n[session]\nui = "never"\nlocker = ""\n'
        self.call("write", f"{self.home}/compositor.toml", config)

    def start(self, config: str = "") -> None:
        """With the backend and the sensor left for upright to find."""
        self.configure(config)
        self.starts += 1
        argv = "upright", "--config", f"{self.home}/compositor.toml", "--socket", "wayland-1"
        self.compositor = self.spawn(f"upright-{self.starts}.log", *argv)
        self.until_logged("listening on")

    def stop(self, expected: str = "") -> None:
        """The log must have no fault but those that match `expected`."""
        pid, self.compositor = self.compositor, None
        assert pid is not None
        self.call("send_signal", pid, "SIGTERM")
        assert (status := self.wait(pid)) == 0, f"upright ended with {status}:\n{self.log()}"
        self.check_log(expected)

    def check_log(self, expected: str = "") -> None:
        faults = re.findall(
            r".*(?:ERROR upright|\[GL\]|panicked|cannot draw|never showed).*", self.log()
        )
        # A frame that is under way as the seat leaves is refused, by design.
        faults = [line for line in faults if "another session has the displays" not in line]
        faults = [line for line in faults if not (expected and re.search(expected, line))]
        assert not faults, "\n".join(faults)

    def log(self) -> str:
        return self.read(f"upright-{self.starts}.log")

    def until_logged(self, pattern: str) -> None:
        self.until(f"`{pattern}` in the log", lambda: re.search(pattern, self.log(), re.MULTILINE))

    def ask(self, command: str, argument: str = "") -> Any:
        request = {"command": command, "argument": argument}
        answer = self.call("ask", f"{self.runtime}/upright.wayland-1.sock", request)
        assert answer and "ok" in answer, f"`{command}` was answered with {answer}"
        return answer["ok"]

    def until_status(self, **wanted: object) -> None:
        try:
            self.until(f"the status {wanted}", lambda: wanted.items() <= self.ask("status").items())
        except AssertionError as error:
            raise AssertionError(f"{error}; it is {self.ask('status')}") from None

    def until_shown(
        self, name: str, is_right: Callable[[Picture], object], connector: str = "Virtual-1"
    ) -> Picture:
        """The last screenshot, right or wrong, is kept under `name`."""
        picture = self.machine.screenshot(connector)

        def look() -> object:
            nonlocal picture
            picture = self.machine.screenshot(connector)
            return is_right(picture)

        try:
            self.until(f"the picture {name}", look)
        finally:
            picture.save(self.out / f"{name}.png")
        return picture
