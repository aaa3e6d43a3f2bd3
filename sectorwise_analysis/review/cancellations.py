"""Why a flight was cancelled: what blocks it, or the leg of its aircraft that took it along."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.limits.footprints import Footprints
from airday.plans.rules import MAX_WINDOW_MIN
from airday.plans.shift import felt_min, shift_min
from airday.system.arrays import Bools, Ints, ints
from airday.system.wording import counted, listed
from airday.tables.schema import SECTOR_KINDS
from sectorwise_analysis.review.obstacles import (
    FullHour,
    KeptTies,
    LimitObstacle,
    Transfer,
    Turnaround,
    limit_obstacles,
)
from sectorwise_analysis.review.review import Review


class Place(NamedTuple):
    """The first trajectory from a flight's request on that has room, and finds its aircraft and
    passengers there.
    """

    wait_min: int
    shift_min: int


class Hindrance(NamedTuple):
    """What rules out a cancelled flight's request. `place` is None if a whole day has none."""

    flight: int
    words: str
    place: Place | None

    @property
    def wait_min(self) -> int:
        return MAX_WINDOW_MIN + 1 if self.place is None else self.place.wait_min


class Cancellations:
    """Each is judged while the flights that fly stay as planned."""

    def __init__(self, review: Review) -> None:
        self._review, self._ids = review, review.flights["flight_id"].tolist()
        self._origin, self._destination = (
            review.flights[end].tolist() for end in ("origin", "destination")
        )
        self._ties, self._hindrances = KeptTies(review), dict[int, Hindrance | None]()
        self._arrival_min = review.traffic.arrival_min(review.plan)

    @cached_property
    def together(self) -> dict[int, list[int]]:
        """For each cancelled flight, the legs that can only go with it, itself among them.

        They end where the aircraft is back at the first one's origin, or with its last flight.
        """
        review, found = self._review, dict[int, list[int]]()
        following = review.traffic.neighbours(review.rules.turnaround_min)[1]
        after = np.where(review.plan.is_cancelled[following], following, -1).tolist()
        for first in np.flatnonzero(review.plan.is_cancelled).tolist():
            if first not in found:
                legs = [first]
                while self._destination[legs[-1]] != self._origin[first] and after[legs[-1]] >= 0:
                    legs.append(after[legs[-1]])
                found |= dict.fromkeys(legs, legs)
        return found

    def others(self, flight: int) -> tuple[str, ...]:
        return tuple(self._ids[leg] for leg in self.together[flight] if leg != flight)

    def reason(self, flight: int) -> str:
        legs, others = self.together[flight], self.others(flight)
        has_return = legs[:-1] == [flight] and self._destination[legs[1]] == self._origin[flight]
        company, named = "", []
        if has_return:
            company, named = ", with its return,", [f"Its return is flight {others[0]}."]
        elif others:
            company = f", with its aircraft's flight{'s' * (len(others) > 1)} {listed(others)},"
        if (cause := self.cause(flight)) is None:
            whose = "their requests" if others else "its request"
            aim = f"This run aimed at {self._review.summary.objective}."
            if self._review.summary.options.get("reconcile") is False:
                aim = "Its cluster was solved alone and not reconciled."
            said = [f"It is cancelled{company or ','} although {whose} would fit.", aim]
        else:
            because = f"It is cancelled{company} because {self._because(flight, cause)}."
            said = [because, self._weighing(flight, cause)]
        return " ".join([*said, *named])

    def cause(self, flight: int) -> Hindrance | None:
        """Its own if that alone stops it, or else that of the leg which would wait longest."""
        own = self._hindrance(flight)
        if own is not None and own.wait_min > self._review.freedom.latest_min[flight]:
            return own
        found = filter(None, [own, *map(self._hindrance, self.together[flight])])
        return max(found, key=lambda hindrance: hindrance.wait_min, default=None)

    def _because(self, flight: int, cause: Hindrance) -> str:
        words = cause.words
        if cause.flight != flight:
            words = f"flight {self._ids[cause.flight]} cannot fly as requested: {words}"
        if cause.place is None:
            return f"{words} and there is no place within 24 hours"
        if cause.wait_min:
            return f"{words} and the next place is {counted(cause.wait_min, 'minute')} away"
        return words.removesuffix(",")

    def _weighing(self, flight: int, cause: Hindrance) -> str:
        """Why the next place was not taken."""
        freedom, rules = self._review.freedom, self._review.rules
        who = "It" if cause.flight == flight else "That flight"
        most_min = int(freedom.latest_min[cause.flight])
        if cause.place is None or cause.wait_min > most_min:
            if self._review.is_exempt[cause.flight]:
                return f"{who} is exempt from delay."
            return f"{who} may wait {counted(most_min, 'minute')} at most."
        legs = self.together[flight]
        worth_min = freedom.cancel_cost_min[legs].sum()
        which = "it" if len(legs) == 1 else f"the {len(legs)} flights"
        worth = f"Cancelling {which} counts as {worth_min:,.10g} min of shift."
        if not cause.wait_min:
            return worth
        wait = f"The wait would count as {felt_min(cause.place.shift_min, rules.equity):,.0f}"
        return f"{worth} {wait}, before what it passes on to other flights."

    def _hindrance(self, flight: int) -> Hindrance | None:
        if flight not in self._hindrances:
            self._hindrances[flight] = self._found(flight)
        return self._hindrances[flight]

    def _found(self, flight: int) -> Hindrance | None:
        ties, own = self._ties, self._ties.of_flight(flight)
        # A cancelled flight stands at its request in the plan.
        ground_min = self._review.plan.departure_min[ties.outbound[own]]
        ground_min = ground_min - self._arrival_min[ties.inbound[own]]
        broken = [
            ties.obstacle(own[n], flight, ground_min[n])
            for n in np.flatnonzero(ground_min < ties.needed_min[own])
        ]
        full = self._full_hours.get(flight)
        if not full and not broken:
            return None
        late = [tie for tie in broken if tie.is_before]
        ready_min = max(map(_lacking_min, late), default=0)
        spans = self._full_spans(flight)
        place = self._next_place(flight, spans, ready_min)
        if full and (place is None or place.wait_min > ready_min or not late):
            return Hindrance(flight, self._limits_in_the_way(full, spans, place), place)
        return Hindrance(flight, _tie_words(max(late or broken, key=_lacking_min)), place)

    @cached_property
    def _full_hours(self) -> dict[int, list[LimitObstacle]]:
        found: dict[int, list[LimitObstacle]] = {}
        for obstacle in limit_obstacles(self._review, self._review.plan.is_cancelled):
            found.setdefault(obstacle.flight, []).append(obstacle)
        return found

    def _full_spans(self, flight: int) -> Footprints:
        """The full counts on each route that it may take, over a whole day's wait."""
        routes = self._review.allowed_routes(flight)
        each = np.ones_like(routes)
        journeys = Plan(each * self._review.traffic.request.departure_min[flight], routes)
        return self._review.full.footprints(journeys, (0 * each, MAX_WINDOW_MIN * each))

    def _limits_in_the_way(
        self, at_request: list[LimitObstacle], spans: Footprints, place: Place | None
    ) -> str:
        """One that rules out the request, and the one that fills most of the wait if it is not."""
        full, wait_min = self._review.full, MAX_WINDOW_MIN if place is None else place.wait_min
        series, row = np.unique(full.series(ints(spans.count)), return_inverse=True)
        is_full = _covered(len(series), row, spans)[:, : wait_min + 1]
        full_min = dict(zip(series.tolist(), is_full.sum(axis=1).tolist(), strict=True))
        first = min(at_request, key=lambda of: (of.full.capacity > 0, -full_min[of.series]))
        words, longest = _limit_words(first.full), max(full_min, key=full_min.__getitem__)
        if first.full.capacity and full_min[longest] > 2 * full_min[first.series]:
            limit = Limit.of(full.strands[full.strands["series"] == longest].iloc[0])
            words += f", later that on {limit},"
        return words

    def _next_place(self, flight: int, spans: Footprints, ready_min: int) -> Place | None:
        review, traffic = self._review, self._review.traffic
        routes = review.allowed_routes(flight)
        route = np.repeat(np.arange(len(routes)), np.diff(spans.start))
        is_free = ~_covered(len(routes), route, spans)[:, ready_min:]
        if not is_free.any():
            return None
        first = int(is_free.any(axis=0).argmax())
        extra_min = traffic.duration_min[routes[is_free[:, first]]]
        extra_min = extra_min - traffic.duration_min[traffic.request.route[flight]]
        wait_min = ready_min + first
        moved_min = shift_min(wait_min, wait_min + extra_min, review.rules.shift == "early-late")
        return Place(wait_min, int(moved_min.min()))


def cancellation_table(review: Review) -> pd.DataFrame:
    """A row for each cancelled flight, under its number."""
    flights = np.flatnonzero(review.plan.is_cancelled)
    columns = ["flight_id", "operator", "origin", "destination", "requested_departure"]
    reasons = map(Cancellations(review).reason, flights.tolist()) if len(flights) else ()
    return review.flights.iloc[flights][columns].assign(
        cancel_cost_min=review.freedom.cancel_cost_min[flights],
        reason=pd.Series(list(reasons), flights, dtype="str"),
    )


def _covered(rows: int, row: Ints, spans: Footprints) -> Bools:
    """For each row and each minute of waiting: does one of the row's spans hold that minute?"""
    steps = np.zeros((rows, MAX_WINDOW_MIN + 2), np.int32)
    np.add.at(steps, (row, spans.first), 1)
    np.add.at(steps, (row, spans.last + 1), -1)
    return steps.cumsum(axis=1)[:, :-1] > 0


def _lacking_min(tie: Turnaround | Transfer) -> int:
    return tie.needed_min - tie.ground_min


def _limit_words(full: FullHour) -> str:
    if full.capacity:
        return f"the limit on {Limit.of(vars(full))} is reached"
    closed_to = "" if full.kind in (*SECTOR_KINDS, "movement") else f" to {full.kind}s"
    return f"{full.location} is closed{closed_to}" + (full.flow and f" (flow {full.flow})")


def _tie_words(tie: Turnaround | Transfer) -> str:
    if isinstance(tie, Turnaround) and tie.is_before:
        return f"its aircraft is late from flight {tie.flight_id}"
    return str(tie)
