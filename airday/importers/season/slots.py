"""Follow the action codes of messages, in their order, to the slots that are left at the end."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from airday.importers.records.account import Ledger, Outcome
from airday.importers.season.messages import Entry, Message
from airday.season.message_lines import End
from airday.season.periods import Days, later, season_span
from airday.season.schema import CHANGED, HISTORIC, NEW_ENTRANT, OTHER, STEP_MIN
from airday.system.errors import InputError
from airday.tables.schema import DAY_MIN

RANKS = {
    **dict.fromkeys("FKHTAP", HISTORIC),
    **dict.fromkeys("RLI", CHANGED),
    **dict.fromkeys("BV", NEW_ENTRANT),
    **dict.fromkeys("NYO", OTHER),
}
NO_SLOT = {
    "C": "it is the slot before a change (C), and gives the historic time",
    "D": "it deletes a slot (D or E)",
    "E": "it deletes a slot (D or E)",
    "Z": "it declines an offer (Z)",
    "X": "it is cancelled (X)",
    "U": "it is refused (U)",
    "W": "it is unknown to the coordinator (W)",
    "P": "it is pending (P)",
}
ANSWERS = "KHTO"


@dataclass(eq=False)
class Slot:
    """One end of a line. `minute` is within the day, so 2400 is 0 on the next of `days`."""

    message: Message
    entry: Entry
    end: End
    is_arrival: bool
    minute: int
    days: Days
    rank: int = OTHER
    historic_min: int = 0

    @property
    def action(self) -> str:
        return self.entry.line.action

    @property
    def flight(self) -> str:
        return self.end.operator + self.end.number

    @property
    def terminal(self) -> str:
        return self.entry.extras.get("TA" if self.is_arrival else "TD", "")

    def minutes_to(self, other: "Slot") -> int:
        """The shorter way round the clock."""
        return (other.minute - self.minute + DAY_MIN // 2) % DAY_MIN - DAY_MIN // 2

    def days_at(self, other: "Slot") -> Days:
        """Its dates, if it were moved to the other's time."""
        return later(self.days, (self.minute + self.minutes_to(other)) // DAY_MIN)


class Notes:
    """Gathers what happens to single slots, for the ledger to take at once."""

    def __init__(self) -> None:
        self._slots: dict[tuple[Outcome, str], list[Slot]] = defaultdict(list)

    def add(self, slot: Slot, outcome: Outcome, reason: str) -> None:
        self._slots[outcome, reason].append(slot)

    def hand_to(self, ledger: Ledger) -> None:
        for (outcome, reason), slots in self._slots.items():
            ledger.note(leg_table(slots), outcome, reason)


def leg_table(slots: list[Slot]) -> pd.DataFrame:
    """A row for each end of a line, however many pieces its dates have been cut into."""
    ends = {(s.flight, s.message.source, s.entry.number, s.is_arrival): None for s in slots}
    return pd.DataFrame([end[:3] for end in ends], columns=["flight_id", "source", "row"])


def standing_slots(messages: list[Message], span: range | None, notes: Notes) -> list[Slot]:
    book: dict[tuple[str, bool, str], list[Slot]] = defaultdict(list)
    pieces: list[list[Slot]] = []
    for message in messages:
        for slot, before in _slots_of(message, notes):
            earlier = book[message.airport, slot.is_arrival, slot.flight]
            for old in earlier:
                if _replaces(slot, old):
                    old.days -= slot.days_at(old)
            if slot.action not in RANKS or (slot.action == "P" and message.is_reply):
                notes.add(slot, "left out", NO_SLOT[slot.action])
                continue
            slot.rank = RANKS[slot.action]
            pieces.append(_changed(slot, before, notes) if slot.rank == CHANGED else [slot])
            earlier += pieces[-1]
    standing = []
    for own in pieces:
        is_replaced = not any(slot.days for slot in own)
        for slot in own if span else ():
            slot.days = slot.days.intersection(span or ())
        if left := [slot for slot in own if slot.days]:
            standing += left
        elif is_replaced:
            notes.add(own[0], "left out", "a later line replaces or removes it")
        else:
            notes.add(own[0], "left out", "it has no date in --season")
    return standing


def _replaces(new: Slot, old: Slot) -> bool:
    """On the dates that they share. Both are of one flight at one airport."""
    is_same_time = new.minute == old.minute
    if new.action == "U":
        return is_same_time and not old.message.is_reply
    if new.action in "WP" and new.message.is_reply:
        return False
    if new.end.other_airport != old.end.other_airport and new.action not in NO_SLOT:
        return False
    if new.message is old.message:
        return is_same_time or (new.action, old.action) == ("O", "H")
    return is_same_time or new.action in ANSWERS + "AP"


def _slots_of(message: Message, notes: Notes) -> Iterator[tuple[Slot, list[Slot]]]:
    """Each with the slots of the C lines before it."""
    before: list[Slot] = []
    span, actions = season_span(message.season), [e.line.action for e in message.entries]
    for entry, previous, following in zip(
        message.entries, [" ", *actions], [*actions[1:], " "], strict=False
    ):
        line, place = entry.line, f"{message.source}, line {entry.number}"
        if line.action == "C" and following not in "CRLI":
            raise InputError(
                f"{place}: no request follows this C line. Add an R line with the new time."
            )
        if line.action in "RLI" and previous not in "CRLI":
            raise InputError(
                f"{place}: no C line before this change gives the slot that is held. Add one, or "
                "begin this line with N if the request is new."
            )
        if line.action == "C" and previous != "C":
            before = []
        for end, is_arrival in ((line.arrival, True), (line.departure, False)):
            if end is None:
                continue
            slot = Slot(message, entry, end, is_arrival, end.minute % DAY_MIN, line.days_of(end))
            # A night on the ground may begin on the eve of the season.
            if line.period.first < span.start - 1 or line.period.last > span.stop:
                notes.add(slot, "doubtful", "some of its dates are outside its message's season")
            if line.action == "C":
                before.append(slot)
            yield slot, before


def _changed(slot: Slot, before: list[Slot], notes: Notes) -> list[Slot]:
    """It has historic rights only on the dates of the slots that it changes."""
    if slot.action == "L":
        notes.add(slot, "doubtful", "it takes no offer (L), but may get a time between its two")
    held = [old for old in before if old.is_arrival == slot.is_arrival]
    by_minutes: dict[int, Days] = defaultdict(frozenset)
    left = slot.days
    for old in sorted(held, key=lambda old: old.flight != slot.flight):
        if shared := left & old.days_at(slot):
            away_min = STEP_MIN * round(slot.minutes_to(old) / STEP_MIN)
            if away_min != slot.minutes_to(old):
                notes.add(slot, "repaired", "its historic time is rounded to steps of 5 minutes")
            by_minutes[away_min] |= shared
            left -= shared
    pieces = [replace(slot, days=days, historic_min=away) for away, days in by_minutes.items()]
    if left:
        notes.add(slot, "doubtful", "it is a new request on the dates that its C line lacks")
        pieces.append(replace(slot, days=left, rank=OTHER))
    return pieces
