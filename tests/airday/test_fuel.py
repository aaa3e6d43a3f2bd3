"""Estimated fuel, against published figures and against what physics demands."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from airday.fuel.aircraft_types import ALSO_FOR, FITTED, TRIPS
from airday.fuel.burn import route_costs

KM_PER_DEGREE = 111.195
# kg for 1,000 and 2,000 km, by the regressions of Seymour, Held, Georges and Boulouchos (2020),
# doi:10.1016/j.trd.2020.102528, as the package jetfuelburn has them. These types are not scaled.
SEYMOUR_KG = {
    "A319": (3581, 6125),
    "A320": (3867, 6683),
    "A321": (5110, 9022),
    "B737": (3831, 6575),
    "B738": (4214, 7356),
    "E170": (2594, 4596),
    "E190": (3188, 5535),
}
# kg for 1,000 and 2,000 NM, from the methodology of ICAO's Carbon Emissions Calculator, version 10,
# as another program quotes it.
ICAO_KG = {"A320": (7772, 13648), "B738": (7749, 13460), "B752": (10085, 17740)}


def flown(aircraft_type, length_km, cruise_fl=360, points=0):
    """Along the equator, with three degrees of climb and descent, and `points` more on the way."""
    corners_km = [0, 0.6 * cruise_fl, length_km - 0.6 * cruise_fl, length_km]
    along_km = np.union1d(corners_km, np.linspace(0, length_km, points))
    levels = np.interp(along_km, corners_km, [0, cruise_fl, cruise_fl, 0])
    track = {"longitude": along_km / KM_PER_DEGREE, "latitude": 0.0, "flight_level": levels}
    route = pd.DataFrame({"origin": ["A"], "destination": "B", "aircraft_type": aircraft_type})
    return route_costs(route, pd.DataFrame(track).assign(route=0)).iloc[0]


@pytest.mark.parametrize("name", SEYMOUR_KG)
def test_against_seymour(name):
    fuel_kg = [flown(name, km)["fuel_kg"] for km in (1000, 2000)]
    assert fuel_kg == pytest.approx(SEYMOUR_KG[name], rel=0.15)


@pytest.mark.parametrize("name", ICAO_KG)
def test_against_icao(name):
    fuel_kg = [flown(name, 1.852 * miles)["fuel_kg"] for miles in (1000, 2000)]
    assert fuel_kg == pytest.approx(ICAO_KG[name], rel=0.2)


def test_a_scaled_type_against_the_eea():
    """The EMEP/EEA guidebook of 2019, as Google's Travel Impact Model 1.9.1 quotes it."""
    assert flown("B789", 1.852 * 5000, 380)["fuel_kg"] == pytest.approx(1727 + 52375, rel=0.15)


@pytest.mark.parametrize("name", ["A320", "B738", "CRJ2", "B77W"])
def test_lower_and_longer_cost_more(name):
    by_level = [flown(name, 1500, level)["fuel_kg"] for level in range(360, 190, -40)]
    assert (np.diff(by_level) > 0).all()
    assert 1.04 < by_level[2] / by_level[0] < 1.2
    assert flown(name, 1501)["fuel_kg"] > by_level[0]


def test_the_number_of_points_makes_no_difference():
    few, many = flown("A320", 900), flown("A320", 900, points=400)
    assert many["fuel_kg"] == pytest.approx(few["fuel_kg"], rel=0.003)
    assert many["distance_km"] == few["distance_km"] == 900


@pytest.mark.parametrize(
    ("name", "km", "model"),
    [("73H", 900, "B738"), ("at76", 900, "E145"), ("ZZZZ", 900, "A320"), ("ZZZZ", 7000, "A332")],
)
def test_says_whose_model_it_used(name, km, model):
    assert flown(name, km)["fuel_estimated_as"] == model


def test_every_relative_leads_to_one_model():
    assert set(ALSO_FOR) <= {*FITTED.split(), *TRIPS}
    names = [*FITTED.split(), *TRIPS, *" ".join(ALSO_FOR.values()).split()]
    assert len(names) == len(set(names))


def test_only_an_estimate_imports_openap():
    code = "import sys, sectorwise.api; sys.exit('openap' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("iata", "icao"),
    [
        ("DH2", "DH8B"),
        ("AR1", "RJ1H"),
        ("77F", "B77L"),
        ("SU9", "SU95"),
        ("CS3", "BCS3"),
        ("M1F", "MD11"),
    ],
)
def test_an_iata_code_burns_as_its_icao_type(iata, icao):
    assert (
        flown(iata, 800)["fuel_kg"] == flown(icao, 800)["fuel_kg"] != flown("ZZZZ", 800)["fuel_kg"]
    )


@pytest.mark.parametrize("km", [500, 1000, 2500])
def test_a_crj9_burns_a_little_more_than_a_crj7(km):
    assert 1.01 < flown("CRJ9", km)["fuel_kg"] / flown("CRJ7", km)["fuel_kg"] < 1.05


def test_a_type_that_was_estimated_before_needs_no_openap():
    code = "import sys; from tests.airday.test_fuel import flown; "
    code += "print(flown('A320', 900).fuel_kg, 'openap' in sys.modules)"
    fuel_kg = flown("A320", 900)["fuel_kg"]
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        str(fuel_kg),
        "False",
    ]
