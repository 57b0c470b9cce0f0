"""Schedules from spreadsheets, and what a sister boat takes over."""

import json

import pytest

from boats import FRP, lay, stock
from fieldlog import Logbook
from fieldlog.records.plies import read_plies
from ships import first, on, start

FORMS = {
    "a row for each part": """Part,Members,Plies,Area (m2),Drawing No
        Hull,"bottom shell, side shell",M450x2 R580,40,L-1
        Deck,upper deck,M300,12,L-2""",
    "a row for each ply": """Part,Member,Ply,Material,Qty,Area,Dwg
        Hull,"bottom shell, side shell",1,CSM450,2,40,L-1
        ,,2,WR580,1,,
        Deck,upper deck,1,M300,1,12,L-2""",
    "a column for each ply": """Part,Members,Area,Drawing,Ply 1,Ply 2,Ply 3
        Hull,"bottom shell, side shell",40,L-1,M450,M450,R580
        Deck,upper deck,12,L-2,M300,-,""",
    "brackets": """Part,Members,Plies,Area,Drawing
        Hull,"bottom shell, side shell",(M450)x2+R580,40,L-1
        Deck,upper deck,M300,12,L-2""",
    "Japanese": """部位,部材,積層構成,層数,面積,図番
        Hull,船底外板、船側外板,M450 M450 R580,3,40,L-1
        Deck,上甲板,M300,1,12,L-2""",
}


def table(tmp_path, text):
    (path := tmp_path / "schedules.csv").write_text("\n".join(map(str.strip, text.splitlines())), "utf-8")
    return path


@pytest.mark.parametrize("form", FORMS)
def test_schedules_import_however_they_are_set_out(boat, run, tmp_path, form):
    for _again in range(2):
        assert run("import", boat.path, table(tmp_path, FORMS[form]), "--kind", "schedule", "--by", "A")[::2] == (0, "")
    found = [each.record for each in boat.entries("schedule")]
    assert {e.part: (e.members, " ".join(map(str, read_plies(e.plies))), e.area, e.drawing) for e in found} == {
        "Hull": (("bottom-shell", "side-shell"), "M450 M450 R580", 40, "L-1"),
        "Deck": (("upper-deck",), "M300", 12, "L-2"),
    }


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Hull,other,M450,1,40\nHull,,R580,1,41", "differs from the row above"),
        ("Hull,other,M450 R580,4,40", "are 2 plies, not 4"),
        ("Hull,other,M450,1,40\n,,putty,,", "expected plies"),
        ("Hull,other,M450,1,40,3\n,,R580,1,,2", "“No.” does not count the plies up"),
        ("Hull,other,M450,1,40,,A\nHull,other,M450,1,40,,B", "two revisions"),
    ],
)
def test_no_ply_is_ever_skipped(boat, run, tmp_path, rows, said):
    path = table(tmp_path, f"Part,Members,Plies,Count,Area,No.,Rev\n{rows}")
    code, _out, error = run("import", boat.path, path, "--kind", "schedule", "--skip-bad", "--by", "A")
    assert (code, said in error, boat.entries("schedule")) == (2, True, [])


def test_a_sister_boat_takes_what_is_left_of_each_lot_with_its_tests_and_the_readings(run, tmp_path):
    with start(tmp_path / "1.fieldlog", FRP) as sister, start(tmp_path / "2.fieldlog", FRP) as book:
        stock(sister)
        for code, kg in (("R", 200), ("M", 9)):
            sister.correct(first(sister, "lot", code=code).id, reason="weighed", quantity=kg)
        lay(sister, 3, "B1")
        test = {"lot": "R", "tested": "viscosity", "witness": "S"}
        failed = sister.add("material-test", at=on(1), results="99 99", **test)
        sister.add("material-test", at=on(2), results="3 3", retest_of=failed.id, **test)
        taken = [json.loads(run("take", book.path, sister.path, "--by", "A", "--json")[1]) for _again in range(2)]
        taken[0]["lots"].sort()
        assert taken == [
            {"lots": ["R", "W"], "tests": 2, "readings": 2, "differing": []},
            {"lots": [], "tests": 0, "readings": 0, "differing": []},
        ]
        assert first(book, "lot", code="R").record.quantity == 173
        assert book.entries("material-test")[1].record.retest_of == book.entries("material-test")[0].id
        assert [each.at for each in book.entries("shop")] == [each.at for each in sister.entries("shop")]
        sister.correct(first(sister, "lot", code="W").id, reason="withdrawn", certificate=None)
        assert "differently: W" in run("take", book.path, sister.path, "--by", "A")[1]
        assert "Merge it instead" in run("take", book.path, book.path, "--by", "A")[2]


def test_a_sister_boat_starts_with_the_same_schedules(boat, run, tmp_path):
    boat.add("schedule", part="Hull", members="other", plies="M450", area=1)
    run("init", tmp_path / "2.fieldlog", "hull=2", "--like", boat.path, "--by", "A")
    with Logbook.open(tmp_path / "2.fieldlog") as sister:
        assert [each.record.plies for each in sister.entries("schedule")] == ["M450"]
