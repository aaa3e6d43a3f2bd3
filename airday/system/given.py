"""Python's objects as the values of options, whose records hold only text."""

import dis
import hashlib
import inspect
from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from numbers import Number
from types import CodeType, FunctionType
from typing import Any

MOST_DEPTH = 8


class Given(str):
    """It is the words that a record has for an object, and carries the object as its `content`."""

    content: Any

    @classmethod
    def of(cls, content: object, words: str) -> "Given":
        given = cls(f"<{words}>")
        given.content = content
        return given

    @classmethod
    def function(cls, function: Callable[..., Any]) -> "Given":
        return cls.of(function, f"function {_name_of(function)}, {fingerprint(function)}")


def is_only_recorded(value: object) -> bool:
    """Whether it is a Given that was read back from a record, and so has lost its content."""
    return type(value) is str and value.startswith("<") and value.endswith(">")


def fingerprint(value: object) -> str:
    """The same in every process. A function's follows its code and the plain values it reads."""
    return hashlib.sha256(_text(value, MOST_DEPTH).encode(errors="replace")).hexdigest()[:12]


def _name_of(function: Any) -> str:
    if isinstance(function, partial):
        return _name_of(function.func)
    named = function if hasattr(function, "__name__") else type(function)
    return f"{getattr(named, '__module__', '')}.{named.__name__.strip('<>')}"


def _text(value: Any, depth: int) -> str:
    if value is None or isinstance(value, str | bytes | Number):
        return repr(value)
    if depth == 0:
        return ""
    if isinstance(value, set | frozenset):
        return str(sorted(_text(item, depth - 1) for item in value))
    if (parts := _parts(value)) is None:
        return _name_of(value) if callable(value) else type(value).__name__
    return f"({','.join(_text(part, depth - 1) for part in parts)})"


def _parts(value: Any) -> list[Any] | None:
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, *value.co_consts]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if inspect.ismethod(value):
        return [value.__func__, getattr(value.__self__, "__dict__", None)]
    if not callable(value) or isinstance(value, type):
        return None
    if isinstance(function := inspect.unwrap(value), FunctionType):
        return [function.__code__, function.__defaults__, function.__kwdefaults__, _read(function)]
    return [_name_of(value), type(value).__call__, getattr(value, "__dict__", None)]


def _read(function: FunctionType) -> dict[str, Any]:
    """The variables around it. Those that it writes to are its log, and not its settings."""
    steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
    written = {
        step.argval
        for step, following in pairwise(steps)
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF") or following.argval == "append"
    }
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    around = {name: function.__globals__.get(name) for name in sorted(names)}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        around[name] = cell.cell_contents
    return {
        # A library's own workings are not followed.
        name: _name_of(value) if _is_foreign(value, function) else value
        for name, value in around.items()
        if name not in written
    }


def _is_foreign(value: Any, reader: FunctionType) -> bool:
    is_named = callable(value) and hasattr(value, "__name__")
    return is_named and getattr(value, "__module__", None) != reader.__module__


def _codes(code: CodeType) -> list[CodeType]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [code, *(nested for constant in inner for nested in _codes(constant))]
