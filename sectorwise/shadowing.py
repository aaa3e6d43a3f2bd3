"""Notice a user's file that Python would import in place of one of our top-level packages.

This runs before any of them is imported, so it uses the standard library alone.
"""

import re
import sys
from importlib.util import find_spec
from pathlib import Path

# Not `ui`: only the viewer needs it, so a script called ui.py may use the API.
API_PACKAGES = ("airday", "flows", "graphdb", "sectorwise_analysis", "solver")
INSTALLED_IN = Path(__file__).parent.parent


def refuse_shadows() -> None:
    """The command ends with the message alone. A program gets an error that it can catch."""
    if (message := shadow_message(*API_PACKAGES)) is None:
        return
    if _is_the_command():
        sys.exit(f"Error: {message}")
    raise ImportError(message)


def shadow_message(*packages: str) -> str | None:
    """Which files hide these packages, and what to do. None if none does."""
    faults = [
        f"{shadow} hides Sectorwise's own package `{package}`."
        for package in packages
        if (shadow := _shadow_of(package)) is not None
    ]
    if not faults:
        return None
    which = "it" if len(faults) == 1 else "them"
    return f"{' '.join(faults)} Rename {which}, or move {which} out of Python's import path."


def _shadow_of(package: str) -> Path | None:
    """The script or package folder. Its code is not run."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    if origin is None:
        return None
    found = Path(origin)
    if found.parent.resolve() == (INSTALLED_IN / package).resolve() and found.stem == "__init__":
        return None
    return found.parent if found.stem == "__init__" else found


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":
        # While Python is finding the module, only its original arguments say which that is.
        return re.fullmatch(r"(-\w*m)?sectorwise", sys.orig_argv[-len(sys.argv)]) is not None
    return Path(program).name in ("sectorwise", "sectorwise.exe")
