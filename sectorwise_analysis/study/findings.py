"""The paper's findings, each tested on a study's results."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from sectorwise_analysis.study.options import PAPERS_SCENARIOS
from sectorwise_analysis.study.results import Results, scenario_title

AGREES, DIFFERS, NOT_TESTED, CONTEXT = "agrees", "differs", "not tested", "for scale"
LAST_CLUSTER_MOST = 0.03
CLUSTER_COUNT_LEEWAY = 1
SEPARATION_LEAST = 0.25
CORRELATION_LEAST = 0.3
TIME_SAVED_LEAST = 0.25

Evidence = tuple[str, bool | None]


class Finding(NamedTuple):
    paper: str
    here: str
    verdict: str


class UntestableError(Exception):
    """The study lacks what a finding is about. The message says what."""


def findings(results: Results) -> list[Finding]:
    """From the paper's scenarios alone, so that no other can change a verdict."""
    found, results = [], results.only(PAPERS_SCENARIOS)
    for paper, test in TESTS.items():
        try:
            if results.runs.empty and test not in (_size, _whole_day):
                raise UntestableError("Needs one of the paper’s eight scenarios.")
            here, agrees = test(results)
            verdict = CONTEXT if agrees is None else AGREES if agrees else DIFFERS
        except UntestableError as reason:
            here, verdict = str(reason), NOT_TESTED
        found.append(Finding(paper, here, verdict))
    return found


def conclusion(results: Results) -> str:
    """The best trade-off, and whether clustering paid for itself."""
    name, whole_s = results.best_scenario, results.baseline["solve_s"]
    best, medians = results.medians.loc[name], results.medians
    all_in_s = medians["clustering_s"] + medians["slowest_cluster_s"] + medians["reconcile_s"]
    quickest = str(all_in_s.idxmin())
    verdict = "saves" if all_in_s[quickest] < whole_s else "does not save"
    return (
        f"The best trade-off is {scenario_title(name)}: its slowest cluster takes "
        f"{best['slowest_cluster_s']:.2f} s against {whole_s:.2f} s for the whole day, and the "
        f"clusters alone leave {best['strategic_sector_overloads']:,.0f} of the request's "
        f"{results.baseline['requested_sector_overloads']:,} sector overloads. "
        f"Once finding and reconciling the clusters are counted, clustering {verdict} time on this "
        f"day: the quickest scenario, {scenario_title(quickest)}, takes {all_in_s[quickest]:.2f} s "
        "with a core for each cluster, not counting the links."
    )


def _medians(results: Results, column: str, *scenarios: str) -> pd.Series:
    if missing := [name for name in scenarios if name not in results.medians.index]:
        raise UntestableError(f"Needs {', '.join(map(scenario_title, missing))}.")
    return results.medians[column][list(scenarios)]


def _listed(values: pd.Series, style: str) -> str:
    return ", ".join(format(value, style) for value in values)


def _size(results: Results) -> Evidence:
    day = results.baseline
    hours = f"{day['sector_hours']:,} sector-hours, {day['congested_sector_hours']:,} congested"
    return f"{len(results.day.flights):,} flights; {hours}.", None


def _whole_day(results: Results) -> Evidence:
    return f"{results.baseline['solve_s']:.2f} s, on other data and hardware.", None


def _density(results: Results) -> Evidence:
    density = results.runs.groupby("criterion")["link_density"].first().filter([1, 2, 3, 4])
    if len(density) < 4:
        raise UntestableError("Needs all four criteria.")
    return f"{_listed(density, '.1%')}.", bool(density[2] < density[1] < density[3])


def _infomap_is_faster(results: Results) -> Evidence:
    seconds = results.runs.pivot_table("clustering_s", "criterion", "algorithm", "median").dropna()
    if seconds.shape[1] < 2 or seconds.empty:
        raise UntestableError("Needs both algorithms on one criterion.")
    wins = int((seconds["infomap"] < seconds["louvain"]).sum())
    return (
        f"Infomap is faster on {wins} of {len(seconds)} criteria: "
        f"{_listed(seconds['infomap'], '.2f')} s against {_listed(seconds['louvain'], '.2f')} s.",
        wins == len(seconds),
    )


def _fastest(results: Results) -> Evidence:
    seconds = _medians(results, "clustering_s", *PAPERS_SCENARIOS)
    name = str(seconds.idxmin())
    return f"{scenario_title(name)}, in {seconds[name]:.2f} s.", name == "infomap:2"


def _last_cluster(results: Results) -> Evidence:
    share = results.runs["last_cluster_share"]
    return (
        f"{share.median():.1%} in the median run, from {share.min():.1%} to {share.max():.1%}.",
        share.median() <= LAST_CLUSTER_MOST,
    )


def _infomap_counts(results: Results) -> Evidence:
    one, two = _medians(results, "clusters", "infomap:1", "infomap:2")
    return f"{one:g} and {two:g}.", max(abs(one - 3), abs(two - 4)) <= CLUSTER_COUNT_LEEWAY


def _counts_by_criterion(algorithm: str, more_when_dense: bool) -> Callable[[Results], Evidence]:
    def test(results: Results) -> Evidence:
        counts = _medians(results, "clusters", *(f"{algorithm}:{n}" for n in (1, 2, 3, 4)))
        change = counts.iloc[2:].mean() - counts.iloc[:2].mean()
        agrees = (change if more_when_dense else -change) >= CLUSTER_COUNT_LEEWAY
        return f"{_listed(counts, 'g')} on criteria 1 to 4.", bool(agrees)

    return test


def _separation(results: Results) -> Evidence:
    shares = results.runs[["time_separation", "region_separation"]].astype(float)
    time, region = shares.median()
    text = f"In the median run, clusters explain {time:.0%} of the variance of departure times"
    if pd.isna(region) and time < SEPARATION_LEAST:
        raise UntestableError(f"{text}. Regions need airport positions.")
    text += "." if pd.isna(region) else f" and {region:.0%} of that of positions."
    return text, bool(shares.max(axis=1).median() >= SEPARATION_LEAST)


def _runs_are_more_alike(results: Results) -> Evidence:
    means = results.similarity.groupby("kind")[["ari", "ami"]].mean()
    if len(means) < 2:
        raise UntestableError("Needs two scenarios and two runs.")
    within, between = means.loc["within"].to_numpy(), means.loc["between"].to_numpy()
    return (
        f"Mean ARI {within[0]:.2f} between runs and {between[0]:.2f} between scenarios; "
        f"AMI {within[1]:.2f} and {between[1]:.2f}.",
        bool((within > between).all()),
    )


def _least_alike(results: Results) -> Evidence:
    within = results.similarity[results.similarity["kind"] == "within"]
    ari = within.groupby("scenario_a")["ari"].mean().filter(PAPERS_SCENARIOS)
    if len(ari) < len(PAPERS_SCENARIOS):
        raise UntestableError("Needs all eight scenarios and two runs.")
    name = str(ari.idxmin())
    return f"{scenario_title(name)}, with a mean ARI of {ari[name]:.2f}.", name == "infomap:4"


def _against_cluster_count(column: str, what: str, sign: int) -> Callable[[Results], Evidence]:
    def test(results: Results) -> Evidence:
        runs = results.runs
        if runs["clusters"].nunique() < 2:
            raise UntestableError("Every run has the same number of clusters.")
        is_constant = runs[column].nunique() < 2
        rho = 0 if is_constant else runs["clusters"].corr(runs[column], method="spearman")
        return f"Rank correlation with {what}: {rho:+.2f}.", bool(sign * rho >= CORRELATION_LEAST)

    return test


def _best(results: Results) -> Evidence:
    _medians(results, "clusters", *PAPERS_SCENARIOS)
    return f"{scenario_title(results.best_scenario)}.", results.best_scenario == "infomap:1"


def _time_saved(results: Results) -> Evidence:
    [slowest] = _medians(results, "slowest_cluster_s", "infomap:1") / results.baseline["solve_s"]
    [wall] = _medians(results, "solve_s", "infomap:1") / results.baseline["solve_s"]
    return (
        f"Its slowest cluster takes {slowest:.0%} of the whole-day solve's time, and all its "
        f"clusters {wall:.0%} with {results.options['workers']} at once.",
        slowest <= 1 - TIME_SAVED_LEAST,
    )


def _tactical_count(results: Results) -> Evidence:
    strategic, tactical = _strategic_and_tactical(results.runs, "sector_overloads")
    return f"{tactical:,.1f} against {strategic:,.1f} sector overloads.", tactical > strategic


def _tactical_size(results: Results) -> Evidence:
    overloaded = results.runs[results.runs["strategic_sector_overloads"] > 0]
    if overloaded.empty:
        raise UntestableError("No run has a strategic violation.")
    strategic, tactical = _strategic_and_tactical(overloaded, "mean_excess")
    return f"{tactical:.2f} against {strategic:.2f} flights over capacity.", tactical < strategic


def _under_actual(results: Results) -> Evidence:
    if (actual := results.baseline.get("actual_sector_overloads")) is None:
        raise UntestableError("The day has no actual times.")
    most = results.medians[["strategic_sector_overloads", "tactical_sector_overloads"]].max()
    return (
        f"At most {most.iloc[0]:,.0f} strategic and {most.iloc[1]:,.0f} tactical, "
        f"against {actual:,} actual sector overloads.",
        bool(most.max() < actual),
    )


def _strategic_and_tactical(runs: pd.DataFrame, measure: str) -> tuple[float, float]:
    return float(runs[f"strategic_{measure}"].mean()), float(runs[f"tactical_{measure}"].mean())


TESTS: dict[str, Callable[[Results], Evidence]] = {
    "29,917 flights; 24,008 sector-hours, 4,462 congested.": _size,
    "The whole-day solve takes 260 to 300 s on 16 cores.": _whole_day,
    "Criterion 2 is sparsest, 3 and 4 densest: 0.6%, 0.3%, 2.9%, 2.9%.": _density,
    "Infomap is faster than Louvain.": _infomap_is_faster,
    "The fastest clustering is Infomap 2 (8.4 s).": _fastest,
    "About 1% of flights fall in the last cluster.": _last_cluster,
    "Infomap finds about 3 and 4 clusters on criteria 1 and 2.": _infomap_counts,
    "Infomap finds more clusters on criteria 3 and 4.": _counts_by_criterion("infomap", True),
    "Louvain finds fewer clusters on criteria 3 and 4.": _counts_by_criterion("louvain", False),
    "Clusters separate by time of day, by region, or both.": _separation,
    "Runs are more alike than scenarios.": _runs_are_more_alike,
    "Runs are least alike for Infomap 4.": _least_alike,
    "More clusters take less time.": _against_cluster_count(
        "slowest_cluster_s", "the slowest cluster's time", -1
    ),
    "More clusters leave more violations.": _against_cluster_count(
        "strategic_sector_overloads", "sector overloads", 1
    ),
    "The best trade-off is Infomap 1.": _best,
    "Infomap 1 takes a third less solve time.": _time_saved,
    "Tactical violations are more numerous than strategic ones.": _tactical_count,
    "Tactical violations are smaller than strategic ones.": _tactical_size,
    "Both are fewer than the actual ones.": _under_actual,
}
METHOD = (
    "Only runs of the paper’s eight scenarios count here. "
    f"“About 1%” agrees up to {LAST_CLUSTER_MOST:.0%}, a number of clusters within "
    f"{CLUSTER_COUNT_LEEWAY}, “more” or “fewer” clusters from a mean of that many, "
    f"“separate” from {SEPARATION_LEAST:.0%} of the variance, "
    f"a trend from a rank correlation of {CORRELATION_LEAST}, "
    f"and “a third less” from {TIME_SAVED_LEAST:.0%} less. "
    "The best trade-off has the least sum of two shares: the slowest cluster’s time over the "
    "whole-day solve’s, and the sector overloads left over those requested."
)
