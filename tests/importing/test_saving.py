"""What an import leaves in the logbook."""

import json

import openpyxl
import pytest

from fieldlog import Logbook
from yard import TANK, new_bulker

HEADER = "Time,Temp (°C),RH (%)\n"


def hours(*numbers):
    return HEADER + "".join(f"2025-03-14 {each:02}:00,20,70\n" for each in numbers)


@pytest.fixture
def bring(run, tmp_path):
    def bring(book, text, kind, *more):
        (source := tmp_path / "source.csv").write_text(text, "utf-8")
        status, out, error = run("import", book.path, source, "--kind", kind, "--by", "A", "--json", *more)
        return json.loads(out) if status == 0 else error

    return bring


def test_an_overlapping_export_adds_only_what_is_new(boat, bring):
    counts = [bring(boat, text, "shop", "place=Bay 1") for text in (hours(8, 9), hours(8, 9), hours(8, 9, 10))]
    assert [(each["added"], each["known"]) for each in counts] == [(2, 0), (0, 2), (1, 2)]
    assert bring(boat, hours(8), "shop", "place=Bay 2")["added"] == 1


def test_a_repeat_does_not_bring_back_a_reading_that_was_voided(boat, bring):
    bring(boat, hours(8, 9), "shop", "place=Bay 1")
    boat.void(boat.entries("shop")[0].id, reason="logger in a pocket")
    assert bring(boat, hours(8, 9), "shop", "place=Bay 1")["added"] == 0


def test_a_gauges_batch_that_has_grown_adds_its_new_readings_equal_ones_too(bulker, bring):
    for text in ("330 um\n330 um\n341 um\n", "330 um\n330 um\n341 um\n330 um\n"):
        bring(bulker, text, "dft", f"space={TANK}")
    assert [each.fields["readings"] for each in bulker.entries("dft")] == [(330, 330, 341), (330,)]


def test_the_source_is_kept_and_a_wrong_import_is_voided_whole(boat, bring):
    made = boat.get(bring(boat, hours(8, 9), "shop", "place=Bay 1")["id"])
    assert boat.attachment(made.attachments[0]).decode().split() == hours(8, 9).split()
    boat.void(made.id, reason="wrong bay")
    assert boat.entries("shop") == []
    assert bring(boat, hours(8, 9), "shop", "place=Bay 1")["added"] == 2


def test_neither_a_dry_run_nor_a_refusal_writes_anything(boat, bring):
    before = boat.fingerprint
    assert bring(boat, hours(8, 9), "shop", "place=Bay 1", "--dry-run")["verdicts"] == {"pass": 2}
    assert "Line 4" in bring(boat, hours(8, 9) + "2025-03-14 10:00,x,70\n", "shop", "place=Bay 1")
    assert boat.fingerprint == before


def test_a_mapping_is_kept_for_the_next_such_file(boat, bring):
    text = "Time,Temp 1,Temp 2\n2025-03-14 0{}:00,5,20\n"
    bring(boat, text.format(8), "shop", "place=Bay 1", "--column", "air_temp=3", "--remember")
    assert bring(boat, text.format(9), "shop", "place=Bay 1")["first"][0]["air_temp"] == 20


def test_a_ship_is_set_up_from_the_yards_lists(bulker, bring):
    spaces = 'タンク名,用途,塗装仕様,面積\nFPT,ballast,Epoxy 320,"1,200.5"\nAPT,ballast,Epoxy 320,300\n合計,,,1500.5\n'
    assert [bring(bulker, spaces, "space")["added"] for _n in range(2)] == [2, 0]
    assert bring(bulker, "Tank,Block,Area (m2)\nAPT,A1,100\n,A2,200\n", "block")["added"] == 2
    assert {each.fields["name"]: each.fields["area"] for each in bulker.entries("space")}["FPT"] == 1200.5


def test_a_weight_is_told_from_the_lot_of_the_same_name(boat, bring):
    mix = bring(boat, "Code,Resin,Resin (kg),Hardener (g)\nM1,RES-1,5,60\n", "mix")["first"][0]
    assert (mix["resin"], mix["resin_kg"], mix["hardener_g"]) == ("RES-1", 5, 60)


def test_a_cell_never_names_a_file_of_this_computers(boat, bring, photo):
    bring(boat, f'category,title,file\nother,Plan,"{photo}"\n', "document")
    assert [each.attachments for each in boat.entries("document")] == [()]


def test_a_template_is_filled_in_and_imported(boat, run, tmp_path):
    run("template", "lot", "-o", path := tmp_path / "lots.xlsx")
    sheet = openpyxl.load_workbook(path).active
    for column, title in enumerate([cell.value for cell in sheet[1]], 1):
        sheet.cell(2, column, {"code": "G-7", "material": "mat"}.get(title))
    sheet.parent.save(path)
    assert run("import", boat.path, path, "--kind", "lot", "--by", "A")[0] == 0
    assert boat.entries("lot")[-1].fields["code"] == "G-7"


def test_our_own_workbook_imports_again(bulker, run, tmp_path):
    zone = {"at": "2025-03-14 09:00:30", "space": TANK, "block": "007", "note": "=1+1"}
    bulker.add("climate", air_temp="20.125", rh=60, wet_bulb=15, **zone)
    bulker.add("dft", readings=[13, 13, 14.5], unit="mil", member="flat", extent=10, **zone)
    bulker.add("coat", type="full", number=1, until="11:00", wet_film=[200, 210], ventilation=True, **zone)
    run("export", bulker.path, "workbook", "-o", path := tmp_path / "all.xlsx")
    with new_bulker(tmp_path / "b.fieldlog") as other:
        for kind in ("climate", "dft", "coat"):
            assert run("import", other.path, path, "--kind", kind, "--by", "B")[::2] == (0, "")
            assert [each.fields for each in other.entries(kind)] == [each.fields for each in bulker.entries(kind)]
            assert json.loads(run("import", bulker.path, path, "--kind", kind, "--by", "B", "--json")[1])["added"] == 0


def test_a_sister_ship_takes_the_set_up_and_no_readings(bulker, run, tmp_path):
    bulker.add("dft", space=TANK, readings=[330])
    path = tmp_path / "H-8.fieldlog"
    assert run("init", path, "hull=H-8", "--like", bulker.path, "--by", "A")[0] == 0
    with Logbook.open(path) as sister:
        assert (sister.ship.fields["hull"], sister.ship.fields["gt"]) == ("H-8", 36000)
        assert [len(sister.entries(kind)) for kind in ("space", "system", "person", "dft")] == [1, 1, 1, 0]


def test_an_entry_that_took_the_clocks_time_is_known_again_in_the_workbook(boat, run, tmp_path):
    boat.add("shop", place="Bay 1", air_temp=20)
    run("export", boat.path, "workbook", "-o", path := tmp_path / "all.xlsx")
    for kind in ("shop", "lot"):
        assert json.loads(run("import", boat.path, path, "--kind", kind, "--by", "B", "--json")[1])["added"] == 0
