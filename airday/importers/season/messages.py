"""Split a file into its slot messages, and those into their lines."""

import re
from dataclasses import dataclass, field

from airday.importers.records.account import Ledger
from airday.season.message_lines import AIRPORT, FLIGHT, PERIOD, Line, LineError, read_line
from airday.season.periods import SEASON_CODE
from airday.system.archives import InputFile
from airday.system.errors import InputError, require
from airday.tables.delimited import decode_start, read_text

TYPES = ("SCR", "SAL", "SHL", "SIR", "SMA")
AIRLINES_ACTIONS, COORDINATORS_ACTIONS = "NYBVFCRLIDEAPZ", "KHOUTXWP"
HEADER = (
    (SEASON_CODE, "the season", "S25"),
    (re.compile("[0-9]{2}[A-Z]{3}"), "the message's date", "12FEB"),
    (re.compile(AIRPORT), "the airport's IATA code", "VIE"),
)
FREE_TEXT = re.compile(r"[SG]I\b")
LIKE_DATA = re.compile(rf"[A-Z] ?{FLIGHT.pattern} (\w+ )?{PERIOD.pattern} [0-9]{{3}}")
FAULTS_LISTED = 10


@dataclass
class Entry:
    """A data line, with its number in the file and its extra elements, such as a terminal."""

    number: int
    line: Line
    extras: dict[str, str] = field(default_factory=dict)


@dataclass(eq=False)
class Message:
    source: str
    season: str
    airport: str
    is_reply: bool
    entries: list[Entry] = field(default_factory=list)


def is_messages(file: InputFile) -> bool:
    """Also one that lacks its header, so that its user is told of that."""
    lines = [line.strip() for line in decode_start(file.path).upper().splitlines()]
    is_named = file.suffix[1:].upper() in TYPES
    return is_named or any(line in TYPES or LIKE_DATA.match(line) for line in lines)


def read_messages(file: InputFile, ledger: Ledger) -> list[Message]:
    """What stands before the first, such as an email's heading, is passed over."""
    texts = re.split(r"\r\n|\r|\n", read_text(file.path, file.label, ledger.warnings).upper())
    lines = [(n, text.strip()) for n, text in enumerate(texts, start=1) if text.strip()]
    starts = [n for n, (_, text) in enumerate(lines) if text in TYPES]
    require(
        bool(starts),
        f"{file.label}, line 1: no message begins here. Begin it with its type, SCR or SAL, and "
        "then the season, the date and the airport, a line each.",
    )
    _doubt_unread(file.label, lines[: starts[0]], "before the first header", ledger)
    faults: list[str] = []
    messages = [
        _message(file.label, lines[start:end], faults, ledger)
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
    ]
    if faults:
        more = [f"... and {len(faults) - FAULTS_LISTED:,} more lines."]
        raise InputError("\n".join(faults[:FAULTS_LISTED] + more * (len(faults) > FAULTS_LISTED)))
    ledger.rows_read[file.label] = sum(len(message.entries) for message in messages)
    return messages


def _message(
    source: str, lines: list[tuple[int, str]], faults: list[str], ledger: Ledger
) -> Message:
    (last, kind), *rest = lines
    if rest and rest[0][1].startswith("/"):
        rest.pop(0)
    header = []
    for form, what, example in HEADER:
        last, text = rest.pop(0) if rest else (last + 1, "")
        require(
            form.fullmatch(text) is not None,
            f"{source}, line {last}: the header needs {what} here, and has {text[:30]!r}. "
            f"Write it like {example}.",
        )
        header.append(text)
    is_reply = kind not in ("SCR", "SMA")
    if rest and rest[0][1].startswith("REYT"):
        rest, is_reply = rest[1:], True
    message = Message(source, header[0], header[2], is_reply)
    for place, (number, text) in enumerate(rest):
        if FREE_TEXT.match(text):
            _doubt_unread(source, rest[place:], "in the free text after SI or GI", ledger)
            break
        try:
            _add(message, number, text)
        except LineError as error:
            faults.append(f"{source}, line {number}: {error}")
    message.is_reply |= any(e.line.action not in AIRLINES_ACTIONS for e in message.entries)
    return message


def _add(message: Message, number: int, text: str) -> None:
    data, _, extras = text.partition("/")
    if data:
        if data[0] not in AIRLINES_ACTIONS + COORDINATORS_ACTIONS:
            raise LineError(
                f"{data[0]!r} is no action code. Begin the line with one, such as N for a new "
                "request or F for a historic one, or with SI if it is free text."
            )
        message.entries.append(Entry(number, read_line(data.strip(), message.season)))
    if message.entries:
        message.entries[-1].extras.update(re.findall(r"([A-Z]+)\.([^\s/]+)", extras))


def _doubt_unread(source: str, lines: list[tuple[int, str]], where: str, ledger: Ledger) -> None:
    numbers = [str(number) for number, text in lines if LIKE_DATA.match(text)]
    ledger.warn_of(numbers, f"{source}: these lines look like slots, but stand unread {where}")
