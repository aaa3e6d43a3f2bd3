"""A run's figures, as summary.json holds them."""

import json
import re
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from airday.errors import InputError

FORMAT_VERSION = 1
SUMMARY_FILE = "summary.json"


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A figure is None where its stage did not run.

    No plan with at most this `excess` has less shift than `lower_bound`, and `gap` is the share
    of the shift that lies above it. Stages can overlap, so `seconds` need not add up to its total.
    """

    format_version: int = FORMAT_VERSION
    run_id: str
    created: str
    day_id: str
    day_name: str
    derived_capacities: str | None = None
    flights: int
    requested_overloads: int
    requested_excess: int
    total_shift_min: int
    changed: int
    overloads: int
    excess: int
    broken_turnarounds: int
    lower_bound: int | None = None
    gap: float | None = None
    links: int | None = None
    clusters: int | None = None
    overloads_before_reconcile: int | None = None
    seconds: dict[str, float]
    options: dict[str, Any]

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2) + "\n"

    def __str__(self) -> str:
        lines = {
            "Overloads": f"{self.requested_overloads:,} requested, {self.overloads:,} planned",
            "Excess": f"{self.requested_excess:,} requested, {self.excess:,} planned",
            "Changed": f"{self.changed:,} of {self.flights:,} flights",
            "Total shift": f"{self.total_shift_min:,} min",
        }
        if self.gap is not None:
            lines["Proven gap"] = f"{self.gap:.2%} (lower bound {self.lower_bound:,} min)"
        if self.clusters is not None:
            lines["Clusters"] = f"{self.clusters:,}"
            if self.links is not None:
                lines["Clusters"] += f", from {self.links:,} links"
            if self.clusters > 1:
                lines["Clusters"] += (
                    f"; alone they left {self.overloads_before_reconcile:,} overloads"
                )
        if self.derived_capacities:
            lines["Note"] = self.derived_capacities
        body = [f"  {name:<12} {text}" for name, text in lines.items()]
        return "\n".join([f"Run {self.run_id} of {self.day_name}", *body])


def read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY_FILE
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(f"{folder} was written by a newer Sectorwise. Upgrade to open it.")
        if not re.fullmatch(r"[\w-]+", stored["run_id"] + stored["day_id"]):
            raise ValueError("Both ids become parts of file names.")
        return Summary(**{f.name: stored[f.name] for f in fields(Summary) if f.name in stored})
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder} is not a run's folder: its {SUMMARY_FILE} is missing or damaged. "
            "`sectorwise runs` lists the runs."
        ) from error
