"""What runs, explain and compare print for a season's runs."""

import textwrap
from typing import TYPE_CHECKING

from airday.files.titles import edit_sentence, edits_title
from sectorwise.cli.output import say, say_json, say_table, shown_path

if TYPE_CHECKING:
    import pandas as pd

    from airday.files.season_runs import SeasonRun

ROWS_LISTED = 10


def say_season_runs(runs: list["SeasonRun"]) -> None:
    import pandas as pd

    rows = []
    for run in runs:
        summary = run.summary
        gaps = [gap for gap in summary.gap.values() if gap is not None]
        rows.append(
            {
                "run": summary.run_id,
                "season": summary.season_name,
                "name": summary.name or edits_title(summary.edits),
                "method": summary.options["method"],
                "series": summary.series,
                "overloads": summary.overloads,
                "displaced": summary.displaced_series,
                "refused": summary.refused_series,
                "cost_min": sum(summary.cost.values()),
                "gap": f"{max(gaps):.2%}" if gaps else "",
                "folder": shown_path(run.folder),
            }
        )
    table = pd.DataFrame(rows, dtype=object)
    say_table(table if table["name"].any() else table.drop(columns="name"))


def explain_season(
    run: "SeasonRun", series_id: str | None, operator: str | None, json: bool
) -> None:
    from sectorwise_analysis.season.explanation import explain_series
    from sectorwise_analysis.season.review import SeasonReview, binding_limits, totals_by

    review, about = (
        SeasonReview(run),
        {"run_id": run.summary.run_id, "derived_limits": run.summary.derived_limits},
    )
    if series_id is not None:
        why = explain_series(review, series_id)
        if json:
            say_json(about | vars(why))
            return
        say(textwrap.fill(str(why), 88))
        if why.full_dates:
            say(textwrap.fill(f"It is full on {', '.join(why.full_dates)}.", 88))
            say(f"The nearest free time: {why.nearest_free_departure or 'none'}.")
        say_top("The series that fill it", why.rivals)
        _say_if_derived(run)
        return
    rows = review.allocation_of(operator)
    tables = {"classes": totals_by(rows, "priority")}
    if operator is None:
        tables |= {"operators": totals_by(rows, "operator"), "limits": binding_limits(review)}
    changes = rows[rows["reason"] != ""]
    if json:
        say_json(about | tables | ({} if operator is None else {"changes": changes}))
    elif operator is None:
        say(str(run))
        say_top("What each class bears", tables["classes"])
        say_top("What each operator bears", tables["operators"])
        say_top("The limits that keep most from their requests", tables["limits"])
        say("\n--series ID says why one series was moved, and --operator lists an airline's.")
    else:
        say(f"{len(changes):,} of the {len(rows):,} series of {operator} are moved or refused.")
        for change in changes.to_dict("records"):
            say(f"  {change['series_id']} at {change['requested_departure']}: {change['reason']}.")
        _say_if_derived(run)


def compare_season_runs(a: "SeasonRun", b: "SeasonRun", json: bool) -> None:
    from sectorwise_analysis.season.comparison import compare_seasons

    found = compare_seasons(a, b)
    if json:
        say_json({"a": a.summary.run_id, "b": b.summary.run_id} | vars(found))
        return
    for side, summary in (("a", a.summary), ("b", b.summary)):
        name = f": {summary.name}" if summary.name else ""
        say(f"{side} is run {summary.run_id} of {summary.season_name}{name}")
        for edit in summary.edits:
            say(f"  Edited: {edit_sentence(edit)}")
    say()
    say_table(found.totals, indent="  ")
    for name in ("options", "series", "operators"):
        say_top(f"{name.capitalize()} that differ", getattr(found, name))
    _say_if_derived(a, b)


def _say_if_derived(*runs: "SeasonRun") -> None:
    for note in dict.fromkeys(filter(None, (run.summary.derived_limits for run in runs))):
        say(f"\n{note}")


def say_top(title: str, table: "pd.DataFrame") -> None:
    """Nothing for an empty table, and no column that is empty."""
    if len(table):
        shown = table.head(ROWS_LISTED)
        more = f" (the first {ROWS_LISTED} of {len(table):,})" if len(shown) < len(table) else ""
        say(f"\n{title}{more}:")
        say_table(shown.loc[:, ~shown.isin([""]).all()], indent="  ")
