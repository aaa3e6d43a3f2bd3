"""Each parser on real excerpts, and on damaged files."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airday.importers.formats import environment, outlines, so6
from airday.importers.formats.all_ft import AllFt
from airday.importers.formats.geojson import read_geojson
from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from sectorwise import Importing, InputError, import_day
from tests.support import sources
from tests.support.days import sample
from tests.support.sources import NEST


def parse(read, path):
    return read(InputFile(path, path.name, path.name), Ledger())


def excerpt(read, name):
    return parse(read, sample(f"ddr2-excerpts/{name}"))


def read_all_ft(file, ledger):
    return AllFt(file, ledger).journeys(ledger, flown=False)


def test_real_so6_t5_and_exp2():
    journeys = excerpt(so6.read_so6, "test.so6")
    [flight] = journeys.flights.itertuples()
    assert (flight.flight_id, flight.callsign, flight.destination) == (
        "213765625",
        "AFL2193",
        "UUEE",
    )
    assert (flight.departure_s, flight.arrival_s) == (1513288140, 1513288226)
    last = journeys.segments.iloc[-1]
    assert (last.to_lat, last.to_lon, last.to_fl) == (3134.166667 / 60, 283.883333 / 60, 35)
    assert excerpt(so6.read_t5, "test.t5").iloc[3].tolist() == [
        "213765625",
        "EH_DN",
        1513288140,
        1513288982,
    ]
    assert excerpt(so6.read_exp2, "test.exp2").iloc[3].tolist() == [
        "213769327",
        "AFR",
        "",
        "",
        "AA70843154",
    ]


def test_real_outlines():
    azores, belgium = excerpt(outlines.read_are, "test.are")
    assert (azores.sector, azores.outline.bounds[:2], belgium.sector) == ("AZ", (-40, 17), "EB")
    assert ("SAXFRA", "SAXFRA_B", 5, 245) in excerpt(outlines.read_sls, "test.sls")
    blocks = excerpt(outlines.read_gar, "test.gar")
    assert [block.sector for block in blocks] == ["000EG", "000EN", "000EU"]
    assert blocks[0].outline.bounds[0] == -15
    assert ("BIRD", "011BI", 200, 999) in excerpt(outlines.read_gsl, "test.gsl")
    zone = parse(outlines.read_are, sample("firs/charging-zones.are"))[1]
    assert (zone.sector, zone.min_fl, zone.max_fl) == ("ED", 0, 660)


def test_real_environment():
    groups = excerpt(environment.read_spc, "test.spc")
    assert (len(groups["AFI"]), groups["BENELUX"]) == (24, ["EB", "EH"])
    volumes = excerpt(environment.read_ntfv, "test.ntfv").to_numpy().tolist()
    assert (volumes[0], volumes[4]) == (
        ["ABSON", "UKLVCTA", "AS", "G", 5],
        ["ALASO", "ALASO", "SP", "G", 2],
    )
    assert excerpt(environment.read_arp, "test.arp").iloc[2].tolist() == ["EGSZ", 3620 / 60, -1.7]
    assert excerpt(environment.read_narp, "test.narp").iloc[4].tolist()[:2] == ["AGGK", -10.45]


def test_real_all_ft():
    old, new = (excerpt(read_all_ft, f"test{n}.ALL_FT+") for n in (1, 2))
    assert old.flights["callsign"].tolist() == ["KZR903", "AFR27FK", "ADR34A", "LZB461", "KLM836"]
    first = old.visits[old.visits["flight"] == 4].iloc[0]
    assert (first["sector"], first["exit_s"] - first["entry_s"]) == ("VVVVFIR", 5 * 3600 + 1616)
    assert new.flights["registration"].tolist()[:5] == ["N740CK", "ECMIF", "TCSOF", "VTAND", ""]
    assert new.flights["departure_s"][6] == 1546463400  # 21:10 on 2 January 2019


FORMATS = {
    "so6": (so6.read_so6, NEST["day_m1.so6"]),
    "t5": (so6.read_t5, sources.T5 * 2),
    "exp2": (so6.read_exp2, sources.EXP2 * 2),
    "all_ft": (read_all_ft, "5\n" + sources.all_ft() * 2),
    "are": (outlines.read_are, sources.ARE),
    "sls": (outlines.read_sls, sources.SLS),
    "gar": (outlines.read_gar, NEST["sectors.gar"]),
    "gsl": (outlines.read_gsl, NEST["sectors.gsl"]),
    "spc": (environment.read_spc, NEST["groups.spc"]),
    "cfg": (environment.read_cfg, NEST["centres.cfg"]),
    "cos": (environment.read_cos, NEST["scheme.cos"]),
    "ncap": (environment.read_ncap, NEST["limits.ncap"]),
    "ntfv": (environment.read_ntfv, NEST["volumes.ntfv"]),
    "arp": (environment.read_arp, "EGSX 3103.267 9.350 EGTT_FIR\n" * 2),
    "narp": (environment.read_narp, "1\nAGGE;BALALAE;-6.98;155.88;0;0;0;0\n"),
    "geojson": (read_geojson, sources.GEOJSON),
}
NOISE = [b"", b"\n", b" ", b";", b",", b"x", b"-", b"9" * 30, b"1e999", b"\xff", b"\0", b'"']


def damaged(data, text):
    content = text.encode()
    at, gone = data.draw(st.integers(0, len(content))), data.draw(st.sampled_from([0, 1, 7, 10**6]))
    return content[:at] + data.draw(st.sampled_from(NOISE)) + content[at + gone :]


@pytest.mark.parametrize("kind", FORMATS)
@given(data=st.data())
def test_damage_is_harmless_or_refused_with_its_line(tmp_path_factory, kind, data):
    read, text = FORMATS[kind]
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(damaged(data, text))
    message = "damaged, line 0: it was read"
    try:
        parse(read, path)
    except InputError as error:
        message = str(error)
    assert re.match(r"damaged(, field \d+)?(, (line|row|feature) \d+:| is not a GeoJSON)", message)


@pytest.mark.parametrize("kind", [kind for kind in FORMATS if kind != "geojson"])
def test_a_file_cut_inside_a_line_is_refused(tmp_path, kind):
    read, text = FORMATS[kind]
    *whole, last = text.splitlines(keepends=True)
    (tmp_path / "cut").write_text("".join(whole) + last[:1])
    with pytest.raises(InputError, match=f"cut, line {len(whole) + 1}:"):
        parse(read, tmp_path / "cut")


SCHEDULE = (
    "flight,from,to,date,std,sta,atd\n"
    "K1,LHR,BER,2017-09-01,0800,0930,0810\nK2,AMS,FRA,2017-09-01,900,,\n"
)
WHOLE = {
    "nest": NEST,
    "archive": {k: v.replace("09-09", "01-09") for k, v in sources.ARCHIVE.items()},
    "schedule": {"s.csv": SCHEDULE},
}


@pytest.mark.parametrize("source", WHOLE)
@settings(max_examples=12)
@given(data=st.data())
def test_a_damaged_import_gives_a_whole_day_or_none(tmp_path_factory, source, data):
    files = WHOLE[source] | ({} if source == "nest" else {"sky.geojson": sources.GEOJSON})
    folder = sources.write_files(tmp_path_factory.mktemp("import") / "in", files)
    name = data.draw(st.sampled_from(list(WHOLE[source])))
    (folder / name).write_bytes(damaged(data, files[name]))
    left = ["day", "in"]
    try:
        import_day(source, folder, out=folder.parent / "day", importing=Importing(capacity_share=1))
    except InputError:
        left = ["in"]
    assert sorted(path.name for path in folder.parent.iterdir()) == left
