"""The guest's kernel and initramfs."""

import fcntl
import lzma
import os
import re
import struct
import tempfile
import zlib
from pathlib import Path

from . import modules
from .host import RigError, tool

GUEST = Path(__file__).resolve().parent.parent / "guest"
STOCK = "linux-image-amd64"
# The first whose vkms has gamma and rotation, and whose virtio-gpu has timeline fences.
RECENT = "linux-image-6.12-amd64"
# Debian's modules in the guest, with their parameters, in the order of loading.
MODULES = {
    **dict.fromkeys(["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay"], ""),
    **dict.fromkeys(["virtio_gpu", "cirrus", "evdev", "uinput"], ""),
    **dict.fromkeys(["uhid", "hid_sensor_hub", "hid_sensor_accel_3d", "i2c_dev"], ""),
    "i2c_stub": "chip_addr=0x26,0x0f",
    **dict.fromkeys(["da280", "kxcjk_1013"], ""),
}
# Only the recent kernel has these, and only a scenario loads them: a light sensor.
LATE_MODULES = {"light": ["hid_sensor_als"]}


def cpio(files: dict[str, bytes | None]) -> bytes:
    """Pack files, or with None directories, in the "newc" format of an initramfs."""
    out = bytearray()
    for name, content in [*files.items(), ("TRAILER!!!", b"")]:
        mode, data = (0o040755, b"") if content is None else (0o100755, content)
        header = (0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name) + 1, 0)
        for part in (b"070701" + b"%08x" * 13 % header + name.encode() + b"\0", data):
            out += part + bytes(-len(part) % 4)
    return bytes(out)


def uncompressed(image: bytes) -> bytes:
    """The ELF kernel inside an xz bzImage. QEMU boots either, but unpacking xz is slow there."""
    start = (image[0x1F1] + 1) * 512 + struct.unpack_from("<I", image, 0x248)[0]
    if image.startswith(b"\xfd7zXZ", start):
        return lzma.LZMADecompressor().decompress(image[start:])
    return image


def image_package(package: str) -> str:
    """The package with the files, to which `package` is only a pointer."""
    if package != RECENT:
        pointer = re.search(r"Depends: (linux-image-\S+)", tool("apt-cache", "depends", package))
        return pointer[1] if pointer else package
    # Our modules need headers and source. The signed image can lag days behind those.
    pattern = rf"^{package.removesuffix('-amd64')}\.[0-9]+\+deb[0-9]+-amd64-unsigned$"
    found = tool("apt-cache", "search", "--names-only", pattern).splitlines()
    names = [line.split()[0] for line in found]
    if not names:
        raise RigError(f"apt knows no unsigned image for {package}; run apt-get update")
    return max(names, key=lambda name: [int(number) for number in re.findall(r"\d+", name)])


def unpack(package: str, scratch: Path, result: Path) -> None:
    """Download the kernel's package, and keep only the kernel and the modules."""
    print(f"Fetching {package}, on the first run only", flush=True)
    tool("apt-get", "download", image_package(package), cwd=scratch)
    tool("dpkg", "-x", next(scratch.glob("*.deb")), scratch)
    if not (scratch / "lib").exists():
        (scratch / "lib").symlink_to("usr/lib")
    image = next(scratch.glob("boot/vmlinuz-*"), None)
    if not image:
        raise RigError(f"{package} has no kernel in it")
    version = image.name.removeprefix("vmlinuz-")

    tool("depmod", "-b", scratch, version)
    files: dict[str, bytes | None] = {"modules": None}
    modprobe = "modprobe", "-C", "/dev/null", "-d", str(scratch), "-S", version, "--show-depends"
    groups = {"order": list(MODULES), **(LATE_MODULES if package == RECENT else {})}
    for group, wanted in groups.items():
        plan, order = tool(*modprobe, "-a", *wanted), ""
        for path in map(Path, dict.fromkeys(re.findall(r"^insmod (.*?) *$", plan, re.MULTILINE))):
            name, data = path.name.split(".")[0].replace("-", "_"), path.read_bytes()
            if f"modules/{name}.ko" not in files:
                files[f"modules/{name}.ko"] = (
                    lzma.decompress(data) if path.suffix == ".xz" else data
                )
                order += f"{name} {MODULES.get(name, '')}\n"
        files[f"modules/{group}"] = order.encode()
    if package == RECENT:
        built = modules.build(version, scratch / "own")
        files |= {f"modules/{path.name}": path.read_bytes() for path in built}

    result.mkdir()
    (result / "modules.cpio").write_bytes(cpio(files))
    (result / "kernel").write_bytes(uncompressed(image.read_bytes()))


def cached(package: str) -> Path:
    """The directory with `kernel` and `modules.cpio`, filled if need be."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "upright-vm"
    cache.mkdir(parents=True, exist_ok=True)
    extras = modules.sources() + repr(LATE_MODULES).encode() if package == RECENT else b""
    recipe = repr(MODULES).encode() + extras
    entry = cache.resolve() / f"{package}-{zlib.crc32(recipe):08x}"
    with open(cache / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two first runs may start together
        if not entry.exists():
            with tempfile.TemporaryDirectory(dir=entry.parent) as scratch:
                unpack(package, Path(scratch), Path(scratch, "result"))
                Path(scratch, "result").rename(entry)
    return entry


def initramfs(package: str, own_modules: list[str]) -> bytes:
    """The modules, and a second archive with guest/. `own_modules` are names with parameters."""
    files: dict[str, bytes | None] = {
        "bin": None,
        "bin/busybox": Path("/bin/busybox").read_bytes(),
        "init": (GUEST / "init").read_bytes(),
        "use-systemd": (GUEST / "use-systemd").read_bytes(),
        "modules/own": "".join(f"{line}\n" for line in own_modules).encode(),
        "rig": None,
        **{f"rig/{path.name}": path.read_bytes() for path in GUEST.glob("*.py")},
    }
    return (cached(package) / "modules.cpio").read_bytes() + cpio(files)
