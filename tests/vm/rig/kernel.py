"""The guest's kernel and initramfs."""

import fcntl
import lzma
import os
import re
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path

GUEST = Path(__file__).resolve().parent.parent / "guest"
PACKAGE = "linux-image-amd64"
# All the modules that the guest has, with their parameters, in the order of loading.
MODULES = {
    **dict.fromkeys(["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay"], ""),
    **dict.fromkeys(["virtio_gpu", "cirrus", "evdev", "uinput"], ""),
    **dict.fromkeys(["uhid", "hid_sensor_hub", "hid_sensor_accel_3d", "i2c_dev"], ""),
    "i2c_stub": "chip_addr=0x26,0x0f",
    **dict.fromkeys(["da280", "kxcjk_1013"], ""),
}


class RigError(Exception):
    """The virtual machine failed, not the compositor."""


def tool(*argv: str | Path, cwd: Path | None = None) -> str:
    env = dict(os.environ, LC_ALL="C", PATH=os.environ["PATH"] + ":/usr/sbin:/sbin")
    done = subprocess.run(argv, cwd=cwd, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RigError(f"{' '.join(map(str, argv))} failed:\n{done.stderr.strip()}")
    return done.stdout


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


def unpack(scratch: Path, result: Path) -> None:
    """Download the kernel's package, and keep only the kernel and MODULES."""
    print(f"Fetching {PACKAGE}, on the first run only", flush=True)
    # The package is only a pointer to the one that has the files.
    pointer = re.search(r"Depends: (linux-image-\S+)", tool("apt-cache", "depends", PACKAGE))
    tool("apt-get", "download", pointer[1] if pointer else PACKAGE, cwd=scratch)
    tool("dpkg", "-x", next(scratch.glob("*.deb")), scratch)
    if not (scratch / "lib").exists():
        (scratch / "lib").symlink_to("usr/lib")
    image = next(scratch.glob("boot/vmlinuz-*"), None)
    if not image:
        raise RigError(f"{PACKAGE} has no kernel in it")
    version = image.name.removeprefix("vmlinuz-")

    tool("depmod", "-b", scratch, version)
    plan = tool(
        "modprobe",
        "-C",
        "/dev/null",
        "-d",
        scratch,
        "-S",
        version,
        "--show-depends",
        "-a",
        *MODULES,
    )
    files: dict[str, bytes | None] = {"modules": None}
    order = ""
    for path in map(Path, dict.fromkeys(re.findall(r"^insmod (.*?) *$", plan, re.MULTILINE))):
        name, data = path.name.split(".")[0].replace("-", "_"), path.read_bytes()
        files[f"modules/{name}.ko"] = lzma.decompress(data) if path.suffix == ".xz" else data
        order += f"{name} {MODULES.get(name, '')}\n"
    files["modules/order"] = order.encode()

    result.mkdir()
    (result / "modules.cpio").write_bytes(cpio(files))
    (result / "kernel").write_bytes(uncompressed(image.read_bytes()))


def cached() -> Path:
    """The directory with `kernel` and `modules.cpio`, filled if need be."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "upright-vm"
    cache.mkdir(parents=True, exist_ok=True)
    entry = cache.resolve() / f"{PACKAGE}-{zlib.crc32(repr(MODULES).encode()):08x}"
    with open(cache / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two first runs may start together
        if not entry.exists():
            with tempfile.TemporaryDirectory(dir=entry.parent) as scratch:
                unpack(Path(scratch), Path(scratch, "result"))
                Path(scratch, "result").rename(entry)
    return entry


def initramfs() -> bytes:
    """The modules, followed by a second archive with what is in guest/."""
    files: dict[str, bytes | None] = {
        "bin": None,
        "bin/busybox": Path("/bin/busybox").read_bytes(),
        "init": (GUEST / "init").read_bytes(),
        "rig": None,
        **{f"rig/{path.name}": path.read_bytes() for path in GUEST.glob("*.py")},
    }
    return (cached() / "modules.cpio").read_bytes() + cpio(files)
