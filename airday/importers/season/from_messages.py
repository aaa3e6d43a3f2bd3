"""Join the slots of messages into series, with their turnarounds."""

from collections import defaultdict
from itertools import product

from airday.importers.records.account import Ledger
from airday.importers.season.messages import Message, read_messages
from airday.importers.season.requests import Found, Request
from airday.importers.season.slots import Notes, Slot, leg_table, standing_slots
from airday.season.message_lines import UNKNOWN
from airday.season.periods import Days, later
from airday.season.schema import CHANGED
from airday.system.archives import InputFile
from airday.system.wording import counted, listed
from airday.tables.schema import DAY_MIN

# Beyond this, the arrival is more likely just before the departure than a day after it.
LONGEST_BLOCK_MIN = 21 * 60
READ_EXTRAS = {"TA", "TD"}


def add_messages(files: list[InputFile], span: range | None, found: Found, ledger: Ledger) -> None:
    messages, notes = [], Notes()
    for file in files:
        messages += (own := read_messages(file, ledger))
        _describe(file, own, ledger)
    slots = standing_slots(messages, span, notes)
    of_slot = _joined(slots, {message.airport for message in messages}, found, notes)
    _add_turnarounds(slots, of_slot, found)
    found.kept.append(leg_table(slots))
    notes.hand_to(ledger)


def _describe(file: InputFile, messages: list[Message], ledger: Ledger) -> None:
    airports = sorted({message.airport for message in messages})
    seasons = listed(sorted({message.season for message in messages}))
    where = listed(airports) if len(airports) <= 10 else f"{len(airports):,} airports"
    unread = {name for m in messages for entry in m.entries for name in entry.extras} - READ_EXTRAS
    ledger.assume(
        f"{file.label} has {counted(len(messages), 'slot message')}, for {where} in {seasons}.",
        "Times are UTC, at the stand. Seats count as passengers.",
        *[f"Ignored: the elements {', '.join(sorted(unread))}."] * bool(unread),
    )


def _joined(
    slots: list[Slot], airports: set[str], found: Found, notes: Notes
) -> dict[Slot, list[Request]]:
    """The dates on which only one airport has a flight stay a series at that airport alone."""
    flights: dict[tuple[str, ...], tuple[list[Slot], list[Slot]]] = defaultdict(lambda: ([], []))
    for slot in slots:
        here, there = slot.message.airport, slot.end.other_airport
        route = (there, here) if slot.is_arrival else (here, there)
        flights[slot.flight, *route][slot.is_arrival].append(slot)
    left, of_slot = {slot: slot.days for slot in slots}, defaultdict(list)
    for departures, arrivals in flights.values():
        for leaves, lands in sorted(product(departures, arrivals), key=lambda p: _block_min(*p)):
            nights = (leaves.minute + _block_min(leaves, lands)) // DAY_MIN
            days = left[leaves] & later(left[lands], -nights)
            if days and 0 < _block_min(leaves, lands) <= LONGEST_BLOCK_MIN:
                left[leaves] -= days
                left[lands] -= later(days, nights)
                found.requests.append(request := _both_ends(leaves, lands, days, notes))
                of_slot[leaves].append(request)
                of_slot[lands].append(request)
    for slot, days in left.items():
        if days:
            found.requests.append(request := _one_end(slot, days))
            of_slot[slot].append(request)
            if slot.end.other_airport in airports:
                doubt = "on some dates, no line of the other airport's messages fits it"
                notes.add(slot, "doubtful", doubt)
    return of_slot


def _block_min(leaves: Slot, lands: Slot) -> int:
    return (lands.minute - leaves.minute) % DAY_MIN


def _one_end(slot: Slot, days: Days) -> Request:
    line, here, other = slot.entry.line, slot.message.airport, slot.end.other_airport
    return Request(
        operator=slot.end.operator,
        number=slot.end.number,
        origin="" if slot.is_arrival else here,
        destination=here if slot.is_arrival else "",
        minute=slot.minute,
        block_min=0,
        days=days,
        rank=slot.rank,
        historic_min=slot.historic_min,
        seats=line.seats,
        aircraft_type="" if line.aircraft_type == UNKNOWN else line.aircraft_type,
        service=slot.end.service,
        origin_terminal="" if slot.is_arrival else slot.terminal,
        destination_terminal=slot.terminal if slot.is_arrival else "",
        other_airport="" if other == UNKNOWN else other,
    )


def _both_ends(leaves: Slot, lands: Slot, days: Days, notes: Notes) -> Request:
    """A series has one class. The later is taken, since one airport's rights bind no other."""
    request, weaker = _one_end(leaves, days), max(leaves, lands, key=lambda slot: slot.rank)
    request.destination, request.destination_terminal = lands.message.airport, lands.terminal
    request.block_min, request.other_airport = _block_min(leaves, lands), ""
    request.rank, request.historic_min = weaker.rank, weaker.historic_min
    if leaves.rank != lands.rank:
        notes.add(weaker, "doubtful", "its two ends have different classes, and the later is used")
    elif leaves.historic_min != lands.historic_min:
        doubt = "its two ends change by different times, and the departure's change is used"
        notes.add(lands, "doubtful", doubt)
    return request


def _add_turnarounds(slots: list[Slot], of_slot: dict[Slot, list[Request]], found: Found) -> None:
    """One line is one request, so both fly or neither, unless only one has historic rights."""
    lines: dict[tuple[str, int], tuple[list[Slot], list[Slot]]] = defaultdict(lambda: ([], []))
    for slot in slots:
        lines[slot.message.source, slot.entry.number][slot.is_arrival].append(slot)
    for departures, arrivals in lines.values():
        for leaves, lands in product(departures, arrivals):
            ground_min = leaves.end.minute - lands.end.minute
            for inbound, outbound in product(of_slot[lands], of_slot[leaves]):
                if inbound is not outbound and inbound.meets(outbound, ground_min):
                    together = min(inbound.rank, outbound.rank) > CHANGED
                    found.turnarounds[inbound, outbound] = ground_min, together
