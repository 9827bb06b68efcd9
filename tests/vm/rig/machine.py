"""QEMU, and the two channels to it: QMP for screenshots, a serial port to guest/agent.py."""

import base64
import contextlib
import json
import os
import socket
import subprocess
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import kernel
from .host import RigError
from .picture import Picture
from .window import Window, x_server

LONGEST_ANSWER = 240  # seconds; a boot on a busy host takes the longest


@dataclass(frozen=True)
class Model:
    """What is fixed at boot."""

    size: tuple[int, int]
    panel_orientation: str | None = None
    # Adds Virtual-2 to the first card and Virtual-3 on a second one, both unplugged.
    spare_connectors: bool = False
    # In place of virtio-gpu, whose plane takes no buffer with a modifier. Its connector is VGA-1.
    cirrus: bool = False
    # Mesa's virgl driver, with a render node, dmabufs and fences. The host's llvmpipe draws.
    gpu: bool = False
    # The panel is DSI-1 on vkms, with vertical blanking, gamma and planes that turn. With a GPU as
    # well, they are separate devices.
    dsi: bool = False
    # systemd is process 1, and logind lends the seat in place of seatd.
    logind: bool = False

    @property
    def kernel(self) -> str:
        """Only the recent one can sleep."""
        return kernel.RECENT if self.gpu or self.dsi or self.logind else kernel.STOCK

    @property
    def own_modules(self) -> list[str]:
        panel = [f"vkms width={self.size[0]} height={self.size[1]}"] if self.dsi else []
        return ["stay_awake", *panel] if self.kernel == kernel.RECENT else []


class Channel:
    """JSON lines over an inherited socket pair, so that nothing listens anywhere."""

    def __init__(self) -> None:
        self.near, self.far = socket.socketpair()
        self.near.settimeout(LONGEST_ANSWER)
        self.lines = self.near.makefile("rb")

    def send(self, message: object) -> None:
        try:
            self.near.sendall(json.dumps(message).encode() + b"\n")
        except OSError as error:
            raise RigError(f"the guest has stopped ({error}); see its console log") from None

    def receive(self) -> Any:
        try:
            return json.loads(self.lines.readline())
        except (OSError, ValueError) as error:
            raise RigError(f"the guest does not answer ({error}); see its console log") from None


class Machine:
    def __init__(
        self, model: Model, link: Channel, qmp: Channel, scratch: Path, window: Window | None
    ) -> None:
        self.window = window
        self.model, self.link, self.qmp, self.scratch = model, link, qmp, scratch
        self.command("qmp_capabilities")
        link.receive()

    def call(self, method: str, *arguments: object) -> Any:
        """Call a method of the guest's Agent."""
        self.link.send([method, *arguments])
        error, value = self.link.receive()
        if error:
            raise AssertionError(f"in the guest, {method} failed:\n{error}")
        return value

    def command(self, name: str, **arguments: object) -> None:
        self.qmp.send({"execute": name, "arguments": arguments})
        while "return" not in (reply := self.qmp.receive()):  # past the greeting and events
            if "error" in reply:
                raise RigError(f"{name}: {reply['error']['desc']}")

    def screenshot(self, connector: str = "Virtual-1") -> Picture:
        if self.model.dsi:
            return Picture(zlib.decompress(base64.b64decode(self.call("read_panel"))))
        if self.window:
            return self.window.picture()
        heads = {"Virtual-1": ("gpu0", 0), "Virtual-2": ("gpu0", 1), "Virtual-3": ("gpu1", 0)}
        (device, head), dump = heads[connector], self.scratch / "dump.ppm"
        self.command("screendump", filename=str(dump), device=device, head=head)
        return Picture(dump.read_bytes())


def quoted(path: Path | str) -> str:
    """A comma inside a QEMU option is written twice."""
    return str(path).replace(",", ",,")


def hardware(model: Model) -> list[str]:
    # The second half only spares the emulator work that a test has no use for.
    cmdline = "console=ttyS0 panic=-1 loglevel=4"
    cmdline += " mitigations=off cryptomgr.notests no_timer_check tsc=reliable"
    if model.panel_orientation:
        cmdline += f" video=Virtual-1:panel_orientation={model.panel_orientation}"
    gpus = [f"id=gpu0,xres={model.size[0]},yres={model.size[1]}"]
    if model.spare_connectors:
        cmdline += " video=Virtual-3:d"
        gpus = [gpus[0] + ",max_outputs=2", "id=gpu1,xres=640,yres=480"]
    if model.gpu and model.dsi:
        cmdline += " video=Virtual-1:d"
    if model.logind:
        cmdline += " rig.logind"
    # Not "-cpu max": under QEMU 7.2, llvmpipe's shaders crash in an AVX2 gather.
    options = """-nodefaults -no-user-config -no-reboot -accel tcg -cpu Westmere -smp 2 -m 2048
        -machine q35,i8042=off,sata=off,smbus=off,vmport=off -nic none"""
    cards = ["cirrus-vga,id=gpu0"] if model.cirrus else [f"virtio-gpu-pci,{gpu}" for gpu in gpus]
    if model.gpu:
        cards = [f"virtio-gpu-gl-pci,{gpus[0]}"]
    elif model.dsi:
        cards = []
    options += " -display sdl,gl=on" if model.gpu else " -display none"
    devices = [word for card in cards for word in ("-device", card)]
    return [*options.split(), *devices, "-append", cmdline]


@contextlib.contextmanager
def boot(model: Model, programs: Path, console: Path) -> Iterator[Machine]:
    """`programs` is /programs in the guest, and first on its PATH."""
    with (
        tempfile.TemporaryDirectory(prefix="upright-vm-") as folder,
        contextlib.ExitStack() as stack,
    ):
        scratch, link, qmp = Path(folder), Channel(), Channel()
        window = stack.enter_context(x_server(model.size, scratch)) if model.gpu else None
        (scratch / "initramfs").write_bytes(kernel.initramfs(model.kernel, model.own_modules))
        # QEMU must not outlive this process, even if that is killed outright.
        argv = ["setpriv", "--pdeathsig", "KILL", "qemu-system-x86_64", *hardware(model)]
        argv += ["-kernel", str(kernel.cached(model.kernel) / "kernel")]
        argv += ["-initrd", f"{scratch}/initramfs"]
        argv += ["-chardev", f"file,id=console,path={quoted(console)}"]
        argv += ["-serial", "chardev:console"]
        argv += ["-chardev", f"socket,id=qmp,fd={qmp.far.fileno()}", "-mon", "qmp,mode=control"]
        argv += ["-chardev", f"socket,id=link,fd={link.far.fileno()}"]
        argv += ["-device", "virtio-serial-pci,max_ports=2"]
        argv += ["-device", "virtserialport,chardev=link"]
        for tag, path in (("usr", "/usr"), ("etc", "/etc"), ("programs", str(programs))):
            shared = f"mount_tag={tag},path={quoted(path)},readonly=on"
            argv += ["-virtfs", f"local,{shared},security_model=none,multidevs=remap"]
        env = {**os.environ, **(window.variables if window else {})}
        with link.far, qmp.far, console.with_suffix(".qemu.log").open("w") as log:
            passed = link.far.fileno(), qmp.far.fileno()
            qemu = subprocess.Popen(
                argv, pass_fds=passed, stdin=subprocess.DEVNULL, stderr=log, env=env
            )
        try:
            yield Machine(model, link, qmp, scratch, window)
        finally:
            qemu.kill()  # the guest has no disk, so there is nothing to shut down
            qemu.wait()
