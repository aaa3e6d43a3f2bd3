"""Compile loops with numba, and keep the machine code so that it loads quickly and is never stale.

This builds on numba's cache, which is not its public interface. Hence the limit on its version.
"""

import hashlib
import inspect
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        dispatcher._cache = _Cache(function)
    except RuntimeError:
        warnings.warn(
            "No folder can keep the compiled solver, so every run compiles it anew. "
            "Set NUMBA_CACHE_DIR to one that you may write in.",
            stacklevel=1,
        )
    return cast(Function, dispatcher)


class _Cache(FunctionCache):  # type: ignore[misc]
    """Beside the source, or in the user's cache folder if the installation is read-only."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba looks at the function's own file alone, but builds in whatever it calls.
        self._cache_file._source_stamp = _stamp(Path(inspect.getfile(function)).parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would load its whole compiler first, which takes longer than solving a small day.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file can fail in nearly any way, and is simply made again
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk need not stop this run
            super().save_overload(signature, result)


@cache
def _stamp(package: Path) -> str:
    """Of the files, there and here, that hold compiled functions or the tuples that they take."""
    files = sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    sources = (file.read_bytes() for file in files)
    built_in = [text for text in sources if b"@compiled" in text or b"(NamedTuple)" in text]
    return hashlib.sha256(b"".join(built_in)).hexdigest()
