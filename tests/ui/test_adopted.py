"""The pages and the graph, on a plan that no search would give."""

import pandas as pd
import pytest

import sectorwise as api
from tests.support.commands import sectorwise
from tests.support.pages import visit
from tests.ui.test_bad_days import CANCELLING, closed_day


@pytest.mark.thorough
def test_the_pages_show_a_plan_that_strands_an_aircraft(page, viewer):
    day = closed_day()
    plan = day.flights[["flight_id", "departure", "route_id"]].assign(cancelled=[0, 0, 1, 0])
    plan.loc[0, "departure"] -= pd.Timedelta(minutes=2)
    api.solve(day)
    run_id, texts = api.adopt(day, plan, rules=CANCELLING).summary.run_id, {}
    for path in ("", "hotspots", "flights", "measures", "capacity", "compare", "what-if", "map"):
        visit(page, f"{viewer}/{path}?run={run_id}")
        texts[path] = page.inner_text("body")
        assert "A fault in Sectorwise" not in texts[path], path
        assert "cannot be shown" not in texts[path], path
    assert "1 aircraft at the wrong airport" in texts[""]
    assert "its plan was made elsewhere" in texts[""]
    sectorwise("db", "restore", run_id)
    moved = api.query("why-moved", {"run_id": run_id, "flight_id": "C"})
    assert moved["reason"][0] == api.explain(run_id, "C").reason
