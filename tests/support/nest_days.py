"""A seeded NEST folder with one centre, whose elementary sectors are A to D."""

import random

from tests.support.sources import so6

MIDNIGHT_S = 1504224000
GROUPS = {"ALL": ("AB", "CD"), "AB": "AB", "CD": "CD", "AC": "AC", "BD": "BD"}
CONFIGURATIONS = {"1": ["ALL"], "2": ["AB", "CD"], "2X": ["AC", "BD"], "3": ["AB", "C", "D"]}
SCHEME = (("00:00", "08:29", "1"), ("08:30", "09:59", "3"), ("10:00", "23:59", "2"))


def busy_nest(seed, flights=40):
    """Each flight crosses A or B and then C or D, at times that differ by seconds and minutes."""
    draw, tracks, crossings = random.Random(seed), [], []
    for number in range(1, flights + 1):
        minute = draw.randrange(7 * 60, 11 * 60)
        tracks.append(so6(number, f"{minute // 60:02}:{minute % 60:02}"))
        edges = [MIDNIGHT_S + 60 * (minute + at) + draw.randrange(200) for at in (5, 18, 30)]
        for sector, entry_s, exit_s in zip(
            map(draw.choice, ("AB", "CD")), edges, edges[1:], strict=False
        ):
            crossings.append(
                f"{number} {sector} {entry_s}.0 {exit_s}.0 100 200 0 0 A_B ##A_B 75 1\n"
            )
    return {
        "day_m1.so6": "".join(tracks),
        "day_m1.t5": "".join(crossings),
        "groups.spc": "".join(
            f"A;{name};_;CS;2\n" + "".join(f"S;{member};ES\n" for member in members)
            for name, members in GROUPS.items()
        ),
        "centres.cfg": "".join(
            f"ACC;{name};{sector}\n" for name, held in CONFIGURATIONS.items() for sector in held
        ),
        "scheme.cos": "".join(f"01/09/2017;ACC;{';'.join(row)};E\n" for row in SCHEME),
        "limits.ncap": "".join(
            f"01/09/2017;{sector};00:00;23:59;{capacity};_;AS;G;B\n"
            for sector, capacity in (("ALL", 8), ("AB", 9), ("C", 5), ("AC", 7))
        ),
    }
