"""Which runs a study makes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from airday.system.errors import require
from airday.system.options import option

StudiedAlgorithm = Literal["infomap", "louvain"]
ALGORITHMS: tuple[StudiedAlgorithm, ...] = ("infomap", "louvain")


class Scenario(NamedTuple):
    algorithm: StudiedAlgorithm
    criterion: int

    @property
    def name(self) -> str:
        return f"{self.algorithm}:{self.criterion}"


SCENARIOS = {f"{name}:{n}": Scenario(name, n) for name in ALGORITHMS for n in (1, 2, 3, 4, 5)}
PAPERS_SCENARIOS = tuple(name for name, scenario in SCENARIOS.items() if scenario.criterion <= 4)


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Which runs a `study` makes.

    A scenario is an algorithm of `Clustering` with a criterion of `Linking`, such as "infomap:1".
    By default a study has the paper's eight, on criteria 1 to 4.

    Raises:
        InputError: `runs` is out of range, or a scenario is unknown.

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

    def __post_init__(self) -> None:
        require(1 <= self.runs <= 1000, f"The number of runs is {self.runs}. Give from 1 to 1000.")
        for name in self.scenarios or ("",):
            require(
                name in SCENARIOS,
                f"There is no scenario {name!r}. Choose from {', '.join(SCENARIOS)}.",
            )


def planned_runs(experiment: Experiment, first_seed: int) -> list[tuple[Scenario, int]]:
    """Every scenario gets the same seeds."""
    seeds = range(first_seed, first_seed + experiment.runs)
    chosen = [scenario for name, scenario in SCENARIOS.items() if name in experiment.scenarios]
    return [(scenario, seed) for scenario in chosen for seed in seeds]
