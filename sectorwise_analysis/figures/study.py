"""The paper's figures 2 to 6, and the delay distribution, from a study's own results."""

from itertools import cycle

import altair as alt
import numpy as np
import pandas as pd

from sectorwise_analysis.delays import Delays
from sectorwise_analysis.figures.clusters import (
    MOST_PANELS,
    ROUTES_DRAWN,
    cluster_panels,
    routes_drawn_as,
)
from sectorwise_analysis.figures.style import (
    BLUE,
    INK,
    LINE,
    ORANGE,
    RED,
    SKY,
    Chart,
    Figure,
    colours,
)
from sectorwise_analysis.study.results import Results, scenario_title

ALGORITHMS = {"Infomap": BLUE, "Louvain": ORANGE}
# The rest of Okabe and Ito's colours, for users' own algorithms.
OWN_COLOURS = ("#009E73", "#CC79A7", SKY, RED, "#F0E442")
SHAPES = {"1": "circle", "2": "square", "3": "triangle-up", "4": "diamond", "5": "triangle-down"}
WHOLE_DAY = "Whole day"
WIDTH, HEIGHT = 400, 250


def study_figures(results: Results) -> list[Figure]:
    runs = results.runs.assign(
        scenario=results.runs["scenario"].map(scenario_title),
        algorithm=results.runs["algorithm"].str.capitalize(),
    )
    return [
        *([_delays(results.delays)] if results.delays else []),
        _clustering(runs),
        *([_similarity(results.similarity)] if len(results.similarity) else []),
        *(_time_and_map(results, scenario) for scenario in results.clusters),
        _trade_off(results, runs),
        _violations(results, runs),
    ]


def _delays(delays: Delays) -> Figure:
    probability = delays.probability
    late = probability[1:]
    shown_min = int(np.searchsorted(np.cumsum(late), 0.995 * late.sum())) + 1
    table = pd.DataFrame({"delay_min": np.arange(len(probability)), "share": probability})
    chart = (
        alt.Chart(table[1 : shown_min + 1], width=2 * WIDTH, height=200)
        .mark_bar(color=BLUE, size=min(max(1.6 * WIDTH / shown_min, 1), 20))
        .encode(
            alt.X("delay_min:Q", title="Delay (min)")
            .scale(domain=[0, shown_min + 1], nice=False)
            .axis(grid=False, tickMinStep=1),
            alt.Y("share:Q", title="Share of all flights").axis(format=".1~%"),
        )
    )
    caption = "Flights on time, and the longest 0.5% of delays, are not drawn."
    return Figure("delays", "Tactical delays", caption, lambda: chart, str(delays))


def _algorithm_colours(runs: pd.DataFrame) -> dict[str, str]:
    own = [name for name in runs["algorithm"].unique() if name not in ALGORITHMS]
    return ALGORITHMS | dict(zip(own, cycle(OWN_COLOURS)))


def _boxes(table: pd.DataFrame, y: alt.Y, title: str) -> Chart:
    base = alt.Chart(table).encode(
        alt.X("scenario:N", title="Algorithm and criterion").axis(labelAngle=-35),
        y,
        colours("algorithm", _algorithm_colours(table)).legend(None),
    )
    # The median is drawn again on top, so that runs which all agree still show.
    boxes = base.mark_boxplot(extent="min-max", size=24)
    medians = base.mark_tick(size=24, thickness=2, opacity=1).encode(
        y=y.aggregate("median"), color=alt.value(LINE)
    )
    return alt.layer(boxes, medians, title=title, width=WIDTH, height=HEIGHT)


def _clustering(runs: pd.DataFrame) -> Figure:
    table = runs[["scenario", "algorithm", "clusters"]].copy()
    table["seconds"] = runs["clustering_s"].clip(1e-3)
    seconds = alt.Y("seconds:Q", title="Seconds (log scale)").scale(type="log").axis(format="~g")
    count = alt.Y("clusters:Q", title="Clusters").axis(tickMinStep=1, format="d")
    return Figure(
        "figure-2-clustering",
        "Clustering time and number of clusters",
        "The paper’s figure 2. Boxes hold the middle half of the runs, the black line is the "
        "median, and whiskers reach the extremes. Times are the algorithm’s own, without "
        "deriving the links.",
        lambda: _boxes(table, seconds, "Time") | _boxes(table, count, "Number of clusters"),
    )


def _similarity(similarity: pd.DataFrame) -> Figure:
    means = similarity.groupby(["scenario_a", "scenario_b"], as_index=False)[["ari", "ami"]].mean()
    mirrored = means.rename(columns={"scenario_a": "scenario_b", "scenario_b": "scenario_a"})
    table = pd.concat([means, mirrored]).drop_duplicates(["scenario_a", "scenario_b"])
    table[["scenario_a", "scenario_b"]] = table[["scenario_a", "scenario_b"]].map(scenario_title)

    def matrix(measure: str, title: str) -> Chart:
        base = alt.Chart(table).encode(
            alt.X("scenario_a:N", title=None).axis(labelAngle=-35),
            alt.Y("scenario_b:N", title=None),
        )
        scale = alt.Scale(range=["#F7FBFF", SKY], domain=[0, 1], clamp=True)
        shade = alt.Color(f"{measure}:Q", scale=scale, title="Mean")
        text = alt.Text(f"{measure}:Q", format=".2f")
        cells = base.mark_rect(stroke="white").encode(shade)
        numbers = base.mark_text(fontSize=11, color=INK).encode(text)
        return alt.layer(cells, numbers, title=title, width=alt.Step(42), height=alt.Step(34))

    return Figure(
        "figure-3-similarity",
        "Similarity of the partitions",
        "The paper’s figure 3. The diagonal compares every two runs of a scenario, and the rest "
        "compare two scenarios at the same seed. 1 is identical, and 0 is no better than chance.",
        lambda: matrix("ari", "Adjusted Rand index") | matrix("ami", "Adjusted mutual information"),
    )


def _time_and_map(results: Results, scenario: str) -> Figure:
    cluster = results.clusters[scenario]
    left_over = results.runs["last_cluster_share"][results.runs["scenario"] == scenario].iloc[0]
    caption = "The paper’s figure 4, for the first seed: each cluster’s departures"
    if drawn_as := routes_drawn_as(results.day):
        caption += f", and up to {ROUTES_DRAWN} of its flights {drawn_as} (land: Natural Earth)"
    if cluster.max() >= MOST_PANELS:
        caption += f". The largest {MOST_PANELS} of {cluster.max() + 1} clusters are drawn"
    return Figure(
        f"figure-4-{scenario.replace(':', '-')}",
        f"Clusters of {scenario_title(scenario)}",
        caption + ".",
        lambda: cluster_panels(results.day, cluster, last_is_left_over=left_over > 0),
    )


def _trade_off(results: Results, runs: pd.DataFrame) -> Figure:
    titles = {
        "clusters": "Clusters",
        "slowest_cluster_s": "Slowest cluster’s solve (s)",
        "solve_s": f"All clusters’ solves, {results.options['workers']} at once (s)",
        "strategic_sector_overloads": "Sector overloads left",
    }
    whole_s = results.baseline["solve_s"]
    place = pd.factorize(runs["scenario"])[0]
    runs = runs.assign(clusters=runs["clusters"] + 0.08 * (place - place.max() / 2))
    baseline = results.baseline | {"clusters": 1, "slowest_cluster_s": whole_s}
    whole_day = pd.DataFrame([baseline]).assign(algorithm=WHOLE_DAY, criterion="none")
    table = pd.concat([runs, whole_day])
    table = table[["algorithm", *titles]].assign(criterion=table["criterion"].astype(str))
    shapes = {name: shape for name, shape in SHAPES.items() if name in set(table["criterion"])}
    criteria, shapes["none"] = list(shapes), "cross"

    def scatter(x: str, y: str, title: str) -> Chart:
        step = {"tickMinStep": 1, "format": "d"} if x == "clusters" else {}
        points = (
            alt.Chart(table)
            .mark_point(size=70 if len(runs) < 50 else 28, strokeWidth=1.2, opacity=0.75)
            .encode(
                alt.X(f"{x}:Q", title=titles[x], axis=step),
                alt.Y(f"{y}:Q", title=titles[y]),
                colours("algorithm", _algorithm_colours(runs) | {WHOLE_DAY: LINE}, "Algorithm"),
                alt.Shape("criterion:N", title="Criterion")
                .scale(domain=list(shapes), range=list(shapes.values()))
                .legend(values=criteria),
            )
        )
        line = alt.Chart(table.tail(1)).mark_rule(strokeDash=[5, 4], color=LINE)
        line = line.encode(x=f"{x}:Q") if x.endswith("_s") else line.encode(y=f"{y}:Q")
        return alt.layer(line, points, title=title, width=WIDTH - 40, height=HEIGHT - 30)

    overloads = "strategic_sector_overloads"
    return Figure(
        "figure-5-trade-off",
        "Solve time against violations, with clusters solved alone",
        "The paper’s figure 5. Each mark is a run, and the cross and dashed lines are the "
        "whole-day solve. The slowest cluster’s time is what enough cores would give. "
        "Scenarios are set slightly apart at each number of clusters.",
        lambda: alt.vconcat(
            scatter("clusters", "slowest_cluster_s", "Time with enough cores")
            | scatter("clusters", "solve_s", "Time on this machine"),
            scatter("clusters", overloads, "Violations")
            | scatter("slowest_cluster_s", overloads, "The trade-off"),
        ),
    )


def _violations(results: Results, runs: pd.DataFrame) -> Figure:
    kinds = {
        "strategic_": ("Strategic", BLUE),
        "tactical_": ("Tactical", ORANGE),
        "reconciled_tactical_": ("Tactical, reconciled", SKY),
    }
    means = runs.groupby("scenario").mean(numeric_only=True)
    means.loc[WHOLE_DAY] = pd.Series(results.baseline)
    meaning = dict(kinds.values())
    has_actual = "actual_sector_overloads" in results.baseline
    shown = meaning | ({"Actual": LINE} if has_actual else {})
    legend = colours("kind", shown).legend(orient="top")

    def bars(measure: str, title: str, unit: str) -> Chart:
        columns = {prefix + measure: kind for prefix, (kind, _) in kinds.items()}
        table = means[list(columns)].rename(columns=columns).reset_index()
        if not table[list(meaning)].any(axis=None):
            title += ": none in any plan"
        layers = [
            alt.Chart(table.melt("scenario", var_name="kind").dropna())
            .mark_bar()
            .encode(
                alt.X("scenario:N", title=None).axis(labelAngle=-35),
                alt.XOffset("kind:N", sort=list(meaning)),
                alt.Y("value:Q", title=unit),
                legend,
            )
        ]
        if has_actual:
            value = results.baseline[f"actual_{measure}"]
            actual = pd.DataFrame({"kind": ["Actual"], "value": value})
            line = alt.Chart(actual).mark_rule(strokeDash=[6, 4], size=2)
            layers.append(line.encode(alt.Y("value:Q", title=unit), legend))
        return alt.layer(*layers, title=title, width=WIDTH, height=HEIGHT - 50)

    return Figure(
        "figure-6-violations",
        "Number and size of violations",
        "The paper’s figure 6, as means over the runs. Strategic and tactical violations are those "
        "of the clusters solved alone. The paper counts sectors only; airports stand beside them."
        + (" The dashed line is the day as it was flown." if has_actual else ""),
        lambda: alt.vconcat(
            bars("sector_overloads", "Sector overloads", "Sector-hours")
            | bars("airport_overloads", "Airport overloads", "Airport-hours"),
            bars("mean_excess", "Mean size in sectors", "Flights over capacity")
            | bars("mean_excess_pct", "Mean relative size in sectors", "% of capacity"),
        ),
    )
