"""Whatever decides which flights fly is read, or else named."""

import random
import string
from datetime import date, timedelta

import pandas as pd
import pytest

from sectorwise import Importing, InputError, import_day, import_season
from tests.support.sources import legs

WEDNESDAY = date(2025, 5, 14)
DATES = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d%b%y", "%Y%m%d", "%B %d, %Y", "%y%m%d", "%d %b")
# Each flies on a Wednesday, and not.
DAYS = (("Wed", "Thu"), ("1.3.5..", ".2.4..."), ("135", "67"), ("3", "4"), ("Mittwoch", "Freitag"))
DAYS += (("NNYNNNN", "YNNNNNN"), ("Mo Mi", "Sa So"), ("Daily", "X3"))
MARKS = (("", "Y"), ("0", "1"), ("false", "true"), ("", "QQ1"), ("own", "partner"), ("O", "S"))
ROWS = {"flight": ["QQ1", "QQ2", "ZZ3"], "from": "AMS", "to": ["LHR", "CDG", "LHR"]}
ROWS |= {"departure": ["08:00", "09:00", "10:00"]}


def deciding(kind, chance):
    """Columns by which QQ1 and QQ2 fly on the Wednesday, and ZZ3 does not."""

    def dates(*days_later):
        return [f"{WEDNESDAY + timedelta(days):{spelling}}" for days in days_later]

    spelling = chance.choice(DATES)
    if kind == "dates":
        return [dates(0, 0, chance.choice([-1, 1, 30]))]
    if kind == "ends":
        return [dates(-9, -5, 3), dates(9, 9, 20)]
    if kind == "periods":
        between = chance.choice([" - ", " to ", "/"])
        return [list(map(between.join, zip(dates(-9, -5, 3), dates(9, 9, 20), strict=True)))]
    if kind == "week":
        on, off = chance.choice([("1", "0"), ("x", ""), ("Y", "N"), ("✓", "-")])
        return [[on, on if day == 2 else off, off if day == 2 else on] for day in range(7)]
    kept, other = chance.choice(DAYS if kind == "days" else MARKS)
    return [[kept, kept, other]]


def heading(chance):
    return "".join(chance.choices(string.ascii_lowercase, k=9)).title()


def outcome(path, **options):
    """The flights and the warnings, or else the refusal."""
    how = Importing(capacity_share=1, date=WEDNESDAY, **options)
    try:
        done = import_day("schedule", path, out=path.parent / "day", importing=how, replace=True)
    except InputError as error:
        return None, str(error)
    return legs(done.day), "\n".join(done.account.warnings)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["dates", "ends", "periods", "days", "week", "marks", "zones"])
def test_a_deciding_column_is_never_passed_over(tmp_path, kind, seed):
    chance, table = random.Random(f"{kind}{seed}"), pd.DataFrame(ROWS)
    if kind == "zones":
        columns = [chance.choice(["Europe/Amsterdam", "+02:00", "UTC+2", "CEST", "local"])]
    else:
        columns = deciding(kind, chance)
    if kind == "marks":
        table.loc[2, "departure"] = "08:00"
    position, headings = chance.randrange(5), [heading(chance) for _ in columns]
    for n, (name, values) in enumerate(zip(headings, columns, strict=True)):
        table.insert(position + n, name, values)
    table.to_csv(tmp_path / "s.csv", index=False)
    flights, said = outcome(tmp_path / "s.csv")
    assert headings[0] in said or list(flights or ()) == ["QQ1", "QQ2"], table


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, rows in sheets.items():
            rows.to_excel(book, sheet_name=name, index=False)
    return path


@pytest.mark.parametrize("seed", range(4))
def test_a_further_sheet_is_never_passed_over(tmp_path, seed):
    chance, table = random.Random(seed), pd.DataFrame(ROWS)
    name, more = heading(chance), table[2:]
    if seed % 2:
        more = more.rename(columns=lambda _: heading(chance))
    sheets = [("Flights", table[:2]), (name, more)]
    flights, said = outcome(workbook(tmp_path / "s.xlsx", **dict(chance.sample(sheets, 2))))
    assert name in said
    assert len(flights) == (2 if seed % 2 else 3)


@pytest.mark.parametrize("names", [("Wednesday", "Thursday"), ("14 May 2025", "15 May 2025")])
def test_a_sheet_for_each_day(tmp_path, names):
    table = pd.DataFrame(ROWS)
    path = workbook(tmp_path / "s.xlsx", **dict(zip(names, (table[:2], table[2:]), strict=True)))
    assert list(outcome(path)[0]) == ["QQ1", "QQ2"]


def test_columns_that_decide_nothing_pass_in_silence(tmp_path):
    idle = {"Gate": ["D4", "E19", "B2"], "Seats": [180, 189, 76], "Remark": ["", "VIP", ""]}
    idle |= {"Wochentag": "Mittwoch", "Lands on": "2025-05-14", "Zone": "Europe/Amsterdam"}
    pd.DataFrame(ROWS | idle | {"date": WEDNESDAY}).to_csv(tmp_path / "s.csv", index=False)
    flights, said = outcome(tmp_path / "s.csv", times="local")
    assert (len(flights), said) == (3, "Only airports are limited. For sectors, give --airspace.")


def test_days_of_the_month_are_doubted(tmp_path):
    pd.DataFrame(ROWS | {"Nap": [14, 14, 15]}).to_csv(tmp_path / "s.csv", index=False)
    assert "'Nap' is not read" in outcome(tmp_path / "s.csv")[1]


def test_the_advice_works_either_way(tmp_path):
    path = tmp_path / "s.csv"
    pd.DataFrame(ROWS | {"Flugtag": ["14.05.2025"] * 2 + ["15.05.2025"]}).to_csv(path, index=False)
    flights, said = outcome(path)
    assert flights is None
    assert "give --column date=Flugtag. If that does not matter, give --column date=." in said
    assert len(outcome(path, columns={"date": "Flugtag"})[0]) == 2
    assert len(outcome(path, columns={"date": ""})[0]) == 3


@pytest.mark.parametrize(
    "week", ["Mo Di Mi Do Fr Sa So", "M T W T F S S", "L M X J V S D", "D1 D2 D3 D4 D5 D6 D7"]
)
def test_a_column_for_each_weekday(schedule, week):
    rows = "A,AMS,LHR,0800,,,x,,,,\nB,AMS,CDG,0900,x,x,,x,x,x,x"
    done = schedule(f"flight,from,to,std,{week.replace(' ', ',')}\n{rows}", date=WEDNESDAY)
    assert list(legs(done.day)) == ["A"]


@pytest.mark.parametrize(
    ("name", "own", "shared"),
    [("Wykonuje", "", "qq 001"), ("codeshare", "", "Operated by QQ1"), ("codeshare", "", "CS")],
)
def test_marked_codeshares_are_left_out(schedule, name, own, shared):
    rows = f"ZZ7,AMS,LHR,0800,{shared}\nQQ1,AMS,LHR,0800,{own}"
    done = schedule(f"flight,from,to,std,{name}\n{rows}", date=WEDNESDAY)
    assert (list(legs(done.day)), done.account.warnings) == (["QQ1"], ())


def test_a_rare_remark_is_no_codeshare_mark(schedule):
    rows = ["AMS,LHR,0800,", "AMS,LHR,0800,late"]
    rows += [f"AMS,CDG,{9 + n // 60}:{n % 60:02}," for n in range(240)]
    text = "\n".join(["from,to,std,remark", *rows, "AMS,OSL,2000,late"])
    assert schedule(text, date=WEDNESDAY).account.warnings == ()


def test_a_dated_row_with_a_period_is_doubted(schedule):
    text = "from,to,std,days,Bis\nAMS,LHR,2025-05-14 08:00,135,2025-10-25"
    until, days = schedule(text).account.warnings
    assert "'Bis' is not read" in until
    assert "'days' has no effect" in days


def test_a_season_has_the_guard_and_all_sheets(tmp_path):
    table = pd.DataFrame(ROWS | {"valid from": "2025-05-05", "valid to": "2025-06-29"})
    how = {"out": tmp_path / "season", "capacity_share": 1}
    table.assign(Verkehr=["1.3.5..", "1234567", ".....67"]).to_csv(tmp_path / "s.csv", index=False)
    with pytest.raises(InputError, match="--column days=Verkehr"):
        import_season(tmp_path / "s.csv", **how)
    path = workbook(tmp_path / "s.xlsx", Early=table[:1], Late=table[1:])
    assert import_season(path, **how).account.series == 3


def test_columns_are_suggested_by_their_values(schedule):
    headings = "Vuelo,Salida real,Salida prevista,Motivo,Hacia,Procedencia"
    with pytest.raises(InputError) as raised:
        schedule(f"{headings}\n1234,08:20,08:00,N/A,MAD,BCN")
    tries = ["origin=Procedencia", "destination=Hacia", 'departure="Salida prevista"']
    assert str(raised.value).split(" --column ")[1:] == tries
    with pytest.raises(InputError, match="No column seems to hold the airport codes for origin"):
        schedule("Original time,to,std\n08:00,MAD,08:20")
