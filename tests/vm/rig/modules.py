"""Builds modules/, which gives the guest a tablet's panel and backlight and lets it sleep."""

import os
import re
import shutil
from pathlib import Path

from .host import tool

OWN = Path(__file__).resolve().parent.parent / "modules"


def sources() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(OWN.iterdir()))


def build(version: str, scratch: Path) -> list[Path]:
    """Nothing is installed. Debian builds vkms for no kernel, so it comes from the source."""
    print(f"Building modules for {version}, on the first run only", flush=True)
    scratch.mkdir()
    headers = f"linux-headers-{version}"
    depends = tool("apt-cache", "depends", headers)
    parts = re.findall(r"Depends: (linux-(?:headers|kbuild)-\S+)", depends)
    release = re.findall(r"^Version: (\S+)", tool("apt-cache", "show", headers), re.MULTILINE)[0]
    series = ".".join(version.split(".")[:2])
    tool("apt-get", "download", headers, *parts, f"linux-source-{series}={release}", cwd=scratch)
    for package in scratch.glob("*.deb"):
        tool("dpkg", "-x", package, scratch)

    unpacked, folder = scratch / "usr/src", shutil.copytree(OWN, scratch / "build")
    only_vkms = "--strip-components=5", "--wildcards", "*/drivers/gpu/drm/vkms/vkms_*"
    tool("tar", "-xf", next(unpacked.glob("linux-source-*.tar.xz")), "-C", folder, *only_vkms)
    settings = f"O={unpacked / headers}", f"M={folder}", "CONFIG_DEBUG_INFO_BTF_MODULES="
    common = next(unpacked.glob("linux-headers-*-common"))
    tool("make", f"-j{os.cpu_count()}", "-C", common, *settings, "modules")
    return list(folder.glob("*.ko"))
