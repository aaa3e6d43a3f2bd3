"""Other solvers reach our optimum on an exported model, and their solutions are plans."""

import subprocess

import highspy
import pytest

import sectorwise
from sectorwise import Aim, InputError, Rules, Search
from solver.core.cbc_program import cbc_program
from solver.day import whole_model
from tests.support.bad_days import random_bad_frames
from tests.support.days import random_frames_with_real_limits, tiny_day, tiny_frames
from tests.support.flows import with_random_flows
from tests.support.priced_days import random_priced_frames

pytestmark = pytest.mark.usefixtures("home")
EXACT = Search(gap=0)
# Each gives the frames and the options for a seed.
KINDS = {
    "transfers": lambda seed: (
        random_priced_frames(seed, 6),
        {"rules": Rules(window_min=25), "aim": Aim(objective="cost" if seed % 4 < 2 else "shift")},
    ),
    "flows": lambda seed: (
        with_random_flows(random_frames_with_real_limits(seed, 6), seed),
        {"rules": Rules(window_min=12, cancel_cost_min=60, shift="early-late")},
    ),
    "cancellations": lambda seed: (
        random_bad_frames(seed, 8),
        {"rules": Rules(window_min=6, cancel_cost_min=15, equity=seed % 2, reroute_cost_min=1.5)},
    ),
}


def by_highs(model):
    """The optimum, or None if there is no plan. The solution is written beside the model."""
    highs = highspy.Highs()
    for name, value in (("output_flag", False), ("mip_rel_gap", 0.0), ("threads", 1)):
        highs.setOptionValue(name, value)
    assert highs.readModel(str(model)) == highspy.HighsStatus.kOk
    highs.run()
    highs.writeSolution(str(model.with_suffix(".sol")), 0)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def exported(day, folder, **options):
    run = sectorwise.solve(day, search=EXACT, workers=1, **options)
    sectorwise.export(run, folder / "model.mps")
    return run, folder / "model.mps"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(90))
def test_highs_reaches_our_optimum(seed, tmp_path):
    frames, options = list(KINDS.values())[seed % 3](seed // 3)
    day, rules = sectorwise.day_from_frames(**frames), options["rules"]
    run, model = exported(day, tmp_path, **options)
    ours, optimum = run.summary, by_highs(model)
    if ours.excess > ours.committed_excess:
        assert optimum is None
        with pytest.raises(InputError, match="holds no plan"):
            sectorwise.adopt(day, model.with_suffix(".sol"), rules=rules)
        return
    assert ours.gap == 0
    assert optimum == pytest.approx(ours.lower_bound, abs=0.011)
    adopted = sectorwise.adopt(day, model.with_suffix(".sol"), rules=rules)
    verdict = sectorwise.check(day, adopted.plan, rules=rules)
    assert (verdict.feasible, verdict.excess) == (run.feasible, ours.excess)
    assert adopted.feasible == run.feasible
    reached = verdict.cost_eur if ours.options["objective"] == "cost" else verdict.objective_min
    assert reached == pytest.approx(optimum, abs=0.011)


@pytest.fixture
def oddly_named():
    flights = tiny_frames()["flights"]
    return tiny_day(flights=flights.assign(flight_id=["A (1)", "007", "C,é%20", "*D"]))


def test_cbc_reads_the_model_and_its_solution_is_adopted(oddly_named, tmp_path):
    run, model = exported(oddly_named, tmp_path)
    assert " fly(C%2C%C3%A9%2520,R2,20170901T0840Z) objective 10\n" in model.read_text()
    words = [cbc_program().path, model.name, "-solve", "-solution", "cbc.txt"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)
    assert "objective value 20.0" in (tmp_path / "cbc.txt").read_text()
    assert sectorwise.adopt(oddly_named, tmp_path / "cbc.txt").plan.equals(run.plan)


PLAIN = """fly(A,R1,20170901T0800Z) 1
fly(007,R1,20170901T0830Z),0.9999999
fly(C,R2,20170901T0835Z) = -0
"fly(C,R2,20170901T0840Z)",1
fly(D,R4,20170901T1030Z)\t1e0
"""


def test_plain_names_and_values_are_a_plan(tmp_path):
    (path := tmp_path / "values.csv").write_text(PLAIN)
    run = sectorwise.adopt(tiny_day(), path)
    assert (run.feasible, run.summary.total_shift_min) == (True, 20)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.9999999", "0.5", r"line 2: fly\(007,R1,20170901T0830Z\) is 0.5"),
        ("0.9999999", "", "line 2: no value follows"),
        ("-0", "1", "row 4: duplicate flight_id 'C', first used in row 3"),
        ("1e0", "0", "leaves out 1 of the day's flights, such as 'D'"),
        ("fly(D", "fly(E", "row 5: the day has no flight 'E'"),
        (PLAIN, "x0 1", "sets no column"),
    ],
)
def test_a_faulty_solution_is_refused(tmp_path, old, new, message):
    (path := tmp_path / "faulty.sol").write_text(PLAIN.replace(old, new))
    with pytest.raises(InputError, match=message):
        sectorwise.adopt(tiny_day(), path)


@pytest.mark.parametrize("limit", ["MOST_COLUMNS", "MOST_COEFFICIENTS"])
def test_too_large_a_model_is_refused(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(whole_model, limit, 100)
    with pytest.raises(InputError, match=f"over 100 {limit[5:].lower()}"):
        exported(tiny_day(), tmp_path)
    assert not list(tmp_path.glob("*model*"))


def test_an_aim_that_it_cannot_state_is_refused(tmp_path):
    with pytest.raises(InputError, match="aimed at few changes to an earlier plan"):
        exported(tiny_day(), tmp_path, aim=Aim(earlier=sectorwise.solve(tiny_day())))
