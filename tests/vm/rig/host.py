"""Tools on the host."""

import os
import subprocess
from pathlib import Path


class RigError(Exception):
    """The virtual machine failed, not the compositor."""


def tool(*argv: str | Path, cwd: Path | None = None) -> str:
    env = dict(os.environ, LC_ALL="C", PATH=os.environ["PATH"] + ":/usr/sbin:/sbin")
    done = subprocess.run(argv, cwd=cwd, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RigError(f"{' '.join(map(str, argv))} failed:\n{done.stderr.strip()}")
    return done.stdout
