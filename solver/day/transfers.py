"""Passengers' transfers among a problem's legs, and the counts that stand for them.

Transfers form a network, so they cannot be planned rotation by rotation as turnarounds are. Each
has instead a count for every slot, with room for one flight. The inbound flight is in it if its
passengers are not ready before that slot, and the outbound flight if it leaves before it. The
transfer holds exactly if none of its counts has both. Few of them are ever needed.
"""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.plans.trajectories import Trajectories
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

    A count is known by its transfer's number * slot_count + the last slot that is too early.
    """
    slots, leg_count = all_.slot_count, len(transfers.leg_start) - 1
    leaves, lands = np.full(leg_count, slots), np.full(leg_count, -slots)
    np.minimum.at(leaves, leg, used % slots)
    np.maximum.at(lands, leg, used % slots + all_.extra_min[used // slots])
    first = leaves[transfers.outbound]
    ready = np.minimum(lands[transfers.inbound] - transfers.slack_min, slots)
    return ranges(transfers.number * slots + first, np.maximum(ready - first, 0))


def spans_with(
    transfers: LegTransfers, all_: Trajectories, flights: Ints, counts: Ints, first_count: int
) -> Footprints:
    """The trajectories' spans, and those of these counts, numbered on from `first_count`."""
    number, too_early = np.divmod(counts, all_.slot_count)
    transfer, last_slot = np.searchsorted(transfers.number, number), all_.slot_count - 1

    def each_option(legs: Ints) -> tuple[Ints, Ints]:
        flight = flights[legs[transfer]]
        sizes = np.diff(all_.option_start)[flight]
        return np.repeat(np.arange(len(counts)), sizes), ranges(all_.option_start[flight], sizes)

    in_count, in_option = each_option(transfers.inbound)
    out_count, out_option = each_option(transfers.outbound)
    too_late = (too_early + 1 + transfers.slack_min[transfer])[in_count] - all_.extra_min[in_option]
    count, option = np.append(in_count, out_count), np.append(in_option, out_option)
    first = np.append(np.maximum(too_late, 0), np.zeros_like(out_count))
    last = np.append(np.full_like(in_count, last_slot), too_early[out_count])
    kept = np.flatnonzero(first <= last)
    kept = kept[np.argsort(option[kept], kind="stable")]

    spans, place = all_.spans, all_.spans.start[option[kept] + 1]
    return Footprints(
        spans.start + offsets(np.bincount(option[kept], minlength=len(all_.route))),
        np.insert(spans.count, place, first_count + count[kept]),
        np.insert(spans.first, place, first[kept]),
        np.insert(spans.last, place, last[kept]),
    )
