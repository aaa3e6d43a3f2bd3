"""A plan from elsewhere is a run like any other, and says what is wrong with it."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import sectorwise
from sectorwise import Aim, InputError, Rules
from sectorwise.cli.main import app
from tests.support.days import tiny_day, tiny_frames, tiny_on_next_date
from tests.support.priced_days import transfer_table

pytestmark = pytest.mark.usefixtures("home")


def plan_with(**times):
    plan = tiny_frames()["flights"][["flight_id", "departure", "route_id"]].set_index("flight_id")
    for flight_id, time in times.items():
        plan.loc[flight_id, "departure"] = f"2017-09-01T{time}Z"
    return plan.reset_index()


def test_its_faults_are_named_and_its_answers_are_true():
    run = sectorwise.open_run(sectorwise.adopt(tiny_day(), plan_with(A="07:58", C="08:40")).folder)
    summary = run.summary
    assert (run.feasible, summary.overloads, summary.broken_turnarounds) == (False, 0, 1)
    assert (summary.total_shift_min, summary.gap, summary.lower_bound) == (14, None, None)
    assert "breaks 1 turnaround, such as from flight C to D" in str(run)
    assert "changes 1 flight needlessly" in str(run)

    needless, needed, waiting = (sectorwise.explain(run, flight) for flight in "ACD")
    assert needless.reason.startswith("Its request would fit.")
    assert "made elsewhere" in needless.reason
    assert "NORTH" in needed.reason
    assert "turnaround before flight D" in needed.assigned.blocked_by
    for why in (needed, waiting):
        assert why.earliest_departure <= why.assigned.departure <= why.latest_departure
    measures = sectorwise.measures(run).flights.set_index("flight_id")
    assert measures["regulation"].to_dict() == {"C": "R1", "A": "unregulated"}


def test_a_stranded_aircraft_or_a_kept_transfer_makes_it_infeasible():
    stranding = plan_with().assign(cancelled=[0, 0, 1, 0])
    run = sectorwise.adopt(tiny_day(), stranding, rules=Rules(cancel_cost_min=50))
    assert (run.feasible, run.summary.overloads, run.summary.objective_value) == (False, 0, 50)
    assert "wrong airport, such as that of flight D" in str(run)
    assert sectorwise.solve(run.day, rules=Rules(cancel_cost_min=50), aim=Aim(earlier=run)).feasible

    day, late = tiny_day(transfers=transfer_table(("007", "D", 60, 9))), plan_with()
    late.loc[1, "departure"] = "2017-09-01T08:50Z"
    assert not sectorwise.adopt(day, late).feasible
    assert sectorwise.adopt(day, late, rules=Rules(transfers=False)).feasible


def test_a_change_that_the_rules_forbid_is_refused():
    with pytest.raises(InputError, match=r"forbids, such as 'A'"):
        sectorwise.adopt(tiny_day(), plan_with(A="07:49"), rules=Rules(delay_only=True))
    assert sectorwise.list_runs() == []


def test_it_is_repaired_from_its_run_or_its_file(tmp_path):
    day, plan = tiny_day(), plan_with(A="07:58", C="08:40")
    plan.to_csv(path := tmp_path / "plan.csv", index=False)
    adopted = sectorwise.adopt(day, path)
    by_run, by_file = (sectorwise.solve(day, aim=Aim(earlier=of)) for of in (adopted, path))
    assert by_run.feasible
    assert by_run.plan.equals(by_file.plan)
    assert by_run.summary.earlier_run_id == adopted.summary.run_id
    assert by_file.summary.changed_from_earlier == by_run.summary.changed_from_earlier
    assert f" of {path}" in str(sectorwise.open_run(by_file.folder))
    with pytest.raises(InputError, match=r"There is no file .*missing\.csv"):
        sectorwise.solve(day, aim=Aim(earlier=tmp_path / "missing.csv"))
    with pytest.raises(InputError, match="`adopt` makes a run"):
        Aim(earlier=pd.DataFrame())


def test_the_day_before_may_be_a_run():
    before = sectorwise.solve(tiny_day())
    after = sectorwise.solve(tiny_on_next_date(), aim=Aim(after=before))
    assert after.summary.after_run_id == before.summary.run_id


def test_the_command_takes_a_runs_rules(tiny, tmp_path):
    run = sectorwise.solve(tiny, rules=Rules(turnaround_min=0))
    words = ["adopt", str(tiny), str(run.folder / "plan.csv"), "--name", "mine"]
    broken = CliRunner().invoke(app, words, catch_exceptions=False)
    assert broken.exit_code == 3
    assert "--from" in broken.stdout
    done = CliRunner().invoke(app, [*words, "--options", str(run.folder), "--json"])
    assert done.exit_code == 0, done.output
    summary = json.loads(done.stdout)
    assert (summary["name"], summary["total_shift_min"], summary["gap"]) == ("mine", 10, None)
