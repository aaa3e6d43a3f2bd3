"""Parts of messages: plurals, help with a mistyped name, and text that is safe to print."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

# These would let a name in a user's file steer the terminal.
CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def counted(number: int, noun: str) -> str:
    """Such as "1 flight" and "2,000 flights"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def some_of(names: Sequence[str], noun: str, most: int = 3) -> str:
    """Such as "2 limits: a and b", or "9 limits: a, b, c and 6 more"."""
    more = [f"{len(names) - most:,} more"] * (len(names) > most)
    return f"{counted(len(names), noun)}: {listed([*names[:most], *more])}"


def report_text(title: str, texts: Mapping[str, str]) -> str:
    """Each text beside its name, below the title."""
    lines = (f"  {name:<12} {text}" for name, text in texts.items())
    return "\n".join([title, *(line.replace("\n", "\n" + " " * 15) for line in lines)])


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence with the nearest real name, to follow another. Empty if nothing is known."""
    by_key = {real.casefold(): real for real in known}
    # The higher cutoff passes over most names quickly.
    for cutoff in (0.8, 0):
        if near := get_close_matches(name.casefold(), by_key, n=1, cutoff=cutoff):
            return f" The nearest is {by_key[near[0]]!r}."
    return ""


def printable(text: str, encoding: str | None) -> str:
    text = CONTROL_CHARACTERS.sub(lambda match: repr(match[0])[1:-1], text)
    return text.encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
