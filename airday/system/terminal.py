"""Make any text safe to print."""

import re

# These would let a name in a user's file steer the terminal.
CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str, encoding: str | None) -> str:
    text = CONTROL_CHARACTERS.sub(lambda match: repr(match[0])[1:-1], text)
    return text.encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
