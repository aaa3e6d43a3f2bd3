"""Passengers' transfers among a problem's legs, and the counts that stand for them.

Transfers form a network, so they cannot be planned rotation by rotation as turnarounds are. Each
has instead a count for every minute, with room for one flight. The inbound flight is in it if its
passengers are not ready before that minute, and the outbound flight if it leaves before it. The
transfer holds exactly if none of its counts has both. Few of them are ever needed.

The turnaround between the flights on either side of a cancelled run is kept in the same way. Its
counts also hold each of the run's flights while that is cancelled, and have a place for each.
"""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.plans.traffic import Ties
from airday.plans.trajectories import ON_TIME, Trajectories, delay_of, routing_of, trajectory_of
from airday.system.arrays import Bools, Ints, offsets, ranges


class LegTransfers(NamedTuple):
    """The inbound leg's arrival delay may exceed the outbound's departure delay by `slack_min`.

    That binds only while both fly, and the `skipped` legs after the inbound one are all cancelled.
    `number` rises, and is the same in a cluster as in the whole day. Leg n is an end of the
    transfers in `of_leg`, from `leg_start[n]` to `leg_start[n + 1]`.
    """

    number: Ints
    inbound: Ints
    outbound: Ints
    slack_min: Ints
    skipped: Ints
    leg_start: Ints
    of_leg: Ints

    def has_skipped(self, is_marked: Bools) -> Bools:
        """For each: are all of its skipped legs marked?"""
        marked = np.cumsum(is_marked)
        has: Bools = marked[self.inbound + self.skipped] - marked[self.inbound] == self.skipped
        return has

    def lie_within(self, inside: Bools) -> Bools:
        lie: Bools = inside[self.inbound] & inside[self.outbound] & self.has_skipped(inside)
        return lie

    def among(self, inside: Bools) -> "LegTransfers":
        """Those within these legs, which are numbered anew."""
        kept, leg = self.lie_within(inside), np.cumsum(inside) - 1
        ties = Ties(leg[self.inbound[kept]], leg[self.outbound[kept]], self.slack_min[kept])
        return leg_transfers(self.number[kept], ties, self.skipped[kept], int(inside.sum()))

    def spare_min(self, trajectories: Trajectories, chosen: Ints) -> Ints:
        """By how much each could still shrink, whether it binds or not."""
        lands_min = trajectories.arrival_delay_min(chosen[self.inbound])
        return self.slack_min - lands_min + trajectories.departure_delay_min(chosen[self.outbound])

    def broken_legs(self, trajectories: Trajectories, chosen: Ints) -> Ints:
        is_cancelled = trajectories.is_cancelled(chosen)
        binds = ~is_cancelled[self.inbound] & ~is_cancelled[self.outbound]
        binds &= self.has_skipped(is_cancelled)
        is_broken = binds & (self.spare_min(trajectories, chosen) < 0)
        firsts = ranges(self.inbound[is_broken], self.skipped[is_broken] + 1)
        return np.append(firsts, self.outbound[is_broken])


def leg_transfers(number: Ints, ties: Ties, skipped: Ints, leg_count: int) -> LegTransfers:
    legs, each = np.append(ties.inbound, ties.outbound), np.arange(len(number))
    of_leg = np.append(each, each)[np.argsort(legs, kind="stable")]
    leg_start = offsets(np.bincount(legs, minlength=leg_count))
    return LegTransfers(
        number, ties.inbound, ties.outbound, ties.slack_min, skipped, leg_start, of_leg
    )


def breakable_counts(transfers: LegTransfers, all_: Trajectories, leg: Ints, used: Ints) -> Ints:
    """The counts that two of these trajectories could overload. `leg` says whose each is.

    A count is numbered as a trajectory is: by its transfer, and the last delay that is too early.
    """
    leg_count, is_cancelled = len(transfers.leg_start) - 1, all_.is_cancelled(used)
    may_bind = transfers.has_skipped(np.bincount(leg[is_cancelled], minlength=leg_count) > 0)
    leg, used = leg[~is_cancelled], used[~is_cancelled]
    leaves_min, lands_min = np.full(leg_count, ON_TIME), np.full(leg_count, -ON_TIME)
    end_min = np.full(leg_count, -ON_TIME)
    end_min[leg] = all_.latest_min[all_.flight_of(used)] + 1
    np.minimum.at(leaves_min, leg, delay_of(used))
    np.maximum.at(lands_min, leg, all_.arrival_delay_min(used))
    first_min = leaves_min[transfers.outbound]
    ready_min = lands_min[transfers.inbound] - transfers.slack_min
    sizes = np.minimum(ready_min, end_min[transfers.outbound]) - first_min
    return ranges(trajectory_of(transfers.number, first_min), may_bind * np.maximum(sizes, 0))


def spans_with(
    transfers: LegTransfers, all_: Trajectories, flights: Ints, counts: Ints, first_count: int
) -> Footprints:
    """The trajectories' spans, and those of these counts, numbered on from `first_count`."""
    transfer, too_early = np.searchsorted(transfers.number, routing_of(counts)), delay_of(counts)

    def each_routing(count: Ints, legs: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
        sizes = (end - start)[flights[legs]]
        return np.repeat(count, sizes), ranges(start[flights[legs]], sizes)

    each, flown = np.arange(len(counts)), (all_.routing_start[:-1], all_.flown_end)
    inbound, skipped = transfers.inbound[transfer], transfers.skipped[transfer]
    in_count, in_routing = each_routing(each, inbound, *flown)
    out_count, out_routing = each_routing(each, transfers.outbound[transfer], *flown)
    skip_count, skip_routing = each_routing(
        np.repeat(each, skipped), ranges(inbound + 1, skipped), flown[1], all_.routing_start[1:]
    )
    too_late = (too_early + 1 + transfers.slack_min[transfer])[in_count] - all_.extra_min[
        in_routing
    ]
    count = np.concatenate([in_count, out_count, skip_count])
    routing = np.concatenate([in_routing, out_routing, skip_routing])
    first = np.concatenate([too_late, np.full_like(out_count, -ON_TIME), 0 * skip_count])
    last = np.concatenate([np.full_like(in_count, ON_TIME), too_early[out_count], 0 * skip_count])
    first = np.maximum(first, all_.earliest_min[all_.flight[routing]])
    last = np.minimum(last, all_.latest_min[all_.flight[routing]])
    kept = np.flatnonzero(first <= last)
    kept = kept[np.argsort(routing[kept], kind="stable")]

    spans, place = all_.spans, all_.spans.start[routing[kept] + 1]
    return Footprints(
        spans.start + offsets(np.bincount(routing[kept], minlength=len(all_.route))),
        np.insert(spans.count, place, first_count + count[kept]),
        np.insert(spans.first, place, first[kept]),
        np.insert(spans.last, place, last[kept]),
    )
