"""One set of readings, saved in the ways that loggers and people save them."""

import io
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldlog import InputError
from fieldlog.importers import sources
from sources import planned, readings, workbook

FIRST = datetime(2025, 3, 14, 0, 0, tzinfo=UTC)  # 09:00 in Tokyo
READINGS = [(FIRST, 20, Decimal("61.5")), (FIRST + timedelta(hours=4, minutes=30), Decimal("17.5"), 70)]


PLAIN = "Time,Temperature (°C),RH (%)\n2025-03-14 09:00,20,61.5\n2025-03-14 13:30,17.5,70\n"
JAPANESE = "工場温湿度記録\r\n\r\n日付,時刻,湿度(％),温度(℃)\r\n令和7年3月14日,9:00,６１．５,２０\r\n,13:30,70,17.5\r\n平均,,65.8,18.8\r\n"
FILES = {
    **{name: PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp932")},
    "shift-jis, era, date once, summary": JAPANESE.encode("cp932"),
    "old mac": PLAIN.replace("\n", "\r"),
    "decimal commas": "Datum;Zeit;Temperatur [°C];Feuchte [%rF]\n14.03.2025;09:00;20,0;61,5\n14.03.2025;13:30;17,5;70\n",
    "title, °F, offset, event": '"Plot Title: 7"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1)","RH, % (LGR S/N: 1)","Host"\n'
    "1,03/13/25 07:00:00 PM,68.000,61.500,\n2,03/13/25 08:00:00 PM,,,Logged\n3,03/13/25 11:30:00 PM,63.500,70.000,\n",
    "decoys": "Time\tMax Temp\tTemp\tMin Temp\tHumidity\n\t°C\t°C\t°C\t%\n14 Mar 2025 09:00\t29\t20\t9\t61.5\n14 Mar 2025 13:30\t29\t17.5\t9\t70\n",
    "units in cells": "when,ch1,ch2\n2025/3/14 9:00,20 °C,61.5 %\n2025/3/14 13:30,17.5 °C,70 %\n",
    "gaps and faults": PLAIN + "2025-03-14 14:00,-,-\n2025-03-14 15:00,6553.5,6553.5\n",
    "iso": "timestamp,temp_c,rh\n2025-03-14T00:00:00Z,20,61.5\n2025-03-14T05:30:00+01:00,17.5,70\n",
    "serials": "Date time,Temp C,RH\n45730.375,20,61.5\n45730.5625,17.5,70\n",
    "start time": "Start time,Time,Temp C,RH\n2025-03-01 08:00,2025-03-14 09:00,20,61.5\n2025-03-01 08:00,2025-03-14 13:30,17.5,70\n",
    "half days": "Date,AM/PM,Time,Temp C,RH\n2025-03-14,AM,900,20,61.5\n2025-03-14,PM,130,17.5,70\n",
    "unix times": "timestamp,temp_c,rh\n1741910400,20,61.5\n1741926600000,17.5,70\n",
    "date in parts": "Year,Month,Day,Hour,Minute,Temp C,RH\n2025,3,14,9,0,20,61.5\n2025,3,14,13,30,17.5,70\n",
    "month in the title, ditto": "令和7年3月\n日,時刻,温度,湿度\n14,9:00,20,61.5\n〃,13:30,17.5,70\n",
    "day on its own row": "Time,Temp C,RH\n2025-03-14,,\n09:00,20,61.5\n13:30,17.5,70\n",
    "day in the heading": "Printed: 2025-03-20\nDate:,2025-03-14\nTime,Temp C,RH\n09:00,20,61.5\n13:30,17.5,70\n",
    "elapsed time": "Elapsed Time,Date,Time,°C,%\n00:00,2025-03-14,09:00,20,61.5\n04:30,2025-03-14,13:30,17.5,70\n",
    "zone in a column": "Time,Zone,TZ,Temp C,RH\n2025-03-14 00:00,A,UTC,20,61.5\n2025-03-14 05:30,A,+01:00,17.5,70\n",
    "zone in the preamble": "Time zone:,+10:00\n" + PLAIN.replace("09:00", "10:00").replace("13:", "14:"),
    "zone in a small title": PLAIN.replace("Time", "time_utc").replace("09:00", "00:00").replace("13:", "04:"),
    "units in columns": "Time,Value,Unit,Value,Unit\n2025-03-14 09:00,61.5,%RH,68,Degree F\n2025-03-14 13:30,70,%RH,63.5,Degree F\n",
    "derived columns": "Time,RH,Ta,Td,Ts-Td,Tdb\n2025-03-14 09:00,61.5,20,12,6,20\n2025-03-14 13:30,70,17.5,12,5,17.5\n",
    "xlsx, times without colons": workbook(
        ["Date", "Time", "Temp C", "RH"],
        [datetime(2025, 3, 14), 900, 20, 61.5],
        [datetime(2025, 3, 14), 1330, 17.5, 70],
    ),
    "xlsx, merged": workbook(
        ["Bay log"],
        ["Date", "Time", "Temp (°C)", "RH (%)"],
        [datetime(2025, 3, 14), "09:00", 20, 61.5],
        [None, "13:30", 17.5, 70],
        merged=["A1:D1", "A3:A4"],
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_readings(boat, name):
    assert readings(planned(boat, FILES[name])) == READINGS


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (PLAIN.replace("2025-03-14", "03/04/2025"), "--date-order dmy|mdy"),
        (PLAIN.replace("17.5", "warm"), "Line 3, column 2"),
        (PLAIN.replace("70", "170"), "Line 3, column 3"),
        (PLAIN.replace("2025-03-14 13", "2014-03-25 13"), "jumps"),
        (PLAIN.splitlines()[0], "no rows under its titles"),
        ("Print date: 2025-03-20\nTime,Temp C,RH\n09:00,20,60\n", "give the date with at="),
        ("Date: 03/04/2025\nTime,Temp C,RH\n09:00,20,60\n", "--date-order dmy|mdy"),
        ("Time,Temp 1,Temp 2,RH\n2025-03-14 09:00,20,5,60\n", "--column air_temp=2|3"),
        ("Time,Max Temp,RH\n2025-03-14 09:00,20,60\n", "No column was found for air_temp"),
        ("Time,Temp,RH\n2025-03-14 09:00,68,60\n", "--unit air_temp=F|C"),
        ("Time,Temp,RH\n2025-03-14 09:00,20,5,61,5\n", "more cells"),
        ("Time,Temp,Unit\n2025-03-14 09:00,5,C\n2025-03-14 10:00,41,F\n", "change at line 3"),
        ("2025年3月\n日,時刻,温度\n31,9:00,20\n1,9:00,20\n", "Line 4, column 1"),
        (workbook(["Date", "Time", "Temp C"], [datetime(2025, 3, 14), 9.3, 20]), "Line 2"),
        (b"HOBO\x88\x01\x00\x04" + bytes(range(256)), "Export it as CSV"),
        (workbook(["a"])[:300], "Export it as CSV"),
    ],
    ids=lambda each: each if isinstance(each, str) and "\n" not in each else "",
)
def test_what_cannot_be_read_for_sure_is_refused_with_the_cause(boat, content, said):
    with pytest.raises(InputError) as refusal:
        planned(boat, content)
    assert said in str(refusal.value)


def test_the_user_settles_what_the_file_does_not(boat):
    content = "Time,Temp 1,Temp 2,RH\n03/04/2025 09:00,5,68,60\n03/04/2025 10:00,5,oops,60\n"
    plan = planned(
        boat,
        content,
        columns={"air_temp": "Temp 2"},
        units={"air_temp": "F"},
        date_order="mdy",
        timezone="UTC",
        skip_bad=True,
    )
    assert readings(plan) == [(datetime(2025, 3, 4, 9, tzinfo=UTC), 20, 60)]
    assert [each.line for each in plan.skipped] == [3]


def test_files_past_the_limits_are_refused(boat, monkeypatch):
    monkeypatch.setattr(sources, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="over the limit"):
        planned(boat, PLAIN)


@pytest.mark.parametrize(
    ("content", "given", "sets"),
    [
        ("No.,Thickness (µm)\n1,330\n2,330\n3,341\nAverage,333.7\n", {"block": "B1"}, {"B1": [330, 330, 341]}),
        ("Block,1,2,3,Mean\nB1,330,330,341,333.7\nB2,350,360,,355\n", {}, {"B1": [330, 330, 341], "B2": [350, 360]}),
        ("ブロック,膜厚\nB1,330\n,331\nB2,350\n", {}, {"B1": [330, 331], "B2": [350]}),
        ("330.5 um F1\r\n---\r\n15.0mil NONFE\r\n", {"block": "B1"}, {"B1": [330.5, 381]}),
        ("Block,Spec DFT (µm),Profile (µm),DFT (µm)\nB1,320,50,330\n〃,320,50,341\n", {}, {"B1": [330, 341]}),
        ("Block,DFT (mils),,\n,1,2,3\nB1,10,15,20\n", {}, {"B1": [254, 381, 508]}),
        ("Block;Readings;;\nB1;330;330;341\n", {}, {"B1": [330, 330, 341]}),
        ("ブロック,1回目,2回目\nB1,330,341\n", {}, {"B1": [330, 341]}),
        (
            "Mean,335 µm\n\nPoint,Reading\n11,330\n12,340\nStandard deviation,7\nBatch average,335\n",
            {"block": "B1"},
            {"B1": [330, 340]},
        ),
        ("Block;DFT;Inspector\nB1;330;Min Park;;Mean;335\nB1;340;Min Park\n", {}, {"B1": [330, 340]}),
        ("Block,1,2\nB1,330,341\nBlock,3,4\nB2,350,360\n", {}, {"B1": [330, 341], "B2": [350, 360]}),
        ("Block,Spot 1 (mils),Spot 2,3\nB1,10,15,20\n", {}, {"B1": [254, 381, 508]}),
        ("Nr;Dicke [mm]\n1;0,330\n2;0,341\nn;2\n", {"block": "B1"}, {"B1": [330, 341]}),
        ("No.1 330μm\nNo.2 341μm\n", {"block": "B1"}, {"B1": [330, 341]}),
        ("1\t330\n2\t330\n3\t341\n", {"block": "B1"}, {"B1": [330, 330, 341]}),
        ("Block,Point,DFT\nB1,deck,330\nB1,Lowest reading (µm),330\nB1,最大値,330\n", {}, {"B1": [330]}),
    ],
    ids=[
        "list",
        "grid",
        "carried down",
        "gauge",
        "decoys",
        "two header rows",
        "one title",
        "ordinals",
        "statistics",
        "no summary",
        "header again",
        "numbered run",
        "word for a row's number",
        "numbered gauge",
        "numbered and untitled",
        "summaries of a block",
    ],
)
def test_film_readings(bulker, content, given, sets):
    plan = planned(bulker, content, "dft", {"space": "WBT 1", **given})
    assert {each.record.block: list(each.record.microns) for each in plan.rows} == sets


@pytest.mark.parametrize(
    "cell",
    [
        "09:00 14/03/2025",
        "Fri Mar 14 09:00:00 2025",
        "March 14, 2025 at 9:00 AM",
        "14/03/2025 09.00.00",
        "20250314090000",
        '="2025-03-14 09:00"',
        "Fr, 14.03.2025 09:00 Uhr",
        "09:00:00 14/Mar/2025",
        "2025-03-14 09",
        "2025031409",
        "2025년 3월 14일 오전 9시 00분",
        "2025年3月14日 9时",
        "#2025/03/14/09:00:00 dop.",
        "2025-03-14;1899-12-30 09:00:00",
    ],
)
def test_rarer_spellings_of_a_time(boat, cell):
    titles = "Date;Time" if ";" in cell else "Time"
    assert readings(planned(boat, f"{titles};Temp C;RH\n{cell};20;61.5\n")) == READINGS[:1]


def test_film_readings_keep_the_time_of_their_row(bulker):
    plan = planned(bulker, "Time,DFT\n2025-03-14 09:00,330\n2025-03-14 09:01,341\n", "dft", {"space": "WBT 1"})
    assert [each.record.at for each in plan.rows] == [FIRST]


def test_a_title_may_give_the_order_of_the_date(boat):
    plan = planned(boat, "Time (DD/MM/YYYY),Temp C\n03/04/2025 09:00,20\n")
    assert plan.rows[0].record.at == datetime(2025, 4, 3, tzinfo=UTC)


@pytest.mark.parametrize(
    ("kind", "content", "said"),
    [
        ("dft", "330,330,341\n350,360,355\n", "No table"),
        ("dft", "12\t330\n14\t341\n", "No table"),
        ("climate", "Time,Air (°F),Steel,RH\n2025-03-14 09:00,50,41,60\n", "--unit steel_temp=F|C"),
        ("dft", "Block,Primer (µm),2nd coat (µm)\nB1,160,330\n", "--column readings=2|3"),
        ("block", "Block;Area\nX1;1.250\n", "could be 1250"),
    ],
)
def test_figures_of_doubtful_meaning_are_refused(bulker, kind, content, said):
    with pytest.raises(InputError) as refusal:
        planned(bulker, content, kind, {"space": "WBT 1"})
    assert said in str(refusal.value)


def test_a_lists_totals_and_other_dates_are_not_entries_or_their_times(bulker):
    plan = planned(bulker, "Full name,Date of birth\nA. Sato,1980-05-06\nGrand total,\n", "person", {})
    assert ([each.record.name for each in plan.rows], list(plan.columns)) == (["A. Sato"], ["name"])


seeded = settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
SPELLINGS = [
    "%Y-%m-%d %H:%M",
    "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M %p",
    "%d.%m.%y %H:%M",
    "%m/%d/%y %H:%M",
    "%d-%b-%Y %H:%M",
    "%Y/%m/%d %H:%M",
]


@seeded
@given(
    start=st.datetimes(datetime(2020, 1, 1), datetime(2025, 1, 1)),
    rows=st.lists(st.tuples(st.decimals(-9, 44, places=1), st.decimals(2, 100, places=1)), min_size=1, max_size=6),
    spelling=st.sampled_from(SPELLINGS),
    separator=st.sampled_from(";\t,"),
    comma=st.booleans(),
    order=st.permutations(range(3)),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp932", "cp1252"]),
)
def test_a_table_is_read_rightly_or_its_dates_are_queried(
    boat, start, rows, spelling, separator, comma, order, encoding
):
    times = [start.replace(second=0, microsecond=0) + timedelta(hours=17 * n) for n in range(len(rows))]
    figures = [[f'"{each}"'.replace(".", "," if comma else ".") for each in row] for row in rows]
    table = [["Time", "Temp °C", "RH %"], *([f"{at:{spelling}}", *row] for at, row in zip(times, figures, strict=True))]
    content = "\r\n".join(separator.join(row[n] for n in order) for row in table).encode(encoding)
    try:
        found = readings(planned(boat, content))
    except InputError as refusal:
        found = str(refusal)
    expected = [((at - timedelta(hours=9)).replace(tzinfo=UTC), *row) for at, row in zip(times, rows, strict=True)]
    assert found == expected or "--date-order" in found


@seeded
@given(
    st.sampled_from(list(FILES.values())),
    st.integers(0, 200),
    st.integers(0, 9),
    st.binary(max_size=4),
    st.sampled_from(["shop", "dft", "lot"]),
)
def test_a_mangled_file_never_crashes_the_reader(boat, content, at, cut, put, kind):
    content = content.encode() if isinstance(content, str) else content
    try:
        said = planned(boat, content[:at] + put + content[at + cut :], kind, None if kind == "shop" else {}).tally
    except InputError as refusal:
        said = str(refusal)
    assert said


def test_a_gap_for_thousands_is_not_taken_for_two_readings(bulker):
    with pytest.raises(InputError, match="one reading or two"):
        planned(bulker, "Block;Thickness\nB1;1 341\n", "dft", {"space": "WBT 1"})


def test_an_inferred_code_page_is_stated_and_can_be_overruled(boat):
    content = "Code,Material,Maker\nG1,mat,한국\n".encode("cp949")
    assert "--encoding" in " ".join(planned(boat, content, "lot", {}).notes)
    assert planned(boat, content, "lot", {}, encoding="cp949").rows[0].record.maker == "한국"


def test_repeating_figures_keep_their_times_through_a_change_of_the_clocks(boat):
    clocks = [
        "25 23:00",
        "25 23:30",
        "25 24:00",
        "26 01:30",
        "26 02:30",
        "26 02:30",
        "26 03:30",
        "27 01:00",
        "27 02:00",
    ]
    content = "Time,Temp C,RH\n" + "".join(f"2025-10-{each},20,70\n" for each in clocks)
    times = [
        at.astimezone(UTC).strftime("%H:%M")
        for at, _air, _rh in readings(planned(boat, content, timezone="Europe/Oslo"))
    ]
    assert times == ["21:00", "21:30", "22:00", "23:30", "00:30", "01:30", "02:30", "00:00", "01:00"]


def test_a_binary_xls_with_summary_rows_on_top(boat):
    book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    rows = [
        ["Maximum", 20, 70],
        [],
        ["Time", "Temp (°C)", "RH (%)"],
        [datetime(2025, 3, 14, 9), 20, 61.5],
        [datetime(2025, 3, 14, 13, 30), 17.5, 70],
    ]
    sheet = book.add_sheet("Log")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell, *[style] * isinstance(cell, datetime))
    book.save(content := io.BytesIO())
    assert readings(planned(boat, content.getvalue())) == READINGS


def test_a_grid_of_zones_is_not_pooled_into_its_space(bulker):
    plan = planned(bulker, "Zone,1,2\nB1,330,340\nB2,250,260\n", "dft", {"space": "WBT 1"})
    assert [each.record.block for each in plan.rows] == ["B1", "B2"]


@pytest.mark.parametrize("label", ["Mean waterline", "最低部"])
def test_a_place_that_sounds_like_a_summary_is_asked_about(bulker, label):
    content, zone = f"Block,Where,DFT\nB1,deck,330\nB1,{label},250\nB1,Mean,290\n", {"space": "WBT 1"}
    with pytest.raises(InputError, match=r"Line 3.*--column note=2"):
        planned(bulker, content, "dft", zone)
    plan = planned(bulker, content, "dft", zone, columns={"note": "2"})
    assert ([list(each.record.microns) for each in plan.rows], plan.skipped) == ([[330, 250]], [(4, "a summary")])


def test_readings_above_a_fuller_header_are_a_table_too(boat):
    plan = planned(boat, "Time,Temp (°C)\n2025-03-13 09:00,19\n" + PLAIN)
    assert readings(plan) == [(FIRST - timedelta(days=1), 19, None), *READINGS]


def test_part_of_a_reading_is_skipped_with_what_it_lacks(bulker):
    rows = ["09:00,20,61.5", "10:00,,95", "11:00,19,", "12:00,,", "13:30,17.5,70"]
    content = "Time,Temp (°C),RH (%)\n" + "".join(f"2025-03-14 {row}\n" for row in rows)
    plan = planned(bulker, content, "climate", {"space": "WBT 1"})
    assert readings(plan) == READINGS
    assert plan.skipped == [
        (3, "part of a reading, with no air temperature"),
        (4, "part of a reading, with no humidity"),
        (5, "no reading"),
    ]
