"""What a run aims at, as its search and its summary need it."""

import numpy as np

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.day.plan import Plan
from airday.files.runs import Run
from airday.files.summary import LEAST_COST, LEAST_SHIFT
from airday.plans.traffic import Traffic
from airday.system.errors import InputError, require
from airday.tables.times import epoch_minutes
from flows.options.groups import Aim


def objective_of(aim: Aim) -> str:
    if aim.method == "fcfs":
        return "ground delay only, first planned, first served"
    aims = []
    if aim.earlier is not None:
        aims.append("few changes to an earlier plan")
    if aim.robust:
        aims.append("few overloads under tactical delay")
    if aim.configure:
        return ", and ".join([*aims, "little shift with few open sectors"])
    if aim.objective == "cost":
        return ", and ".join([*aims, "little cost"]) if aims else LEAST_COST
    return ", and ".join([*aims, "little shift"]) if aims else LEAST_SHIFT


def check_priced(day: Day) -> None:
    lacking = day.routes["route_id"][day.routes["fuel_kg"].isna()]
    if len(lacking):
        raise InputError(
            f"Planning by cost needs every route's fuel_kg, but {len(lacking):,} of the "
            f"{len(day.routes):,} routes of {day.name} have none, such as {lacking.iloc[0]!r}. "
            "Add it to the routes table. `sectorwise import` and `example --costs` estimate it."
        )


def earlier_plan(traffic: Traffic, earlier: Run) -> Plan:
    """An earlier run's plan, for this day's flights. What it lacks, or the day does, is -1."""
    plan = earlier.plan.drop_duplicates("flight_id")
    row = positions(traffic.day.flights["flight_id"], plan["flight_id"])
    require(
        bool((row >= 0).any()),
        f"Run {earlier.summary.run_id} has none of this day's flights. Name another --from.",
    )
    columns = epoch_minutes(plan["departure"]), traffic.route_numbers(plan["route_id"])
    return Plan(*(np.where(row >= 0, column[row], -1) for column in columns))
