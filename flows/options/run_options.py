"""All of a run's options in one object, and which command takes which."""

import json
import re
from ast import literal_eval
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from airday.plans.rules import Rules
from airday.system.errors import InputError, require
from airday.system.given import Given
from airday.system.options import (
    Option,
    group_from,
    idle_warnings,
    options_of,
    record_of,
    values_of,
)
from flows.options.groups import Aim, Pipeline, stores_links, worker_count
from graphdb.options import Clustering, Linking, is_listed
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import PYTHON_ONLY, Experiment
from solver.core.options import USUAL_GAP, Search, UsualGap

if TYPE_CHECKING:
    from airday.day.day import Day

# What options may need of a day, with the words for a day that lacks it.
DAY_FACTS = {
    "has_fuel": "on a day whose routes lack fuel_kg",
    "has_transfers": "on a day without transfers",
}
# A re-plan is wanted quickly, and this share of its cost is a flight or two.
REPLANNING_GAP = 0.05
PLANNING_GROUPS = ("rules", "search", "aim", "linking", "clustering", "pipeline")
COMMAND_GROUPS = {
    "check": ("rules",),
    "simulate": ("sampling", "rules"),
    "solve": ("rules", "search", "aim", "pipeline"),
    "curve": ("rules", "search"),
    "plan": PLANNING_GROUPS,
    "serve": PLANNING_GROUPS,
    "study": ("experiment", "sampling", "rules", "search", "linking", "clustering", "pipeline"),
}
# A study's folder is named after its record. These always stand in it, and any other option only
# where it is set, so that a new option leaves the names of stored studies as they are.
ALWAYS_IN_A_STUDY = (
    *("window", "turnaround", "shift", "gap", "time_limit", "seed", "congestion", "expected_load"),
    *("min_shared", "airport_links", "min_cluster", "workers", "draws", "draws_seed"),
    "reactionary",
)


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """A command uses the groups that COMMAND_GROUPS gives it, and the rest keep their defaults.

    `named` are the options that the user gave on the command line, even if at their defaults.
    `name` is the run's own, so it is no part of a record that another run may be made from.
    """

    rules: Rules = field(default_factory=Rules)
    search: Search = field(default_factory=Search)
    aim: Aim = field(default_factory=Aim)
    linking: Linking = field(default_factory=Linking)
    clustering: Clustering = field(default_factory=Clustering)
    pipeline: Pipeline = field(default_factory=Pipeline)
    experiment: Experiment = field(default_factory=Experiment)
    sampling: Sampling = field(default_factory=Sampling)
    named: tuple[str, ...] | None = field(default=None, compare=False)
    name: str | None = field(default=None, compare=False)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "RunOptions":
        return cls(**{name: group_from(kind, record) for name, kind in GROUPS.items()})

    @classmethod
    def of_run(cls, record: Mapping[str, Any]) -> "RunOptions":
        """To plan a run again in another way. A gap that was the usual one may then change."""
        unsaid = cls.from_record({**record, "gap": USUAL_GAP})
        is_usual = unsaid.settled().search.gap == record.get("gap")
        return unsaid if is_usual else cls.from_record(record)

    @classmethod
    def from_key(cls, key: str) -> "RunOptions":
        """Release 0.1 wrote its keys as the groups' reprs."""
        if key.startswith("{"):
            return cls.from_record(json.loads(key))
        names = {option.field: option.name for _, option in command_options("plan")}
        values = re.findall(r"(\w+)=([^,()]+)", key)
        return cls.from_record({names[name]: literal_eval(text) for name, text in values})

    def groups(self, command: str) -> dict[str, Any]:
        """As keyword arguments."""
        return {name: getattr(self, name) for name in COMMAND_GROUPS[command]}

    def record(self, command: str) -> dict[str, Any]:
        """As summary.json holds them."""
        records = map(record_of, self.groups(command).values())
        return {
            name: str(value) if isinstance(value, Given) else value
            for record in records
            for name, value in record.items()
        }

    def with_values(self, **values: Any) -> "RunOptions":
        """By their names in the record."""
        return replace(self.from_record(self._values() | values), named=self.named, name=self.name)

    def _values(self) -> dict[str, Any]:
        return values_of(*(getattr(self, name) for name in GROUPS))

    def warnings(
        self, command: str, day: "Day | None", what_if: object = None, *, in_python: bool = False
    ) -> list[str]:
        """Of each option that was given in vain."""
        values = self.settled()._values() | {"command": command, "what_if": what_if}
        given = [o for o in all_options(COMMAND_GROUPS[command]) if self._is_given(o)]
        warnings = [
            f"{o.field} has no effect in {command}." for o in given if command in o.flag.not_for
        ]
        if day is not None:
            from airday.day.steps import step_warnings

            values |= facts_of(day)
            warnings += step_warnings(day, self.rules.every_min)
        taken = [option for option in given if command not in option.flag.not_for]
        return warnings + idle_warnings(
            taken, all_options(GROUPS), values, DAY_FACTS, in_python=in_python
        )

    def _is_given(self, option: Option) -> bool:
        if self.named is not None:
            return option.name in self.named
        try:
            return self.with_values(**{option.name: option.default}) != self
        except InputError:  # another option needs it
            return True

    def settled(self) -> "RunOptions":
        """With what the options come to here, so that their record is true on any machine."""
        values: dict[str, Any] = {
            "workers": worker_count(self.pipeline.workers),
            "store_links": stores_links(self.pipeline, self.linking),
        }
        if self.clustering.clusters is not None:
            values["clustering"] = Clustering.algorithm  # or else "none" would overrule them
        if self.linking.links is not None or is_listed(self.clustering.clusters):
            values["store_links"] = bool(self.pipeline.store_links)
        is_steadied = self.aim.earlier is not None and self.aim.only_operator is None
        if is_steadied and isinstance(self.search.gap, UsualGap):
            values["gap"] = REPLANNING_GAP
        if self.aim.configure:
            # Units tie the whole day together, and the search for openings knows no gap but 0.
            values |= {"clustering": "none", "clusters": None, "gap": self.search.gap and USUAL_GAP}
        return self.with_values(**values)

    def changed(self, command: str) -> Iterator[tuple[Option, Any]]:
        """The command's options that are not at their defaults, with their values."""
        record = self.record(command)
        for group, option in command_options(command):
            if getattr(getattr(self, group), option.field) != option.default:
                yield option, record[option.name]

    @property
    def key(self) -> str:
        """The same wherever the plan would be, also once a later release has more options."""
        shaping = {o.name: value for o, value in self.changed("plan") if o.flag.shapes_plan}
        return json.dumps(shaping, sort_keys=True)

    def study_record(self) -> dict[str, Any]:
        """All that shapes a study's runs, and the workers, who change its times."""
        record = self.record("study")
        shaping = {name: record[name] for name in ALWAYS_IN_A_STUDY} | {
            option.name: value
            for option, value in self.changed("study")
            if option not in options_of(Experiment)  # seeds and scenarios may be added later
        }
        shaping["workers"] = worker_count(self.pipeline.workers)
        return shaping | {"dask": True} if self.pipeline.dask else shaping

    def check_for_study(self) -> None:
        replace(self.search, seed=self.search.seed + self.experiment.runs - 1)  # refuses a bad one
        require(self.search.time_limit_s is None, "A study measures time, so takes no time limit.")


GROUPS: dict[str, Any] = {
    group.name: group.default_factory for group in fields(RunOptions) if group.compare
}


def all_options(groups: Iterable[str]) -> list[Option]:
    return [option for group in groups for option in options_of(GROUPS[group])]


def facts_of(day: "Day") -> dict[str, bool]:
    return {
        "has_fuel": bool(day.routes["fuel_kg"].notna().all()),
        "has_transfers": day.transfers is not None,
    }


def command_options(command: str) -> list[tuple[str, Option]]:
    """Each with the name of its group."""
    return [
        (group, option)
        for group in COMMAND_GROUPS[command]
        for option in options_of(GROUPS[group])
        if command not in option.flag.not_for and PYTHON_ONLY not in option.flag.not_for
    ]


def study_options(
    min_cluster: int, workers: int | None, dask: str | None, **groups: Any
) -> RunOptions:
    """From the arguments of `study` and of its deployment, which take no whole Pipeline."""
    options = RunOptions(
        clustering=Clustering(min_cluster=min_cluster),
        pipeline=Pipeline(workers=workers, dask=dask),
        **groups,
    )
    options.check_for_study()
    return options
