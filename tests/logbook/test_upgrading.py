"""A logbook keeps its rule pack, and `upgrade` shows what a newer one would change and ask for."""

import json

import pytest

from fieldlog.logbook import app_logbook
from fieldlog.logbook import book as book_module
from fieldlog.logbook.reading import upgrading
from fieldlog.rules.pack import read_pack
from ships import STEEL, Zone, coat_a_tank, first, owed, start
from yard import first_pack, stricter_pack, verdict


def test_a_new_pack_changes_nothing_until_it_is_taken_and_shows_its_changes_first(boat, monkeypatch):
    cool, warm = (boat.add("shop", place="Bay 1", rh=70, air_temp=air) for air in (16, 18))
    assert upgrading.preview_upgrade(boat.repository()) is None
    monkeypatch.setattr(app_logbook, "shipped_files", stricter_pack)
    monkeypatch.setattr(upgrading, "shipped_pack", lambda: read_pack(tuple(stricter_pack().values())))
    assert upgrading.preview_upgrade(boat.repository())[:2] == ([(cool, "frp.shop.temp", "pass", "fail")], [])
    assert verdict(boat, cool, "frp.shop.temp") == "pass"
    boat.upgrade_pack()
    assert [verdict(boat, each, "frp.shop.temp") for each in (cool, warm)] == ["fail", "pass"]


@pytest.fixture
def old(tmp_path, monkeypatch):
    """On pack 1, which asked for no batch."""
    monkeypatch.setattr(book_module, "shipped_files", first_pack)
    with start(tmp_path / "a.fieldlog", STEEL) as book:
        coat_a_tank(book)
        book.correct(first(book, "coat").id, reason="to see", batch=None)
        yield book


def test_pack_1_keeps_its_own_list_and_says_that_a_newer_one_asks_for_more(old, run):
    assert run("status", old.path)[0] == 0
    assert "Pack 2 asks for more" in run("status", old.path)[1]
    shown = run("upgrade", old.path)[1]
    assert "Climate read while curing [cure;" in shown
    assert "with: Batch." in shown
    new = json.loads(run("upgrade", old.path, "--apply", "--by", "A", "--json")[1])["requirements"]
    assert [(each["id"], each["subject"]) for each in new if each["owed"]] == [("coats", "FPT")]
    assert (old.status().ready, old.status().notice) == (False, "")


def test_a_mended_verdict_holds_on_pack_1_too(old):
    assert verdict(old, Zone(old).gauge(5, [150], coat=2), "pspc.dft.90-10") == "fail"


def test_on_pack_1_steel_that_was_left_bare_still_blocks(old):
    Zone(old).bare(8, 1)
    assert "covers the preparation" in owed(old)
