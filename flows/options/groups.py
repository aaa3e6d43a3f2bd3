"""What a run aims at, and how its pipeline is run."""

import os
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, get_args

from airday.system.crew import Crew
from airday.system.errors import InputError, require
from airday.system.options import Besides, needs, option, refuse_idle
from graphdb.options import CLUSTERS, Linking

Method = Literal["optimise", "fcfs", "casa"]
Objective = Literal["shift", "cost"]
MOST_SECTOR_HOUR_COST = 1000
CURVE_COSTS = (1, 3, 10, 30, 100)
CURVE_CO2_PRICES = (0, 80, 500, 2000, 10_000)
NOT_OPTIMISING = "First planned, first served optimises nothing, so it takes no"
OPTIMISING_ONLY = needs(f"{NOT_OPTIMISING} --from or --robust.", method="optimise")


@dataclass(frozen=True, kw_only=True)
class Aim:
    """What to aim at, other than the least shift alone.

    A run with `earlier`, `robust` or another method than "optimise" has no proven gap. `earlier`
    and `after` also take a `Run`.

    Raises:
        InputError: A value is out of range, or two aims do not go together.

    Examples:
        >>> again = sectorwise.solve(day, aim=sectorwise.Aim(earlier=run))
        >>> again.summary.changed_from_earlier, again.summary.gap
        (0, None)
    """

    earlier: str | os.PathLike[str] | None = option(
        None,
        "Stay close to this earlier run, given by its id or folder, so that few of its flights "
        "change again. A plan's file will do too.",
        OPTIMISING_ONLY,
        spelling="--from",
        metavar="RUN",
        not_for=("serve", "viewer"),
    )
    now: str | datetime | None = option(
        None,
        "Plan from this time onwards, such as 2008-04-18T16:00Z. What has left stays as it flew.",
        needs(
            "--configure would choose the sectors of the past anew, so it takes no --now. "
            "Configure first, then give that run's day/ and --now.",
            configure=False,
        ),
        label="Plan from this time onwards (UTC)",
        metavar="TIME",
        not_for=("serve",),
    )
    after: str | os.PathLike[str] | None = option(
        None,
        "Follow this run of the day before, given by its id or folder. Its last flights keep "
        "their room, and its aircraft are waited for.",
        metavar="RUN",
        not_for=("serve", "viewer"),
    )
    only_operator: str | None = option(
        None,
        "With --from: let this airline choose which of its own flights wait, by their weights. "
        "Every other flight stays as that run planned it.",
        needs(
            "--only-operator works within an earlier plan. Name it with --from.",
            earlier=Besides(None),
        ),
        metavar="CODE",
        not_for=("serve", "viewer"),
    )
    robust: bool = option(
        False,
        "Accept more shift to leave spare capacity where delays on the day would cause overloads.",
        OPTIMISING_ONLY,
        label="Add margins against tactical delay",
    )
    robust_share: float = option(
        0.5,
        "With --robust: stop once only this share of the expected overloads is left.",
        needs(robust=True),
        label="Share of the expected overloads to leave",
        metavar="SHARE",
    )
    method: Method = option(
        "optimise",
        "optimise looks for the best plan. The others only delay flights, by as long as it takes: "
        "fcfs first planned, first served, and casa by regulations and slots, like the Network "
        "Manager.",
        titles={
            "optimise": "In one piece",
            "fcfs": "First planned, first served",
            "casa": "By regulations and slots, like CASA",
        },
        not_for=("plan", "serve"),
    )
    configure: bool = option(
        False,
        "Also choose which sectors each unit opens, as far as its staff allows.",
        needs(
            f"{NOT_OPTIMISING} --configure. "
            "Give it the day/ of a configured run, which has the chosen openings.",
            method="optimise",
        ),
        needs(
            "--from keeps a plan steady, and --configure would choose its sectors anew. "
            "Re-plan the earlier run's day/, which has its openings, or leave out --from.",
            earlier=None,
        ),
        label="Choose the sector configurations too",
    )
    sector_hour_cost: float = option(
        10.0,
        "With --configure: open a sector for an hour if that saves more than this many minutes "
        "of shift.",
        needs(configure=True),
        label="An open sector-hour is worth (min of shift)",
        metavar="MIN",
    )
    objective: Objective = option(
        "shift",
        "What to minimise: the shift, or the cost in euros of time, fuel, CO2 and charges. For "
        "cost, the routes need fuel_kg.",
        needs(
            f"{NOT_OPTIMISING} --objective. Its summary gives its cost all the same.",
            method="optimise",
        ),
        needs(
            "--configure weighs sectors against minutes, and an open sector has no price in euros. "
            "Configure first, then plan that run's day/ with --objective cost.",
            configure=False,
        ),
        label="Aim at",
        titles={"shift": "the least shift", "cost": "the least cost in euros"},
    )

    def __post_init__(self) -> None:
        require(
            self.objective in get_args(Objective),
            f"The objective is {self.objective!r}. Choose shift or cost.",
        )
        require(
            self.method in get_args(Method),
            f"The method is {self.method!r}. Choose optimise, fcfs or casa.",
        )
        require(
            0 <= self.robust_share < 1,
            f"The share of overloads to leave is {self.robust_share}. Give a share below 1.",
        )
        require(
            0 <= self.sector_hour_cost <= MOST_SECTOR_HOUR_COST,
            f"The cost of a sector-hour is {self.sector_hour_cost}. Give minutes from 0 to "
            f"{MOST_SECTOR_HOUR_COST:,}.",
        )
        for name in ("earlier", "after"):
            run = getattr(self, name)
            require(
                isinstance(run, str | os.PathLike | None),
                f"{name} is a {type(run).__name__}. Give a run, or its id or folder. `adopt` makes "
                "a run of a table.",
            )
            if isinstance(run, os.PathLike):
                object.__setattr__(self, name, Path(run))
        if self.now is not None:
            object.__setattr__(self, "now", _utc_text(self.now))
        refuse_idle(self)


def _utc_text(moment: str | datetime) -> str:
    """A time without a zone is in UTC."""
    try:
        if len(text := str(moment).strip()) <= len("2008-04-18"):
            raise ValueError("It has no time of day.")
        read = datetime.fromisoformat(text)
        return f"{read.replace(tzinfo=read.tzinfo or UTC).astimezone(UTC):%Y-%m-%dT%H:%MZ}"
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"The time to plan from is {moment!r}. Give a date and a time, "
            "such as 2008-04-18T16:00Z."
        ) from error


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """Where `plan` solves the clusters, and what it does with them and with the links.

    Raises:
        InputError: `workers` is below 1.

    Examples:
        >>> as_in_the_paper = sectorwise.Pipeline(reconcile=False)
        >>> summary = sectorwise.plan(day, pipeline=as_in_the_paper).summary
        >>> summary.overloads == summary.overloads_before_reconcile
        True
    """

    reconcile: bool = option(
        True,
        "Clear the overloads that arise when the clusters' plans are put together. If this is "
        "off, they stay.",
        *CLUSTERS,
        label="Reconcile the clusters",
        not_for=("solve", "study"),
    )
    workers: int | None = option(
        None,
        "How many cores to use. The plan is the same for any number.",
        metavar="N",
        default_text="one per core",
        shapes_plan=False,
    )
    store_links: bool | None = option(
        None,
        "Keep the links between competing flights in the graph.",
        label="Store the links",
        titles={None: "where there are few", True: "yes", False: "no"},
        fold="More",
        default_text="for criteria 1, 2 and 5",
        not_for=("solve", "study"),
    )
    dask: str | None = option(
        None,
        "The address of a Dask scheduler, whose workers then solve the clusters.",
        metavar="ADDRESS",
        not_for=("solve",),
        shapes_plan=False,
    )

    def __post_init__(self) -> None:
        worker_count(self.workers)


def worker_count(workers: int | None) -> int:
    require(workers is None or workers >= 1, f"The number of workers is {workers}. Give 1 or more.")
    return workers or os.cpu_count() or 1


def crew_of(pipeline: Pipeline) -> Crew:
    return Crew(worker_count(pipeline.workers))


def stores_links(pipeline: Pipeline, linking: Linking) -> bool:
    """Criteria 3 and 4 give several times the links, which take minutes to store."""
    return linking.criterion not in (3, 4) if pipeline.store_links is None else pipeline.store_links
