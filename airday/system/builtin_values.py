"""NumPy's numbers as Python's own, which JSON and the checks of types expect."""

from collections.abc import Mapping
from typing import Any


def as_builtin(value: Any) -> Any:
    """Also within lists, tuples and mappings. An array becomes a list.

    NumPy is not imported for this, which keeps `--help` quick.
    """
    if type(value) in (list, tuple):
        return type(value)(map(as_builtin, value))
    if isinstance(value, Mapping):
        return {as_builtin(key): as_builtin(item) for key, item in value.items()}
    if type(value).__module__ != "numpy" or not hasattr(value, "ndim"):
        return value
    if value.ndim:
        return [as_builtin(item) for item in value]
    if value.dtype.kind == "f":
        return float(str(value))  # so that a float32 of 0.1 stays 0.1
    return str(value) if value.dtype.kind == "M" else value.item()
