"""Find a CBC that runs on this machine."""

import os
import platform
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

import pulp

from airday.system.errors import SectorwiseError

SETTING = "SECTORWISE_CBC"
REMEDY = f"Install one (`pip install cbcbox`, or your system's package), or name one in {SETTING}."


class Program(NamedTuple):
    path: str
    origin: str

    def __str__(self) -> str:
        return f"{self.path} ({self.origin})"


def cbc_program() -> Program:
    """PuLP's own comes before the others, because another build may pick another of equal plans."""
    if chosen := os.environ.get(SETTING):
        if not (path := shutil.which(os.path.expanduser(chosen))):  # noqa: PTH111
            raise SectorwiseError(
                f"{SETTING} is {chosen!r}, which is not a program. Correct it, or unset it."
            )
        return Program(_absolute(path), f"named in {SETTING}")
    for find, origin in (
        (_of_pulp, "from PuLP"),
        (_of_cbcbox, "from cbcbox"),
        (lambda: "cbc", "on the path"),
    ):
        if (name := find()) and (path := shutil.which(name)):
            return Program(_absolute(path), origin)
    raise SectorwiseError(f"No CBC was found that runs on this machine. {REMEDY}")


def cbc_version() -> str:
    """A plan may need no CBC, so one that is missing or does not say is only "unknown"."""
    with suppress(SectorwiseError, OSError, subprocess.SubprocessError):
        said = subprocess.run(
            [cbc_program().path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=10
        )
        if found := re.search(r"Version:\s*(\S+)", said.stdout.decode(errors="replace")):
            return found[1]
    return "unknown"


def _absolute(path: str) -> str:
    """CBC is started in a folder of its own. A link is kept, since a wrapper may go by its name."""
    return os.path.abspath(path)  # noqa: PTH100


def _of_pulp() -> str | None:
    is_intel_build_on_arm = sys.platform == "darwin" and platform.machine() == "arm64"
    return None if is_intel_build_on_arm else str(pulp.PULP_CBC_CMD.pulp_cbc_path)


def _of_cbcbox() -> str | None:
    return str(import_module("cbcbox").cbc_bin_path()) if find_spec("cbcbox") else None
