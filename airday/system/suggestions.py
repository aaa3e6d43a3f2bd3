"""Help with a name that was mistyped."""

from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence with the nearest real name, to follow another. Empty if nothing is known."""
    by_key = {real.casefold(): real for real in known}
    # The higher cutoff passes over most names quickly.
    for cutoff in (0.8, 0):
        if near := get_close_matches(name.casefold(), by_key, n=1, cutoff=cutoff):
            return f" The nearest is {by_key[near[0]]!r}."
    return ""
