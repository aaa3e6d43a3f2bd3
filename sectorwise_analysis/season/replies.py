"""A season's allocation as the SCR messages with which each airport answers each airline."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from textwrap import wrap
from typing import Any, NamedTuple

import pandas as pd

from airday.files.allocation_files import ANSWERS
from airday.importers.records.airports import iata_code
from airday.season.message_lines import (
    AIRPORT,
    FLIGHT,
    UNKNOWN,
    End,
    Line,
    day_text,
    flight_text,
    line_text,
)
from airday.season.periods import Days, day_number, later, periods_of, season_code
from airday.season.schema import CHANGED, STEP_MIN
from airday.system.errors import require
from airday.system.wording import did_you_mean
from airday.tables.schema import DAY_MIN
from sectorwise_analysis.season.review import SeasonReview

SIDES = ("origin", "destination")
MOST_SEATS, MOST_NIGHTS, TEXT_WIDTH = 999, 9, 64


class Reply(NamedTuple):
    airport: str
    operator: str
    season: str
    text: str


@dataclass(eq=False)
class Answer:
    """To one end of a series. `days` are the dates of departure that no line has taken yet.

    moved_min: None if it is refused. held_min: to its historic time, or None if it has none.
    """

    airport: str
    is_arrival: bool
    end: End
    aircraft: tuple[int, str]
    days: Days
    moved_min: int | None
    held_min: int | None
    terminal: str
    reason_code: str
    remark: str


@dataclass
class Body:
    lines: list[tuple[str, int, list[str]]] = field(default_factory=list)
    remarks: dict[str, None] = field(default_factory=dict)


def replies(review: SeasonReview, airport: str | None, operator: str | None) -> list[Reply]:
    answers = _answers(review, airport, operator)
    bodies: dict[tuple[str, str, str], Body] = defaultdict(Body)
    for group, days in _groups(review, answers):
        lead = group[0]
        by_season = defaultdict(set)
        for day in days:
            by_season[season_code(day + lead.end.minute // DAY_MIN)].add(day)
        for season, own in by_season.items():
            body = bodies[lead.airport, lead.end.operator, season]
            flight = flight_text(lead.end.operator, lead.end.number)
            body.lines.append((flight, min(own), list(_lines(group, frozenset(own)))))
            body.remarks |= dict.fromkeys(answer.remark for answer in group if answer.remark)
    sent = day_text(day_number(datetime.date.fromisoformat(review.summary.created[:10])))
    general = _free_text("GI", review.summary.derived_limits or "")
    messages = []
    for (here, airline, season), body in sorted(bodies.items()):
        lines = ["SCR", f"/{review.summary.run_id.upper()}", season, sent, here]
        lines += [text for *_, texts in sorted(body.lines) for text in texts]
        lines += [text for remark in sorted(body.remarks) for text in _free_text("SI", remark)]
        messages.append(Reply(here, airline, season, "\n".join([*lines, *general, ""])))
    return messages


def _free_text(mark: str, text: str) -> list[str]:
    return [f"{mark} {line}" for line in wrap(text.upper(), TEXT_WIDTH)]


def _answers(
    review: SeasonReview, airport: str | None, operator: str | None
) -> dict[tuple[int, bool], Answer]:
    """By series, and whether it is the arrival."""
    timetable, chosen = review.timetable, set(review.allocation_of(operator)["series_id"])
    given = review.run.allocation.set_index("series_id").loc[timetable.series["series_id"]]
    rows = timetable.series.assign(
        **{
            name: given[name].array
            for name in ("displacement_min", "reason", *ANSWERS)
            if name in given
        }
    )
    wanted, limited = _airports(review, airport), set(timetable.limits["airport"])
    answers = {}
    for series, row in enumerate(rows.to_dict("records")):
        if row["series_id"] not in chosen:
            continue
        days = frozenset(timetable.dates.of(series).tolist())
        for is_arrival, side in ((False, "origin"), (True, "destination")):
            if row[side] in wanted:
                is_alone = review.ends is not None and row[side] in limited
                moved_min = row[ANSWERS[is_arrival] if is_alone else "displacement_min"]
                answer = _answer(review, series, row, is_arrival, days)
                answer.moved_min = None if pd.isna(moved_min) else int(moved_min)
                answers[series, is_arrival] = answer
    require(bool(answers), f"{operator} has no series at {airport}. Check the two codes.")
    return answers


def _airports(review: SeasonReview, airport: str | None) -> set[str]:
    series = review.timetable.series
    served = {*series["origin"], *series["destination"]} - {""}
    if airport is not None:
        found = {code for code in served if _code(code) == _code(airport) != UNKNOWN}
        found |= served & {airport}
        require(
            bool(found),
            f"Run {review.summary.run_id} has no airport {airport!r}."
            + did_you_mean(airport, served),
        )
        served = found
    limited = set(review.timetable.limits["airport"])
    for code in sorted(served if airport else served & limited):
        require(
            _code(code) != UNKNOWN,
            f"A slot message names its airport by an IATA code, and none is known for {code!r}. "
            "Choose another with --airport, or export to .xlsx.",
        )
    return {code for code in served if _code(code) != UNKNOWN}


def _code(airport: str) -> str:
    code = airport.upper()
    return code if re.fullmatch(AIRPORT, code) else iata_code(code) or UNKNOWN


def _answer(
    review: SeasonReview, series: int, row: dict[Any, Any], is_arrival: bool, days: Days
) -> Answer:
    timetable, side = review.timetable, SIDES[is_arrival]
    operator, number, is_made_up = _flight(row, series)
    minute = int((timetable.lands_min if is_arrival else timetable.leaves_min)[series])
    other = _code(row[SIDES[not is_arrival]] or row["other_airport"])
    service = row["service_type"] if re.fullmatch("[A-Z]", row["service_type"]) else "J"
    seats = 0 if pd.isna(row["passengers"]) else min(int(row["passengers"]), MOST_SEATS)
    kind = row["aircraft_type"] if re.fullmatch("[A-Z0-9]{3}", row["aircraft_type"]) else UNKNOWN
    is_held = timetable.rank[series] <= CHANGED
    name = flight_text(operator, number)
    if is_made_up:
        name += f" stands for series {row['series_id']}"
    elif row["series_id"] != operator + number:
        name += f" (series {row['series_id']})"
    return Answer(
        airport=_code(row[side]),
        is_arrival=is_arrival,
        end=End(operator, number, other, minute, service),
        aircraft=(seats, kind),
        days=days,
        moved_min=None,
        held_min=STEP_MIN * int(timetable.historic[series]) if is_held else None,
        terminal=re.sub(r"[\s/]+", "-", row[f"{side}_terminal"]).upper(),
        reason_code=_reason_code(review, series, is_arrival, row[side]),
        remark=f"{name} {row['reason']}" if row["reason"] or is_made_up else "",
    )


def _flight(row: dict[Any, Any], series: int) -> tuple[str, str, bool]:
    """Its airline and number, and whether the number had to be made up."""
    operator, number = row["operator"].upper(), row["flight_number"].upper()
    airline = operator if re.fullmatch("[A-Z0-9]{2}[A-Z]?", operator) else "ZZ"
    for text in (airline + number, number, row["series_id"].upper().partition("-")[0]):
        if (found := FLIGHT.fullmatch(text)) and operator in ("", found["operator"]):
            return found["operator"], found["number"], False
    return airline, str(series % 9999 + 1), True


def _reason_code(review: SeasonReview, series: int, is_arrival: bool, airport: str) -> str:
    """Such as R010 for the ten-minute runway limit, if the window that is full is here."""
    reasons = review.reasons
    if review.ends is not None:
        series = int((review.ends.arrival if is_arrival else review.ends.departure)[series])
    if series < 0 or not reasons.obstacles.full_dates[series]:
        return ""
    limit = reasons.timetable.limits.iloc[
        int(reasons.obstacles.window[series] // reasons.timetable.limit_cells)
    ]
    if limit["airport"] != airport or limit["per_min"] > 999:
        return ""
    is_terminal = limit["unit"] == "passengers" or limit["terminal"]
    return f"{'T' if is_terminal else 'R'}{limit['per_min']:03}"


def _groups(
    review: SeasonReview, answers: dict[tuple[int, bool], Answer]
) -> Iterator[tuple[list[Answer], Days]]:
    """The ends that share a line, and their dates, from which all their minutes count."""
    turnarounds, ties = review.run.season.turnarounds, review.timetable.turnarounds
    stays_min = [] if turnarounds is None else turnarounds["ground_min"].tolist()
    for inbound, outbound, stay_min in zip(ties.inbound, ties.outbound, stays_min, strict=True):
        lands, leaves = answers.get((inbound, True)), answers.get((outbound, False))
        if lands is None or leaves is None:
            continue
        nights = round((lands.end.minute + stay_min - leaves.end.minute) / DAY_MIN)
        minute = leaves.end.minute + nights * DAY_MIN
        pair = [lands, replace(leaves, end=leaves.end._replace(minute=minute))]
        if _fit_one_line(*pair) and (days := lands.days & later(leaves.days, -nights)):
            lands.days -= days
            leaves.days -= later(days, nights)
            yield pair, days
    yield from (([answer], answer.days) for answer in answers.values() if answer.days)


def _fit_one_line(lands: Answer, leaves: Answer) -> bool:
    def kind(of: Answer) -> tuple[object, ...]:
        return of.end.operator, of.aircraft, of.moved_min is None, of.held_min is None

    ground_min = leaves.end.minute - lands.end.minute
    shifts = (0, 0), (lands.moved_min, leaves.moved_min), (lands.held_min, leaves.held_min)
    stays_min = [ground_min + (out or 0) - (in_ or 0) for in_, out in shifts]
    is_a_stay = min(stays_min) > 0 and max(stays_min) < MOST_NIGHTS * DAY_MIN
    return kind(lands) == kind(leaves) and is_a_stay


def _actions(group: list[Answer]) -> list[tuple[str, list[int]]]:
    """Each line's action, and how far from the request each of its ends is."""
    asked = [0] * len(group)
    moved, held = [of.moved_min or 0 for of in group], [of.held_min or 0 for of in group]
    if group[0].moved_min is None:
        return [("U", asked)]
    if moved == asked:
        return [*[("X", held)] * (held != asked), ("K", asked)]
    if held == asked:
        return [("U", asked), ("O", moved)]
    return [("H", held), ("U", asked), *[("O", moved)] * (moved != held)]


def _lines(group: list[Answer], days: Days) -> Iterator[str]:
    for action, shifts_min in _actions(group):
        ends = {
            answer.is_arrival: answer.end._replace(minute=answer.end.minute + shift_min)
            for answer, shift_min in zip(group, shifts_min, strict=True)
        }
        extras = [
            f"{mark}{'A' if answer.is_arrival else 'D'}.{value}"
            for answer in group
            for mark, value in (("C", answer.reason_code * (action == "U")), ("T", answer.terminal))
            if value
        ]
        for period in periods_of(days):
            yield line_text(
                Line(action, period, *group[0].aircraft, ends.get(True), ends.get(False))
            )
            if extras:
                yield f"/ {' '.join(extras)}/"
