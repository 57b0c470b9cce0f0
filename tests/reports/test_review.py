"""What a surveyor looks for in a report, and where it is."""

import json
import re

import pytest

from fieldlog import Logbook
from fieldlog.logbook.reading import parallel
from fieldlog.records import KINDS
from fieldlog.rules.pack import shipped_pack
from reading import embedded, pages
from yard import TANK

CTF, BOAT = "DEMO-BC1-ctf.pdf", "DEMO-F1-construction.pdf"


def test_the_first_page_has_the_verdict_and_the_problems_with_failures_first(demo):
    first = pages(demo[CTF])[0]
    problems = ["Not ready", "At a glance", "Humidity 88 %", "Below 288 µm: 2", "NCR-002", "MISSING", "NCR-001"]
    assert (places := list(map(first.index, problems))) == sorted(places)
    first = pages(demo[BOAT])[0]
    assert all(each in first for each in ("Ready for delivery", "15/15 plies", "heater tripped", "720 g → 72 g"))


def test_the_proof_lists_what_why_lists_and_its_pages_hold_the_evidence(demo):
    file = pages(demo[CTF])
    proof = " ".join(each for each in file if "Evidence, page" in each)
    with Logbook.open(demo["DEMO-BC1.fieldlog"]) as book:
        listed = book.status().requirements
    assert all(each.title.partition(" – ")[0] in proof and each.subject in proof for each in listed)
    page = int(re.search(r"Coating specification PSPC 3.3; UI 3.2 ?(\d+)", proof)[1])
    assert "coating-specification.pdf" in file[page - 1]
    numbers = re.search(r"WBT 1S / B22[✓×? ]+([\d, ]+)", proof)[1].split(",")
    assert any("Part of structure B22" in file[int(each) - 1] for each in numbers)


def test_a_zone_is_one_sheet_that_states_each_limit_once(demo):
    [sheet] = [each for each in pages(demo[CTF]) if "Part of structure B11" in each]
    wanted = ("Abrasive", "Sa 2½", "SE-1017", "Wet film", "Thinnest ≥ 288", "inspector's satisfaction", "Date")
    assert all(each in sheet for each in wanted)
    assert (sheet.count("≤ 50"), "is allowed" in sheet, "[PSPC" in sheet) == (1, False, False)


def test_a_part_is_one_sheet(demo):
    [sheet] = [each for each in pages(demo[BOAT]) if "Members upper deck" in each]
    wanted = ("15/15", "13.8/13.8 mm", "Resin mixed / laid", "UP-2402", "Air 13.6 °C", "Barcol", "strength")
    assert all(each in sheet for each in wanted)


def test_an_area_that_was_not_coated_is_marked_as_planned(demo):
    records = next(each for each in pages(demo[CTF])[3:] if "Area coated" in each)
    assert re.search(r"FPT / B02 \d+ planned", records)
    assert "WBT 1P / B11 180 Sample" in records


@pytest.mark.parametrize(("name", "foreign"), [(CTF, "FRP"), ("DEMO-BC1-construction.pdf", "FRP"), (BOAT, "PSPC")])
def test_a_report_cites_its_own_ships_rules_and_no_internal_name(demo, name, foreign):
    text = " ".join(pages(demo[name]))
    fields = {field for kind in KINDS.values() for field in kind.specs() if "_" in field}
    assert not [each for each in (foreign, *shipped_pack().rules, *fields) if each in text]


def test_a_daily_log_shows_every_reading_with_the_low_ones_marked(bulker, export):
    bulker.add("dft", at="2025-03-03 10:00", space=TANK, readings=[*range(400, 460), 300, 280])
    bulker.add("climate", at="2025-03-03 10:00", space=TANK, air_temp=21.3, rh=61, steel_temp=19.7)
    text = " ".join(pages(export(bulker, "daily-log", "--day", "2025-03-03")))
    assert all(f"{each}" in text for each in (*range(400, 460), "21.3", "19.7", "【△ 300】", "【× 280】"))


def test_the_file_of_one_space_leaves_the_others_out_and_keeps_the_ships_verdict(demo, run, tmp_path):
    run("export", demo["DEMO-BC1.fieldlog"], "ctf", "--space", "wbt1p", "-o", out := tmp_path / "one.pdf")
    text = " ".join(pages(out))
    assert all(each in text for each in ("Part of structure B13", "Not ready"))
    assert not [each for each in ("B22", "B01", "dehumidifier") if each in text]
    assert b"B22" not in embedded(out)["dft.csv"]
    assert run("export", demo["DEMO-BC1.fieldlog"], "ctf", "--space", "nowhere", "-o", out)[0] == 2


@pytest.mark.parametrize("language", ["en", "ja"])
def test_verify_says_what_came_after_a_report(bulker, export, run, language):
    salt = bulker.add("salt", space=TANK, stage="secondary", nacl=70)
    report = export(bulker, "ctf", "--lang", language)
    assert "Nothing has been added" in run("verify", bulker.path, "--report", report)[1]
    mended = bulker.correct(salt.id, reason="misread", nacl=7)
    bulker.add("salt", space=TANK, stage="secondary", nacl=8)
    said = json.loads(run("verify", bulker.path, "--report", report, "--json")[1])
    assert (said["intact"], said["added"], said["amended"]) == (True, {"salt": 1}, [mended.id])


def test_verify_refuses_another_logbooks_report_and_a_file_that_is_none(bulker, demo, run):
    assert run("verify", bulker.path, "--report", demo[CTF])[0] == 1
    assert run("verify", bulker.path, "--report", bulker.path)[0] == 2


def test_two_processes_give_what_one_gives(demo, export, monkeypatch):
    def made(name):
        with Logbook.open(demo["DEMO-BC1.fieldlog"]) as book:
            return book.status(), pages(export(book, "ctf", name=name))[1:]

    alone = made("alone.pdf")
    monkeypatch.setattr(parallel, "WORTH_SHARING", 0)
    monkeypatch.setattr(parallel, "_FEWEST", 0)
    assert made("shared.pdf") == alone


def test_a_change_that_clears_other_entries_is_among_the_exceptions(bulker, export):
    bulker.add("dft", space=TANK, readings=[250])
    bulker.correct(bulker.entries("system")[0].id, reason="thinner is enough", ndft=240)
    bulker.correct(bulker.entries("space")[0].id, reason="no ballast here", use="void")
    first = " ".join(pages(export(bulker, "ctf"))[:2])
    assert all(each in first for each in ("320 µm → 240 µm", "no ballast here", f"{TANK} is not held to PSPC"))


def test_every_limit_that_a_job_missed_and_what_was_made_good_are_in_front(demo):
    front = " ".join(pages(demo[CTF])[:2])
    assert all(each in front for each in ("margin 1.4 °C", "Salt 68.2 mg/m²"))
    assert all(each in pages(demo[BOAT])[0] for each in ("12.7 °C", "0.62 mm"))
