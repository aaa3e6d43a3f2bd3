import numpy as np
import pandas as pd
import pytest
import shapely

from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.cutting import cut_tracks
from airday.importers.geometry.date_line import valid_area
from airday.importers.records.journeys import joined_points


def cut(points, volumes):
    table = pd.DataFrame(points, columns=["s", "lon", "lat", "fl"]).assign(flight=0)
    return cut_tracks(joined_points(table), volumes, lambda _: None)


@pytest.mark.parametrize("seed", range(20))
def test_visits_hold_exactly_the_moments_that_are_inside(seed):
    random = np.random.default_rng(seed)
    outline = valid_area(shapely.Polygon(random.uniform(0, 10, (9, 2)))) - shapely.box(4, 4, 6, 6)
    points = np.column_stack(
        [1e5 * np.arange(8), random.uniform(0, 10, (8, 2)), random.uniform(0, 400, 8)]
    )
    visits = cut(points, [Volume("S", outline, 100, 300)])
    moments_s = random.uniform(0, 7e5, 2000)
    x, y, level = (np.interp(moments_s, points[:, 0], values) for values in points.T[1:])
    is_inside = shapely.contains_xy(outline, x, y) & (level >= 100) & (level < 300)
    spans = visits[["entry_s", "exit_s"]].to_numpy()
    found = ((moments_s[:, None] >= spans[:, 0]) & (moments_s[:, None] < spans[:, 1])).sum(axis=1)
    assert found.tolist() == is_inside.astype(int).tolist()


def test_a_track_crosses_the_date_line_the_short_way():
    areas = {"ASIA": (175, 180), "AMERICA": (-180, -175), "EUROPE": (0, 10)}
    volumes = [Volume(name, shapely.box(w, -5, e, 5), 0, 999) for name, (w, e) in areas.items()]
    visits = cut([(0, 170, 0, 1200), (200, -170, 0, 1200)], volumes).sort_values("entry_s")
    assert visits.to_numpy().tolist() == [[0, "ASIA", 50, 100], [0, "AMERICA", 100, 150]]


def test_a_level_on_a_boundary_belongs_to_the_sector_above():
    box = shapely.box(0, 0, 9, 9)
    volumes = [Volume("LOW", box, 0, 245), Volume("HIGH", box, 245, 660)]
    assert cut([(0, 1, 1, 245), (60, 2, 2, 245)], volumes)["sector"].tolist() == ["HIGH"]
