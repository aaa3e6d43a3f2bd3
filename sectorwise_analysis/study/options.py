"""Which runs a study makes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from airday.system.errors import require
from airday.system.given import Given
from airday.system.options import option

ALGORITHMS = ("infomap", "louvain")
# Among an option's `not_for`: no flag, file or form can give its value.
PYTHON_ONLY = "text"
BY_NAME = 'Give your own functions by name, as in algorithms={"leiden": leiden}.'


class Scenario(NamedTuple):
    algorithm: str
    criterion: int

    @property
    def name(self) -> str:
        return f"{self.algorithm}:{self.criterion}"


def scenarios_of(*algorithms: str) -> dict[str, Scenario]:
    return {f"{name}:{n}": Scenario(name, n) for name in algorithms for n in (1, 2, 3, 4, 5)}


SCENARIOS = scenarios_of(*ALGORITHMS)
PAPERS_SCENARIOS = tuple(name for name, scenario in SCENARIOS.items() if scenario.criterion <= 4)


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Which runs a `study` makes.

    A scenario is an algorithm of `Clustering` with a criterion of `Linking`, such as "infomap:1".
    By default a study has the paper's eight, on criteria 1 to 4.

    Raises:
        InputError: `runs` is out of range, a scenario is unknown, or one of `algorithms` is no
            function or has an unfit name.

    Examples:
        >>> sectorwise.Experiment(runs=3).scenarios[:2]
        ('infomap:1', 'infomap:2')
    """

    runs: int = option(
        30, "How often to run each scenario, each time with the next seed.", metavar="N"
    )
    scenarios: tuple[str, ...] = option(
        PAPERS_SCENARIOS,
        "A clustering algorithm and a criterion to try, such as infomap:1 or louvain:5.",
        spelling="--scenario",
        metavar="NAME",
        default_text="the paper's 8",
    )
    algorithms: Mapping[str, Any] = option(
        {},
        "Your own functions from the NetworkX graph and a seed to a partition, by name. Each is "
        "tried on criterion 1, unless `scenarios` gives it others, as in leiden:2.",
        not_for=(PYTHON_ONLY,),
    )

    def __post_init__(self) -> None:
        require(1 <= self.runs <= 1000, f"The number of runs is {self.runs}. Give from 1 to 1000.")
        object.__setattr__(self, "algorithms", _given_algorithms(self.algorithms))
        known = scenarios_of(*ALGORITHMS, *self.algorithms)
        for name in self.scenarios or (() if self.algorithms else ("",)):
            require(isinstance(name, str), f"A scenario is a name, such as infomap:1. {BY_NAME}")
            require(
                name in known, f"There is no scenario {name!r}. Choose from {', '.join(known)}."
            )


def _given_algorithms(algorithms: Mapping[str, Any]) -> dict[str, Given]:
    require(isinstance(algorithms, Mapping), BY_NAME)
    given, taken = {}, set(ALGORITHMS)
    for name, function in algorithms.items():
        # It becomes part of files' names, where capitals may not count.
        require(
            isinstance(name, str) and bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_.-]{0,29}", name)),
            f"An algorithm is called {name!r}. Give a letter, then up to 29 letters, digits, "
            "dots, - or _.",
        )
        require(name.lower() not in taken, f"There is an algorithm {name!r} already. Rename yours.")
        taken.add(name.lower())
        function = function.content if isinstance(function, Given) else function
        require(callable(function), f"The algorithm {name!r} is no function. {BY_NAME}")
        given[name] = Given.function(function)
    return given


def planned_runs(experiment: Experiment, first_seed: int) -> list[tuple[Scenario, int]]:
    """Every scenario gets the same seeds."""
    seeds = range(first_seed, first_seed + experiment.runs)
    known = scenarios_of(*ALGORITHMS, *experiment.algorithms)
    named = {known[name].algorithm for name in experiment.scenarios}
    names = {*experiment.scenarios, *(f"{own}:1" for own in experiment.algorithms.keys() - named)}
    chosen = [scenario for name, scenario in known.items() if name in names]
    return [(scenario, seed) for scenario in chosen for seed in seeds]
