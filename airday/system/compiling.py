"""Compile loops with numba, and keep the machine code so that it loads quickly and is never stale.

numba builds into a function the constants that it reads, the functions that it calls and the
order of each named tuple's fields, yet its own cache looks at the function's file alone. So the
code is kept here with a stamp of those very things, whichever module they come from. An edit to
anything else costs no compiling.

This builds on numba's cache, which is not its public interface. Hence the limit on its version.
"""

import hashlib
import pickle
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from airday.system.folders import whole_file

Function = TypeVar("Function", bound=Callable[..., Any])

# Their versions stand for all that is in them.
LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
VERSIONS = (numba.__version__, np.__version__)
PLAIN_VALUES = (int, float, complex, str, bytes, type(None), Enum, np.generic, np.dtype)


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        dispatcher._cache = _Cache(function, dispatcher)
    except RuntimeError:
        warnings.warn(
            "No folder can keep the compiled solver, so every run compiles it anew. "
            "Set NUMBA_CACHE_DIR to one that you may write in.",
            stacklevel=1,
        )
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """For a step of a compiled loop, which costs less than a call with many arrays would."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


class _Cache(FunctionCache):  # type: ignore[misc]
    """Beside the source, or in the user's cache folder if the installation is read-only.

    Each signature has one file, which starts with its stamp. numba's separate index would point
    at old code if the disk filled up between writing the one and the other.
    """

    def __init__(self, function: Callable[..., Any], dispatcher: Any) -> None:
        super().__init__(function)
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would load its whole compiler first, which takes longer than solving a small day.
        rtsys.initialize(context)
        file, stamp = self._file(signature, context.codegen()), self._stamp(signature)
        with suppress(Exception):  # a damaged file can fail in nearly any way, and is made again
            stored_stamp, _, code = file.read_bytes().partition(b"\n")
            if stored_stamp == stamp:
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not self._impl.check_cachable(result):
            return
        content = self._stamp(signature) + b"\n" + dumps(self._impl.reduce(result))
        # A full disk need not stop this run.
        with suppress(OSError), whole_file(self._file(signature, result.codegen)) as draft:
            draft.write_bytes(content)

    def _file(self, signature: Any, codegen: Any) -> Path:
        machine = [codegen.magic_tuple(), sys.implementation.cache_tag]
        variant = _digest([*map(str, signature), *machine])
        name = f"{self._py_func.__module__}.{self._py_func.__name__}.{variant[:16]}.nbc"
        return Path(self.cache_path, name)

    def _stamp(self, signature: Any) -> bytes:
        """Made at the first call, since a function may use names that are defined below it."""
        facts = [*VERSIONS, *_tuple_fields(signature), *_facts(self._dispatcher, set())]
        return _digest(facts).encode()


def _digest(facts: list[object]) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _tuple_fields(numba_types: Iterable[Any]) -> Iterator[object]:
    """A signature gives the types of a named tuple's fields, but not which is which."""
    for kind in numba_types:
        if isinstance(kind, numba.types.BaseNamedTuple):
            yield kind.instance_class.__module__, kind.fields
        if isinstance(kind, numba.types.BaseTuple):
            yield from _tuple_fields(kind.types)
        elif isinstance(kind, numba.types.List | numba.types.ListType):
            yield from _tuple_fields([kind.dtype])


def _facts(value: Any, seen: set[object]) -> Iterator[object]:
    """What numba would build in of a value, in terms that are the same in every process."""
    if isinstance(value, PLAIN_VALUES):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, tuple):
        yield len(value)
        for part in (type(value), *value):
            yield from _facts(part, seen)
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, Dispatcher):
        yield sorted(value.targetoptions.items())
        yield from _facts(value.py_func, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
        yield from _facts(value.co_consts, seen)
    else:
        yield getattr(value, "__module__", None), getattr(value, "__name__", None)
        if isinstance(value, type | FunctionType) and _is_ours(value.__module__):
            yield from _definition(value, seen)


def _definition(value: type | FunctionType, seen: set[object]) -> Iterator[object]:
    """Only once for each, however often it is used."""
    if value in seen:
        return
    seen.add(value)
    if isinstance(value, FunctionType):
        enclosed = tuple(cell.cell_contents for cell in value.__closure__ or ())
        yield from _facts((value.__code__, value.__defaults__, enclosed), seen)
        yield from _named(value.__globals__, sorted(_names(value.__code__)), seen, ())
    elif issubclass(value, Enum):
        yield list(value.__members__.items())
    else:
        defaults = tuple(getattr(value, "_field_defaults", {}).items())
        yield from _facts((getattr(value, "_fields", None), defaults), seen)


def _names(code: CodeType) -> set[str]:
    """The globals and attributes that it uses, with those of its inner functions."""
    inner = (_names(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _named(
    space: dict[str, Any], names: list[str], seen: set[object], within: tuple[ModuleType, ...]
) -> Iterator[object]:
    """The values that these names have here, or as attributes of the modules that they name."""
    for name in filter(space.__contains__, names):
        value = space[name]
        yield name
        yield from _facts(value, seen)
        if isinstance(value, ModuleType) and _is_ours(value.__name__) and value not in within:
            yield from _named(vars(value), names, seen, (*within, value))


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] not in LIBRARIES
