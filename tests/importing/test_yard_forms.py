"""Sheets as yards keep them: several tables, headings, and columns that only look like readings."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldlog import InputError
from fieldlog.importers.options import UndecidedError
from sources import planned, readings, sheets, workbook
from yard import TANK

NINE = datetime(2025, 3, 14, 0, 0, tzinfo=UTC)  # in Tokyo


def film(book, content, **options):
    return planned(book, content, "dft", {"space": TANK, **options.pop("given", {})}, **options)


def sets(plan):
    return sorted((each.record.block or "", each.record.coat, list(each.record.microns)) for each in plan.rows)


def csv(*rows):
    return "".join(",".join("" if each is None else str(each) for each in row) + "\n" for row in rows)


TWO = [("B1", "final", [352, 341]), ("B2", "final", [210, 205])]
COATS = [("B1", "1", [160, 171]), ("B1", "2", [352, 341])]
FORMS = {
    "headings": ("Block: B1\nNo,DFT\n1,352\n2,341\n\nBlock: B2\nThinner,120\nNo,DFT\n1,210\n2,205\n", TWO),
    "dividers": ("No,DFT\nBlock B1\n1,352\n2,341\nB2\n1,210\n2,205\n", TWO),
    "beside": ("ブロック,B1,,ブロック,B2\nNo,膜厚,,No,膜厚\n1,352,,1,210\n2,341,,2,205\n", TWO),
    "sheets": (sheets(B1=[["DFT"], [352], [341]], Notes=[["none"]], B2=[["No", "DFT"], [1, 210], [2, 205]]), TWO),
    "columns": ("Block,B1,B2\n1,352,210\n2,341,205\nMean,346.5,207.5\n", TWO),
    "sideways": ("Block,B1,B2\nReading 1,352,210\nReading 2,341,205\n", TWO),
    "korean": ("블록,도막두께,기준\nB1,352,320\n,341,320\nB2,210,320\n,205,320\n".encode("cp949"), TWO),
    "chinese": ("分段,干膜厚度,湿膜厚度\nB1,352,500\n,341,500\nB2,210,500\n,205,500\n".encode("gb18030"), TWO),
    "wet rows": ("Block,Film,1,2\nB1,Wet,500,525\n,Dry,352,341\nB2,WFT,400,425\n,,400,400\n,DFT,210,205\n", TWO),
    "merged coats": ("Block,1st coat,,2nd coat,\n,1,2,1,2\nB1,160,171,352,341\n", COATS),
    "wet beside dry": ("Block,Coat 1,,Coat 2,\n,Wet,Dry,Wet,Dry\nB1,250,160,300,352\nB1,250,171,300,341\n", COATS),
    "coat once": ("Block,Coat,DFT\nB1,1st,160\n,,171\n,2nd,352\n,,341\n", COATS),
    "coat captions": ("Block: B1\n1層目\nNo,膜厚\n1,160\n2,171\n2層目\nNo,膜厚\n1,352\n2,341\n", COATS),
    "profile": ("Surface profile\nBlock,1,2\nB1,55,60\n\nDFT\nBlock,1,2\nB1,352,341\n", TWO[:1]),
    "labels right above": ("Block,B1\nCoat,1\nNo,DFT\n1,160\n2,171\n", COATS[:1]),
    "three levels": (
        "Block,1st coat,,2nd coat\n,Flat,,Flat\n,1,2,1,2\nB1,160,171,352,341\n",
        COATS,
    ),
    "a date for each coat": (
        "Block,1st coat,,,2nd coat\n,Date,1,2,Date,1,2\nB1,2025-03-14,160,171,2025-03-16,352,341\n",
        COATS,
    ),
    "counts below": ("Block: B1\nNo,DFT\n1,352\n2,341\n\nDFT range,Readings\n<288,0\n288-320,12\n>320,88\n", TWO[:1]),
    "footer": ("No,DFT\n1,352\n2,341\n\nBlock:,B1\nInspector:,Kim\n", TWO[:1]),
    "captured blocks": ("Block B1\n352,0 um\n341 um\nMean\n346.5 um\nBlock B2\n210 um\n205 um\n", TWO),
    "gap for thousands": ("Block;DFT\nB1;1 250,5\n", [("B1", "final", [Decimal("1250.5")])]),
    "capture": ("Block: B1\r\n\x02 352um FE\x03\x02 1.0\x02 341um FE\x03\r\n", TWO[:1]),
}


@pytest.mark.parametrize("name", FORMS)
def test_film_forms(bulker, name):
    assert sets(film(bulker, FORMS[name][0])) == FORMS[name][1]


def test_merged_titles_give_members(bulker):
    rows = ["Block", "Flat surface", None, "Stiffeners"], [None, 1, 2, 1, 2], ["B1", 352, 341, 360, 361]
    plan = film(bulker, workbook(*rows, merged=["B1:C1", "D1:E1"]))
    assert [(e.record.member, e.record.readings) for e in plan.rows] == [
        ("flat", (352, 341)),
        ("stiffener", (360, 361)),
    ]


def test_all_that_is_left_out_is_named_with_its_reason(bulker):
    rows = [["Wet film"], ["Block", 1, 2], ["B1", 250, 225], [], ["Dry film"], ["Block", 1, 2, "Mean", "Pot"]]
    rows += [["Specified", 320, 320], ["B1", 352, 341, 346.5, 7, None, 99]]
    plan = film(bulker, sheets(Film=rows, Paint=[["Cans", 12]]))
    assert dict(plan.left_out) == {
        "Sheet Paint": "it holds no such table",
        "Sheet Film, lines 1-3": "wet film",
        "Column 4 “Mean”": "a summary",
        "Column 5 “Pot”": "its title names no field",
        "Column 7": "it has no title",
    }
    assert plan.skipped == [(7, "a limit or a target (sheet Film)")]
    assert "Left out (wet film): Sheet Film, lines 1-3." in plan.notes


@pytest.mark.parametrize(
    ("content", "way_out", "count"),
    [
        ("No,S1 (µm),S2 (µm)\n1,352,210\n2,341,205\n", {"columns": {"readings": "2"}}, 1),
        ("No,S1 (µm),S2 (µm)\n1,352,210\n2,341,205\n", {"columns": {"readings": "2+3"}}, 2),
        (sheets(Fore=[["DFT"], [352]], Aft=[["DFT"], [210]]), {"sheet": "Aft"}, 1),
        ("Wet film\nBlock,1,2\nB1,250,225\n", {"rows": (1, 3)}, 1),
    ],
    ids=["one column", "all columns", "sheet", "rows"],
)
def test_two_plausible_readings_are_a_question_whose_answers_work(bulker, content, way_out, count):
    with pytest.raises(UndecidedError) as question:
        film(bulker, content)
    assert (question.value.option in way_out, film(bulker, content, **way_out).count) == (True, count)


def test_any_layout_can_be_read_by_saying_where_it_is(bulker):
    content = "x,y\nalpha,beta\nB9,1\nB1,352\nB1,341\nB9,2\n"
    told = {"columns": {"block": "1", "readings": "2"}, "rows": (4, 5)}
    assert sets(film(bulker, content, header_row=(2, 2), **told)) == sets(film(bulker, content, **told)) == TWO[:1]


def test_a_given_time_or_block_never_overrides_or_flattens_the_files(bulker):
    given = {"at": "2025-03-01 09:00", "block": "B7"}
    plan = film(bulker, "Date: 2025-03-14\n" + FORMS["headings"][0], given=given)
    assert (sets(plan), {each.record.at.day for each in plan.rows}) == (TWO, {14})
    for log in ("Time,Temp C,RH\n8h,20,60\n9 o'clock,21,60\n", "Temp C,RH\n20,60\n21,60\n"):
        with pytest.raises(InputError, match="--column at="):
            planned(bulker, log, "climate", {"space": TANK, "at": "2025-03-14"})


def test_sets_that_lack_a_time_or_a_block_say_so(bulker):
    bulker.add("block", space=TANK, block="B1", area=10)
    notes = " ".join(film(bulker, "DFT\n352\n341\n").notes)
    assert all(each in notes for each in ("take that of the import: 1", f"though {TANK} has blocks: 1"))


WEATHER = {
    "rain": "Time,Air temp avg (°C),RH avg (%),Rain 24hr (mm),Cloud (%)\n2025-03-14 09:00,20,60,12,80\n",
    "other probes": "Time,NWB Temp,Globe Temp,Kiln Temp,Temperature,RH\n2025-03-14 09:00,11,30,35,20,60\n",
    "two units": "Time,Temp (°F),Temp (°C),RH\n2025-03-14 09:00,68,20,60\n",
    "flags": "Time,Temp,Temp QC,RH,RH limit\n2025-03-14 09:00,20,1,60,85\n",
    "wrong unit": "Time,High Res. Temp (°C),Humidity (g/m3),Humidity (%)\n2025-03-14 09:00,20,10.4,60\n",
    "long": "Time,What,Value\n2025-03-14 09:00:00,Temp,20\n2025-03-14 09:00:01,CO2,500\n2025-03-14 09:00:02,RH,60\n",
    "long by unit": "Time,Value,Unit\n2025-03-14 09:00,20,°C\n2025-03-14 09:00,60,%RH\n",
    "sideways": "日付,2025/3/14\n時刻,9:00,10:00\n気温(℃),20,\n湿度(%),60,\n",
    "hour 24": "Date,Hour,Temp C,RH\n2025-03-13,24,,\n2025-03-14,09,20,60\n",
}


@pytest.mark.parametrize("name", WEATHER)
def test_climate_forms(boat, name):
    assert readings(planned(boat, WEATHER[name])) == [(NINE, 20, 60)]


def test_stacked_tables_keep_their_own_units_and_share_the_order_of_their_dates(boat):
    content = "Time,Temp (°C),RH\n04/03/2025 09:00,20,60\n\nTime,RH,Temp (°F)\n14/03/2025 09:00,70,41\n"
    assert readings(planned(boat, content)) == [(NINE - timedelta(days=10), 20, 60), (NINE, 5, 70)]


def test_sheets_that_differ_at_the_same_times_are_a_question(boat):
    def log(air):
        return [["Time", "Temp C"], ["2025-03-14 09:00", air]]

    with pytest.raises(InputError, match=r"--sheet North\|South"):
        planned(boat, sheets(North=log(20), South=log(10)))
    assert [e.record.place for e in planned(boat, sheets(Bay_1=log(20), Bay_2=log(10))).rows] == ["Bay 1", "Bay 2"]


WORDS = [
    {"block": "Block", "no": "No.", "dft": "DFT (µm)", "spec": "Specified", "mean": "Average", "wet": "Wet film"}
    | {"dry": "Dry film", "1": "1st coat", "2": "2nd coat", "title": "Coating record"},
    {"block": "ブロック", "no": "No", "dft": "膜厚", "spec": "規定膜厚", "mean": "平均", "wet": "ウェット膜厚"}
    | {"dry": "乾燥膜厚", "1": "1層目", "2": "2層目", "title": "塗装日報"},
]


def grid(w, own, decoys):
    head = [w["block"], *range(1, 4), *[w["mean"], w["spec"]] * ("columns" in decoys)]
    rows = [[block, *values, *[333.3, 320] * ("columns" in decoys)] for block, values in own]
    return [
        head,
        *[[w["spec"], 320, 320, 320]] * ("spec" in decoys),
        *rows,
        *[[w["mean"], 301, 302, 303]] * ("mean" in decoys),
    ]


def listed(w, own, decoys):
    extra = [w["wet"], w["spec"]] * ("columns" in decoys)
    rows = [[None if n else b, n + 1, e, *[500, 320][: len(extra)]] for b, values in own for n, e in enumerate(values)]
    return [[w["block"], w["no"], w["dft"], *extra], *rows, *[[w["mean"], None, 333.3]] * ("mean" in decoys)]


def across(w, own, decoys):
    rows = [[n + 1, *(values[n] for _block, values in own)] for n in range(3)]
    rows += [[w[each], *[320] * len(own)] for each in ("spec", "mean") if each in decoys]
    return [[w["no"], *(f"{block} (µm)" for block, _values in own)], *rows]


def stacked(w, own, decoys):
    rows = []
    for block, values in own:
        rows += [[w["block"], block], *[[w["spec"], 320]] * ("spec" in decoys), [w["no"], w["dft"]]]
        rows += [*([n, each] for n, each in enumerate(values, 1)), *[[w["mean"], 333.3]] * ("mean" in decoys), []]
    return rows


@settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.lists(st.integers(90, 1500), min_size=3, max_size=3), min_size=6, max_size=6),
    blocks=st.integers(1, 3),
    coats=st.sampled_from([["final"], ["1"], ["1", "2"]]),
    shape=st.sampled_from([grid, listed, across, stacked]),
    w=st.sampled_from(WORDS),
    decoys=st.sets(st.sampled_from(["spec", "mean", "columns", "wet", "climate", "title", "gaps"])),
    save=st.sampled_from(["csv", "sheet", "sheets"]),
)
def test_a_random_form_gives_back_its_readings_or_a_question(bulker, values, blocks, coats, shape, w, decoys, save):
    wanted, parts = [], {}
    for n, coat in enumerate(coats):
        own = [(f"B{block + 11}", values[3 * n + block]) for block in range(blocks)]
        wanted += ((block, coat, readings) for block, readings in own)
        rows = [[w["title"]]] * ("title" in decoys) + [[w[coat]] for _n in range(coat != "final")]
        if "climate" in decoys:
            rows += [["Time", "Air (°C)", "RH (%)"], ["08:30", 12.5, 78], []]
        if "wet" in decoys:
            rows += [[w["wet"]], *shape(w, [(block, [500, 525, 550]) for block, _v in own], decoys), [], [w["dry"]]]
        parts[f"Sheet{n + 1}"] = [*rows, *shape(w, own, decoys), *[[]] * ("gaps" in decoys)]
    joined = [row for rows in parts.values() for row in rows]
    content = csv(*joined) if save == "csv" else workbook(*joined) if save == "sheet" else sheets(**parts)
    try:
        found = sets(film(bulker, content))
    except UndecidedError as question:
        found = "asked" if question.choices else question
    assert found in (sorted(wanted), "asked"), csv(*joined)
