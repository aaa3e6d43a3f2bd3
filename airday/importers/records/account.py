"""What an import read, kept, repaired and left out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from textwrap import fill
from typing import Literal

import pandas as pd

Outcome = Literal["left out", "repaired", "doubtful"]
COLUMNS = ["flight_id", "outcome", "reason", "source", "row"]
NAMES_LISTED = 5
LINE_WIDTH = 100
# A month's other days would bury the list.
MOST_LISTED_PER_REASON = 50_000


@dataclass(frozen=True, kw_only=True)
class Account:
    """What an import read, kept, repaired and left out. Print it for a report.

    Attributes:
        rows_read: The number of rows in each file.
        flights_read: The flights that were kept, plus those that were left out.
        flights_kept: The flights of the day, with the repaired and the doubtful ones.
        flights_repaired: The flights that were repaired, for one reason or several.
        left_out: The number of flights left out, by reason.
        repaired: The number of flights repaired, by reason.
        doubtful: The number of flights that were kept but look wrong, by reason.
        routes: The number of routes in the day.
        warnings: What you should look into, a sentence each.
        assumed: How the files were read: their layouts, columns, clocks, date and properties.
        stand_ins: The number of flights whose fuel is estimated as another type's, by type.
        series: The number of series, if a season was imported. It has no routes.

    Examples:
        With `imported` from the example of `import_day`:

        >>> imported.account.flights_kept, imported.account.left_out
        (2, {})
    """

    rows_read: dict[str, int]
    flights_read: int
    flights_kept: int
    flights_repaired: int
    left_out: dict[str, int]
    repaired: dict[str, int]
    doubtful: dict[str, int]
    routes: int
    warnings: tuple[str, ...]
    assumed: tuple[str, ...] = ()
    stand_ins: dict[str, int] = field(default_factory=dict)
    series: int | None = None

    def __str__(self) -> str:
        wrapped = [fill(f"  {a}", LINE_WIDTH, subsequent_indent=" " * 6) for a in self.assumed]
        opening = ["Assumed", *wrapped, ""] if self.assumed else []
        return "\n".join([*opening, self._counts()])

    def _counts(self) -> str:
        lines = [("Rows read", sum(self.rows_read.values()), "")]
        lines += [("", count, file) for file, count in self.rows_read.items()]
        noun, made = "Flights", f"with {self.routes:,} routes"
        if self.series is not None:
            noun, made = "Legs", f"in {self.series:,} series"
        lines += [
            (f"{noun} read", self.flights_read, ""),
            (f"{noun} kept", self.flights_kept, made),
        ]
        lines += [("Fuel of", count, how) for how, count in self.stand_ins.items()]
        for title, total, reasons in (
            ("Repaired", self.flights_repaired, self.repaired),
            ("Left out", sum(self.left_out.values()), self.left_out),
        ):
            lines += [(title, total, ""), *(("", count, why) for why, count in reasons.items())]
        lines += [("Doubtful", count, why) for why, count in self.doubtful.items()]
        return "\n".join(f"{title:<13}{n:>10,}  {note}".rstrip() for title, n, note in lines)


class Ledger:
    """Collects the account while an import goes on."""

    def __init__(self) -> None:
        self.rows_read: dict[str, int] = {}
        self.warnings: list[str] = []
        self.assumed: list[str] = []
        self.stand_ins: Counter[str] = Counter()
        self._notes: list[pd.DataFrame] = [pd.DataFrame(columns=COLUMNS)]

    def note(self, flights: pd.DataFrame, outcome: Outcome, reason: str | pd.Series) -> None:
        """`flights` has the columns flight_id, source and row."""
        if len(flights):
            self._notes.append(flights.assign(outcome=outcome, reason=reason)[COLUMNS])

    def assume(self, source: str, *how: str) -> None:
        """Record how a file was read, in a line for each choice that its user should check."""
        self.assumed += [source, *(f"  {line}" for line in how)]

    def without(
        self, flights: pd.DataFrame, unwanted: pd.Series, reason: str | pd.Series
    ) -> pd.DataFrame:
        self.note(flights[unwanted], "left out", reason)
        return flights[~unwanted]

    def warn_of(self, names: Sequence[str], what: str) -> None:
        """One warning for all these names, if there are any."""
        if len(names):
            more = f" and {len(names) - NAMES_LISTED:,} more" if len(names) > NAMES_LISTED else ""
            self.warnings.append(f"{what}: {', '.join(list(names)[:NAMES_LISTED])}{more}.")

    def aside(self) -> "Ledger":
        """For other days' or actual traffic: rows and warnings count, but not notes."""
        other = Ledger()
        other.rows_read, other.warnings = self.rows_read, self.warnings
        other.assumed = self.assumed
        return other

    def left_out(self) -> dict[str, int]:
        return _reasons(pd.concat(self._notes), "left out")

    def close(
        self, kept: pd.DataFrame, route_count: int, series_count: int | None = None
    ) -> tuple[Account, pd.DataFrame]:
        """The account, and the list of flights behind it."""
        notes = pd.concat(self._notes, ignore_index=True)
        if series_count is not None:  # a row is noted for each stretch of its dates
            notes = notes[~notes.duplicated() | (notes["outcome"] == "left out")]
        kept_rows = pd.MultiIndex.from_frame(kept[["source", "row"]])
        is_kept = pd.MultiIndex.from_frame(notes[["source", "row"]]).isin(kept_rows)
        notes = notes[is_kept | (notes["outcome"] == "left out")]
        repaired = notes[notes["outcome"] == "repaired"].drop_duplicates(["source", "row"])
        left_out = _reasons(notes, "left out")
        for reason, count in left_out.items():
            if count > MOST_LISTED_PER_REASON:
                self.warnings.append(
                    f"Only the first {MOST_LISTED_PER_REASON:,} flights are listed for: {reason}."
                )
        account = Account(
            rows_read=self.rows_read,
            flights_read=len(kept) + sum(left_out.values()),
            flights_kept=len(kept),
            flights_repaired=len(repaired),
            left_out=left_out,
            repaired=_reasons(notes, "repaired"),
            doubtful=_reasons(notes, "doubtful"),
            routes=route_count,
            warnings=tuple(self.warnings),
            assumed=tuple(self.assumed),
            stand_ins=dict(self.stand_ins.most_common()),
            series=series_count,
        )
        return account, notes.groupby("reason").head(MOST_LISTED_PER_REASON).infer_objects()


def _reasons(notes: pd.DataFrame, outcome: Outcome) -> dict[str, int]:
    return dict(Counter(notes["reason"][notes["outcome"] == outcome].tolist()).most_common())
