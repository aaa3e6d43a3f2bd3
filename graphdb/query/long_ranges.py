"""Refuse a `range` that is plainly too long to hold.

Neo4j does not count a list that one expression builds towards any memory limit, so such a list can
stop the server. Only bounds that are numbers or parameters can be judged before the query runs.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from airday.system.errors import require
from graphdb.query.cypher_tokens import Token

MOST_ITEMS = 5_000_000
LONGEST_CALL_TOKENS = len("(-1,-2,-3)")


def check_ranges(tokens: Sequence[Token], values: Mapping[str, Any]) -> None:
    # What stands before each bracket that is open, such as REDUCE.
    openers: list[str] = []
    for at, token in enumerate(tokens):
        before = tokens[at - 1].syntax if at else ""
        if token.syntax in ("(", "[", "{"):
            openers.append(before)
        elif token.syntax in (")", "]", "}"):
            del openers[-1:]
        elif token.syntax == "RANGE":
            is_streamed = before == "UNWIND" or (before == "IN" and openers[-1:] == ["REDUCE"])
            items = _length(tokens[at + 1 : at + 1 + LONGEST_CALL_TOKENS], values)
            require(
                is_streamed or items <= MOST_ITEMS,
                f"The query makes a list of {items:,} numbers, and {MOST_ITEMS:,} is the most. "
                "Shorten the range, or UNWIND it.",
            )


def _length(call: Sequence[Token], values: Mapping[str, Any]) -> int:
    """Of the range whose brackets `call` starts with, or 0 if it cannot be told."""
    text = "".join(
        str(values.get(token.text)) if token.kind == "parameter" else token.text for token in call
    )
    if not text.startswith("("):
        return 0
    try:
        first, last, step, *_ = *map(int, text[1 : text.index(")")].split(",")), 1
        return (last - first) // step + 1
    except (ValueError, ZeroDivisionError):
        return 0
