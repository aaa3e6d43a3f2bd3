"""Passengers' transfers among a problem's legs, and the counts that stand for them.

Transfers form a network, so they cannot be planned rotation by rotation as turnarounds are. Each
has instead a count for every minute, with room for one flight. The inbound flight is in it if its
passengers are not ready before that minute, and the outbound flight if it leaves before it. The
transfer holds exactly if none of its counts has both. Few of them are ever needed.
"""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.plans.trajectories import ON_TIME, Trajectories, delay_of, routing_of, trajectory_of
from airday.system.arrays import Bools, Ints, offsets, ranges


class LegTransfers(NamedTuple):
    """The inbound leg's arrival delay may exceed the outbound's departure delay by `slack_min`.

    `number` rises, and is the same in a cluster as in the whole day. Leg n is an end of the
    transfers in `of_leg`, from `leg_start[n]` to `leg_start[n + 1]`.
    """

    number: Ints
    inbound: Ints
    outbound: Ints
    slack_min: Ints
    leg_start: Ints
    of_leg: Ints

    def among(self, inside: Bools) -> "LegTransfers":
        """Those between these legs, which are numbered anew."""
        kept, leg = inside[self.inbound] & inside[self.outbound], np.cumsum(inside) - 1
        ends = leg[self.inbound[kept]], leg[self.outbound[kept]]
        return leg_transfers(self.number[kept], *ends, self.slack_min[kept], int(inside.sum()))

    def spare_min(self, trajectories: Trajectories, chosen: Ints) -> Ints:
        """By how much each could still shrink."""
        lands_min = trajectories.arrival_delay_min(chosen[self.inbound])
        return self.slack_min - lands_min + trajectories.departure_delay_min(chosen[self.outbound])


def leg_transfers(
    number: Ints, inbound: Ints, outbound: Ints, slack_min: Ints, leg_count: int
) -> LegTransfers:
    ends = np.concatenate([inbound, outbound])
    of_leg = np.tile(np.arange(len(number)), 2)[np.argsort(ends, kind="stable")]
    leg_start = offsets(np.bincount(ends, minlength=leg_count))
    return LegTransfers(number, inbound, outbound, slack_min, leg_start, of_leg)


def breakable_counts(transfers: LegTransfers, all_: Trajectories, leg: Ints, used: Ints) -> Ints:
    """The counts that two of these trajectories could overload. `leg` says whose each is.

    A count is numbered as a trajectory is: by its transfer, and the last delay that is too early.
    """
    leg_count = len(transfers.leg_start) - 1
    leaves_min, lands_min = np.full(leg_count, ON_TIME), np.full(leg_count, -ON_TIME)
    end_min = np.full(leg_count, -ON_TIME)
    end_min[leg] = all_.latest_min[all_.flight_of(used)] + 1
    np.minimum.at(leaves_min, leg, delay_of(used))
    np.maximum.at(lands_min, leg, all_.arrival_delay_min(used))
    first_min = leaves_min[transfers.outbound]
    ready_min = lands_min[transfers.inbound] - transfers.slack_min
    sizes = np.minimum(ready_min, end_min[transfers.outbound]) - first_min
    return ranges(trajectory_of(transfers.number, first_min), np.maximum(sizes, 0))


def spans_with(
    transfers: LegTransfers, all_: Trajectories, flights: Ints, counts: Ints, first_count: int
) -> Footprints:
    """The trajectories' spans, and those of these counts, numbered on from `first_count`."""
    transfer, too_early = np.searchsorted(transfers.number, routing_of(counts)), delay_of(counts)

    def each_routing(legs: Ints) -> tuple[Ints, Ints]:
        flight = flights[legs[transfer]]
        sizes = np.diff(all_.routing_start)[flight]
        return np.repeat(np.arange(len(counts)), sizes), ranges(all_.routing_start[flight], sizes)

    in_count, in_routing = each_routing(transfers.inbound)
    out_count, out_routing = each_routing(transfers.outbound)
    too_late = (too_early + 1 + transfers.slack_min[transfer])[in_count] - all_.extra_min[
        in_routing
    ]
    count, routing = np.append(in_count, out_count), np.append(in_routing, out_routing)
    first = np.append(too_late, np.full_like(out_count, -ON_TIME))
    last = np.append(np.full_like(in_count, ON_TIME), too_early[out_count])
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
