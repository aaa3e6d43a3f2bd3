import unicodedata

import pytest
from shapely import box

from airday.importers.formats.geojson import read_geojson
from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from sectorwise import Importing, InputError, import_day
from tests.support import sources
from tests.support.commands import sectorwise_json
from tests.support.days import sample
from tests.support.sources import ARCHIVE, NEST, entries, feature, sky, so6, write_files

HERE, FAR = box(5, 49, 7, 53), box(-100, 30, -98, 32)


@pytest.fixture
def read(tmp_path):
    """The name and levels of features with these properties, and the ledger."""

    def run(*properties, outlines=(HERE,) * 9, **options):
        features = [feature(o, **p) for o, p in zip(outlines, properties, strict=False)]
        path, ledger = write_files(tmp_path, {"s": sky(*features)}) / "s", Ledger()
        volumes = read_geojson(InputFile(path, "s", "s"), ledger, Importing(**options))
        return [(v.sector, v.min_fl, v.max_fl) for v in volumes], ledger

    return run


def limits(word, low, high):
    ends = {"lower": low, "upper": high}
    return {end + word: {"value": value, "unit": unit} for end, (value, unit) in ends.items()}


FAA = {"NAME": "A", "SECTOR": "AREA B", "LOWER_VAL": "1500", "LOWER_UOM": "FT", "UPPER_UOM": "FL"}
ARCGIS = {"NAME_TXT": "A", "DISTVERTLOWER_VAL": 1500, "DISTVERTUPPER_VAL": 95}
LAYOUTS = [
    (
        "EUROCONTROL's airspaces",
        {"AV_AIRSPACE_ID": "A", "CODE": "x", "MIN_FLIGHT_LEVEL": 15, "MAX_FLIGHT_LEVEL": 95},
        ("A", 15, 95),
    ),
    ("regions", {"airac_cfmu": 1, "code": "A", "min_fl": 15, "max_fl": 95}, ("A", 15, 95)),
    ("openAIP", {"name": "A"} | limits("Limit", (3048, 0), (195, 6)), ("A", 100, 195)),
    ("converters", {"name": "A"} | limits("Ceiling", (500, "FT"), (95, "FL")), ("A", 5, 95)),
    ("FAA", FAA | {"UPPER_VAL": 95}, ("A", 15, 95)),
    ("FAA", FAA | {"UPPER_VAL": -9998}, ("A", 15, 999)),
    ("ArcGIS", ARCGIS | {"DISTVERTUPPER_UOM": "FL", "UPPER_VAL": 13200}, ("A", 15, 95)),
    ("US", {"artcc": "ZAA", "sector": "07", "label": "ZAA07"}, ("ZAA07", 0, 999)),
    (
        "Canadian",
        {"artcc": "CZ", "sector_code": "RA", "floor_ft": 500, "ceiling_ft": 9999},
        ("CZ-RA", 5, 99.99),
    ),
    ("regions", {"FIRname": "x", "ICAOCODE": "A", "FLOOR": 245, "CEILING": None}, ("A", 245, 999)),
    ("VAT-Spy", {"id": "A", "oceanic": "0", "label_lon": "6"}, ("A", 0, 999)),
    ("SimAware", {"id": "A", "prefix": ["B"], "name": "B Approach"}, ("A", 0, 999)),
]


@pytest.mark.parametrize(("publisher", "properties", "volume"), LAYOUTS)
def test_publishers_are_recognised(read, publisher, properties, volume):
    volumes, ledger = read(properties)
    assert volumes == [volume]
    assert publisher in ledger.assumed[1]


@pytest.mark.parametrize(
    ("properties", "levels"),
    [
        ({"floor": "SFC", "ceiling": "UNL"}, (0, 999)),
        ({"Lower Limit": "2,500 ft AMSL", "Upper Limit": "FL 245"}, (25, 245)),
        ({"base": "1500 AGL", "top": "3048m"}, (15, 100)),
        ({"alt_min_m": 0, "alt_max_m": 6096}, (0, 200)),
        ({"fl_min": "095", "fl_max": 9999}, (95, 999)),
        ({"lower": 10, "lower_unit": "FL", "upper": 9500, "upper_unit": "ft"}, (10, 95)),
        ({"lower": 500, "upper": 900, "unit": "ft"}, (5, 9)),
        ({"min_fl": 0, "max_fl": 50, "floor": "whatever"}, (0, 50)),
    ],
)
def test_levels_that_state_their_unit(read, properties, levels):
    volumes, ledger = read({"name": "A"} | properties)
    assert (volumes, ledger.warnings) == ([("A", *levels)], [])


@pytest.mark.parametrize(("top", "unit"), [(245, "flight levels"), (24500, "feet")])
def test_a_guessed_unit_is_reported(read, top, unit):
    volumes, ledger = read({"name": "A", "floor": 0, "ceiling": top})
    assert volumes == [("A", 0, 245)]
    assert f"taken as {unit}. If they are not, give --level-unit" in ledger.warnings[0]
    assert f"  upper level: `ceiling` in {unit}" in ledger.assumed


@pytest.mark.parametrize(
    ("properties", "message", "options", "volume"),
    [
        ({"kennung": "A"}, "--name-property", {"name_property": "Kennung"}, ("A", 0, 999)),
        ({"id": "A", "max_fl": 9500}, "too high.*--level-unit", {"level_unit": "ft"}, ("A", 0, 95)),
        ({"id": "A", "top": 6096}, "no unit.*--level-unit", {"level_unit": "m"}, ("A", 0, 200)),
        (
            {"id": "A", "floor": 245, "top": 46000},
            "no unit",
            {"level_unit": "none"},
            ("A", 0, 999),
        ),
        (
            {"id": "A", "von": "GND", "bis": "FL95"},
            "`bis` may hold a level.*--lower-property",
            {"lower_property": "von", "upper_property": "bis"},
            ("A", 0, 95),
        ),
        (
            {"id": "A", "band": "FL245 - UNL"},
            "`band` may hold",
            {"lower_property": "band", "upper_property": "band"},
            ("A", 245, 999),
        ),
        (
            {"id": "A", "top": "FL95", "ceiling": "FL65"},
            "`top` or `ceiling`",
            {"upper_property": "top"},
            ("A", 0, 95),
        ),
        ({"id": "A", "top": "by NOTAM"}, "not a level", {"level_unit": "none"}, ("A", 0, 999)),
    ],
)
def test_doubt_is_refused_with_the_properties_and_an_option_settles_it(
    read, properties, message, options, volume
):
    with pytest.raises(InputError, match=f"s, feature 1: .*{message}") as refusal:
        read(properties)
    assert all(f"{name} ({value})" in str(refusal.value) for name, value in properties.items())
    assert read(properties, **options)[0] == [volume]


def test_wrong_options_and_levels_are_refused(read, imported):
    with pytest.raises(InputError, match=r"no property `top`.*--upper-property.*id \(A\)"):
        read({"id": "A"}, upper_property="top")
    with pytest.raises(InputError, match="from FL300 to FL200"):
        read({"id": "A", "min_fl": 300, "max_fl": 200})
    with pytest.raises(InputError, match="feature 2: no property `id`"):
        read({"id": "A"}, {"other": "B"})
    with pytest.raises(InputError, match="Choose fl, ft, m or none"):
        Importing(level_unit="km")
    with pytest.raises(InputError, match="are for GeoJSON"):
        imported("nest", NEST, airspace=(), level_unit="ft")


def test_features_without_levels_are_named(read):
    volumes, ledger = read({"id": "A", "min_fl": 5, "max_fl": 95}, {"id": "B", "min_fl": None})
    assert volumes == [("A", 5, 95), ("B", 0, 999)]
    assert ledger.warnings[0].endswith("without limit: feature 2.")
    assert "1 of 2 features lack a level" in ledger.assumed[-1]


def test_one_name_over_far_apart_areas(read):
    rows, outlines = [{"acc": acc, "sector": 15} for acc in "XY"], (HERE, FAR, HERE, HERE, HERE)
    with pytest.raises(InputError, match=r"'15' is given to areas.*--name-property.*acc \(X\)"):
        read(*rows, outlines=outlines)
    joined, _ = read(*rows, outlines=outlines, name_property=["acc", "sector"])
    assert [volume[0] for volume in joined] == ["X-15", "Y-15"]
    for _, ledger in (
        read(*rows, outlines=outlines, name_property="sector"),
        read(*rows, *[{"sector": n} for n in "ABC"], outlines=outlines),
    ):
        assert any("km apart" in w and w.endswith(": 15.") for w in ledger.warnings)
    _, ledger = read(*rows, outlines=(box(175, 0, 180, 5), box(-180, 0, -175, 5)))
    assert not any("km apart" in warning for warning in ledger.warnings)


def test_the_options_on_the_command_line(tmp_path):
    text = sky(feature(HERE, acc="X", nr=1, von=10000, bis=30000))
    write_files(tmp_path, {"d.so6": so6(1), "s.json": text})
    flags = "--name-property acc --name-property nr --lower-property von --upper-property bis"
    command = f"import so6 d.so6 --airspace s.json {flags} --level-unit ft --capacity-share 1"
    account = sectorwise_json(*command.split(), "--out", "day", cwd=tmp_path)
    assert "  lower level: `von` in feet" in account["assumed"]
    written = (tmp_path / "day" / "sectors.geojson").read_text()
    assert '{"sector": "X-1", "min_fl": 100.0, "max_fl": 300.0}' in written


@pytest.mark.parametrize("named", ["s.are", "s.gsl"])
def test_an_are_with_a_gsl_beside_it(imported, tmp_path, named):
    write_files(tmp_path, {"s.are": sources.ARE, "s.gsl": NEST["sectors.gsl"]})
    done = imported("so6", {"d.so6": so6(1) + so6(2, level=350)}, airspace=tmp_path / named)
    assert entries(done.day, "1") == [("WEST", 10), ("EAST", 30)]
    assert entries(done.day, "2") == [("WEST", 10)]


def test_half_of_a_pair_of_files(imported):
    with pytest.raises(InputError, match=r"s\.gsl needs its \.gar file, or an \.are"):
        imported("so6", {"d.so6": so6(1), "s.gsl": NEST["sectors.gsl"]})
    done = imported("so6", {"d.so6": so6(1), "s.are": sources.ARE}, airspace=())
    assert "give their .sls or .gsl file too" in done.account.warnings[0]


WITH_PLACEHOLDER = {
    "geojson": ("so6", {"d.so6": so6(1), "s.json": sources.GEOJSON.replace("EAST", "Unknown")}),
    "t5": ("so6", {"d.so6": so6(1), "d.t5": sources.T5 + sources.T5.replace("WEST", "N/A")}),
    "all_ft": (
        "so6",
        {"d.all_ft+": "5\n" + sources.all_ft().replace(":E:", ":XXXX:").replace("NAS", "ES")},
    ),
    "archive": (
        "archive",
        {
            k: v.replace("EHAAFIR", "WEST").replace("EDGGFIR", "FIR_UNK").replace("09-09", "01-09")
            for k, v in ARCHIVE.items()
        },
    ),
}


@pytest.mark.parametrize("kind", WITH_PLACEHOLDER)
def test_placeholders_are_not_sectors(imported, kind):
    done = imported(*WITH_PLACEHOLDER[kind], airspace=())
    assert set(done.day.crossings["sector"]) == {"WEST"}
    assert sum("stand for no sector" in warning for warning in done.account.warnings) == 1


@pytest.mark.parametrize("forms", [("NFD", "NFC"), ("NFC", "NFD"), ("NFD", "NFD")])
@pytest.mark.parametrize("file", ["s.json", "d.t5"])
def test_an_accent_makes_one_sector_in_either_form(imported, tmp_path, forms, file):
    sector, location = (unicodedata.normalize(form, "Zürich") for form in forms)
    limit = f"location,kind,start,end,capacity\n{location},sector,2017-09-01,2017-09-02,7\n"
    text = {"s.json": sky(feature(HERE, sector=sector)), "d.t5": sources.T5.replace("WEST", sector)}
    capacities = write_files(tmp_path, {"c.csv": limit}) / "c.csv"
    done = imported("so6", {"d.so6": so6(1), file: text[file]}, airspace=(), capacities=capacities)
    rows = done.day.capacities.query("kind == 'sector'")
    assert rows[["location", "capacity"]].to_numpy().tolist() == [["Zürich", 7]]


def test_ready_crossings_far_from_the_track(imported):
    far = sources.T5.replace("WEST", "TEXAS")
    files = {"d.so6": so6(1) + so6(2), "s.json": sky(feature(FAR, sector="TEXAS"))}
    done = imported("so6", files | {"d.t5": far + "2" + sources.T5[1:]})
    assert any(
        "row 1: flight '1' from EHAM to EDDF enters 'TEXAS'" in warning and "--airspace" in warning
        for warning in done.account.warnings
    )
    assert done.account.doubtful == {"it enters a sector far from its track": 1}
    with pytest.raises(InputError, match="row 3: flight '2'"):
        imported("so6", files | {"d.t5": far + "2" + far[1:]})


def test_sectors_far_from_the_airports(imported):
    astray = so6(3, pair="YSSY YMML")
    done = imported("so6", {"d.so6": so6(1) + so6(2, pair="KJFK OMDB") + astray}, keep="all")
    assert done.notes[["flight_id", "outcome"]].to_numpy().tolist() == [["3", "doubtful"]]
    with pytest.raises(InputError, match=r"(?s)far from the way between its airports.*--airports"):
        imported("so6", {"d.so6": astray})
    files = {"d.all_ft+": "5\n" + sources.all_ft(), "s.json": sky(feature(FAR, sector="WEST"))}
    with pytest.raises(InputError, match="enters 'WEST'"):
        imported("so6", files, airspace=())


def test_the_archives_regions_are_held_against_its_outlines(imported):
    outline = "Airspace ID,Min Flight Level,Max Flight Level,Sequence Number,Latitude,Longitude\n"
    outline += "".join(
        f"EDGGFIR,0,999,{n},{y},{x}\n" for n, (x, y) in enumerate(FAR.exterior.coords)
    )
    files = {k: v.replace("09-09", "01-09") for k, v in ARCHIVE.items()} | {"FIR_1.csv": outline}
    with pytest.raises(InputError, match="enters 'EDGGFIR', which is far from its track"):
        imported("archive", files, airspace=())


@pytest.mark.parametrize(
    ("source", "files", "phrases"),
    [
        (
            "so6",
            {"a.so6": so6(1), "b.so6": so6(1), "a.exp2": sources.EXP2},
            [
                "a.so6\n    so6 tracks, taken for the request\n    times: UTC",
                "b.so6\n    so6 tracks, taken for what was flown",
                "a.exp2\n    taken for the flights' registrations",
                "names: `code`",
                "they leave on 2017-09-01",
            ],
        ),
        ("nest", NEST, ["opening scheme, in UTC", "2017-09-01 (the date of the middle departure)"]),
        (
            "archive",
            {k: v.replace("09-09", "01-09") for k, v in ARCHIVE.items()},
            ["archive's points, as filed", "UTC, with the day first"],
        ),
    ],
)
def test_the_account_says_what_each_file_was_taken_for(imported, source, files, phrases):
    account = str(imported(source, files).account)
    assert [phrase for phrase in phrases if phrase not in account] == []


def test_the_shared_airspace_cases(tmp_path):
    def day_of(case, airspace="sky.geojson", **options):
        folder = sample(f"misread/{case}")
        importing = Importing(airspace=folder / airspace, capacity_share=0.9, **options)
        flights = folder / "flights.csv"
        return import_day("schedule", flights, out=tmp_path / case, importing=importing).day

    day = day_of("antimeridian")
    assert [sector for sector, _ in entries(day, "EU1")] == ["FRANCE"]
    assert entries(day, "PAC1") == [("PACIFIC", pytest.approx(199, abs=2))]
    assert set(day_of("sector-number-shared").crossings["sector"]) == {"ZAA15", "ZBB15"}
    assert entries(day_of("name-property"), "T1") == [("ZZHIGH", 29)]
    assert entries(day_of("are-with-gsl", "s.are"), "T1") == [("ZZHIGH", 29)]
    assert entries(day_of("levels-openaip-faa"), "T1") == [("UPPER", 29)]
    path = sample("misread/levels-openaip-faa/sky.geojson")
    volumes = read_geojson(InputFile(path, path.name, path.name), Ledger())
    assert [volume[2:] for volume in volumes] == [(15, 65), (0, 70), (245, 660)]
    with pytest.raises(InputError, match="--level-unit"):
        day_of("levels-in-feet")
    day = day_of("unicode-nfd", capacities=sample("misread/unicode-nfd/caps.csv"))
    assert day.capacities.query("kind == 'sector'")["capacity"].tolist() == [7]
    units = sample("misread/atc-unk")
    done = import_day("archive", units, out=tmp_path / "u", importing=Importing(capacity_share=0.5))
    assert set(done.day.crossings["sector"]) == {"LPZZCTA", "EFZZCTA"}


@pytest.mark.reference
def test_a_european_day_enters_no_pacific_region(tmp_path):
    importing = Importing(airspace=sample("firs/ir-524.geojson"), capacity_share=0.9)
    traffic = sample("so6-day/sample_m3.so6.7z")
    entered = set(
        import_day("so6", traffic, out=tmp_path, importing=importing).day.crossings["sector"]
    )
    assert "LFFFUIR" in entered
    assert not entered & {"KZAKFIR", "NFFFFIR", "NZZOFIR", "PAZAFIR", "UHMMFIR"}
