"""Cut Cypher into tokens as Neo4j does, so that code can be told from strings and comments."""

import re
from typing import NamedTuple

from airday.system.errors import InputError, require

# Neo4j replaces these before anything else, so one can open or close a string. It does so once,
# and not after another backslash.
ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})?|\\)")
# Neo4j's versions differ on which rare characters are spaces. Taking all of them for spaces can
# only show more words than the server sees.
TOKEN = re.compile(
    r"""
      (?P<comment> //[^\r\n]* | /\*.*?\*/ )
    | (?P<string> '(?:[^'\\]|\\.)*+' | "(?:[^"\\]|\\.)*+" )
    | `(?P<quoted> (?:[^`]|``)*+ )`
    | (?P<unclosed> ['"`] | /\* )
    | (?P<number> \.?[0-9](?:_?[0-9])* )
    | \$(?P<parameter> \w+ )
    | (?P<word> \w+ )
    | (?P<sign> \.\. | [!-~] )
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """`kind` is the name of a group in TOKEN. A quoted name's text lacks its backticks."""

    kind: str
    text: str

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "quoted")

    @property
    def syntax(self) -> str:
        """The keyword, in capitals, or the sign that this may be. Empty for any other token."""
        return self.text.upper() if self.kind in ("word", "sign") else ""


def tokens_of(cypher: str) -> list[Token]:
    """Without spaces and comments."""
    tokens = []
    for found in TOKEN.finditer(ESCAPE.sub(_unescaped, cypher)):
        kind = str(found.lastgroup)
        if kind == "unclosed":
            raise InputError(f"The query opens a {found[0]} that it does not close.")
        if kind != "comment":
            tokens.append(Token(kind, found[kind]))
    return tokens


def _unescaped(escape: re.Match[str]) -> str:
    # Neo4j would take odd spellings too, such as a sign for the first digit.
    require(
        escape[0] != "\\u",
        "The query has a \\u without four hexadecimal digits. Write a backslash as \\\\.",
    )
    return chr(int(escape[1], 16)) if escape[1] else escape[0]
