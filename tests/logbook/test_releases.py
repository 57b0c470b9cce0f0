"""Tablets on different releases: the first refuses what it would misjudge, and this one trusts only what it reads."""

import shutil
from itertools import product

import pytest

from boats import FRP, mould_a_boat
from fieldlog import InputError, Logbook
from fieldlog.logbook.exchange import copies
from fieldlog.rules.pack import shipped_files, shipped_version
from ships import concede, first, owed, start
from yard import FROZEN, blocks, first_release, from_a_later_release, import_readings, logger_file, sql

RECORD = "SELECT seq, id, body FROM entry"


@pytest.fixture
def old(tmp_path):
    return type(tmp_path)(shutil.copy(FROZEN / "format-1.fieldlog", tmp_path))


def test_format_1_is_backed_up_and_migrated_with_every_byte_unchanged(old):
    before = sql(old, RECORD)
    Logbook.open(old).close()
    (backup,) = old.parent.glob("*.backups/*.migration.fieldlog")
    assert [sql(each, "PRAGMA user_version") for each in (backup, old)] == [[(1,)], [(2,)]]
    assert sql(old, RECORD) == sql(backup, RECORD) == before


def test_format_1_that_cannot_be_backed_up_is_read_and_exported_as_it_is(old, run, tmp_path):
    copies.folder_of(old).touch()  # as on read-only media, no folder can be made
    before = old.read_bytes()
    assert run("export", old, "ctf", "-o", tmp_path / "ctf.pdf")[0] == run("verify", old)[0] == 0
    assert run("add", old, "ncr", "description=x", "--by=A")[0] == 2
    assert old.read_bytes() == before


def test_format_1_that_is_merged_or_copied_from_is_left_untouched(old, run, tmp_path):
    before, own = old.read_bytes(), shutil.copy(old, tmp_path / "own.fieldlog")
    assert run("merge", own, old)[0] == run("merge", own, old, "--salvage")[0] == 0
    assert run("init", tmp_path / "sister.fieldlog", "hull=2", "--like", old, "--by=A")[0] == 0
    assert (old.read_bytes(), copies.folder_of(old).exists()) == (before, False)


def test_the_first_release_refuses_a_new_file_and_its_own_work_still_merges(old, tmp_path):
    run, new = first_release(tmp_path), shutil.copy(old, tmp_path / "new.fieldlog")
    with Logbook.open(new, by="A") as book:
        assert run("add", old, "ncr", "description=From the old tablet")[0] == 0
        assert book.merge(old).received == 1
    for command in (("status", new), ("merge", old, new)):
        status, said = run(*command)
        assert (status, "newer format 2" in said) == (2, True)


def test_the_first_releases_ships_give_every_report_on_their_own_pack(run, tmp_path):
    assert first_release(tmp_path)("demo", tmp_path / "demo")[0] == 0
    tanker, boat = sorted((tmp_path / "demo").glob("*.fieldlog"))
    assert "it is in" in run("why", boat)[2]
    assert run("init", tmp_path / "sister.fieldlog", "hull=2", "--like", boat, "--by=A")[0] == 0
    assert run("take", tmp_path / "sister.fieldlog", boat, "--by=A")[0] == 0
    for path, report in [(tanker, "ctf"), *product((tanker, boat), ("construction", "daily-log", "punch-list"))]:
        assert run("export", path, report, "-o", tmp_path / "out.pdf")[0] == 0, report


@pytest.fixture
def ready(tmp_path):
    with start(tmp_path / "a.fieldlog", FRP) as book:
        with book.together():
            mould_a_boat(book)
        assert book.status().ready
        yield book


def merged_in(book, *entry, **members):
    with type(book).open(book.backup()) as tablet:
        entry_id = from_a_later_release(tablet, *entry, **members)
    book.merge(tablet.path)
    return entry_id


MET, READING = {"item": "shop-dust", "result": "met"}, {"place": "Store", "air_temp": "20", "rh": "60"}
LATER = {
    "kind": (("hologram", {"result": "rejected"}), {}),
    "choice": (("confirmation", MET | {"result": "partly-met"}, "shop-dust"), {}),
    "field": (("confirmation", MET | {"proviso": "until noon"}, "shop-dust"), {}),
    "link": (("confirmation", MET, "shop-dust"), {"links": {"room": ["0" * 64]}}),
    "member": (("confirmation", MET, "shop-dust"), {"withdraws": ["0" * 64]}),
    "field of a reading": (("shop", READING | {"styrene": "90"}, "store"), {}),
    "figure": (("shop", READING | {"rh": "saturated"}, "store"), {}),
    "lack of a field": (("shop", {"place": "Store"}, "store"), {}),
    "choice of a lot": (("lot", {"code": "C", "material": "carbon"}, "c"), {}),
    "mark": (("action", {"ncr": "0", "description": "x", "covers": ["a:band=high"]}), {}),
    "signature": (("signature", {"scope": "daily-log", "drawn": "M0 0"}, "daily-log"), {}),
}


@pytest.mark.parametrize("what", LATER)
def test_what_a_later_release_wrote_is_kept_passed_on_and_never_trusted(ready, what, run, tmp_path):
    third = ready.backup()
    entry_id = merged_in(ready, *LATER[what][0], **LATER[what][1])
    assert ready.verify().intact
    assert [(each.rule, each.verdict) for each in ready.findings(entry_id)] == [("entry.newer", "open")]
    concede(ready, entry=entry_id)
    assert [each.entry_id for each in ready.status().blockers] == [entry_id]
    for change in (lambda: ready.correct(entry_id, reason="x", note="n"), lambda: ready.void(entry_id, reason="x")):
        with pytest.raises(InputError, match="newer fieldlog"):
            change()
    assert "newer fieldlog" in run("merge", third, ready.path)[1]
    assert "Written by a newer fieldlog" in run("show", third, entry_id)[1]
    for command in (["list"], ["why"], ["export", "workbook", "-o", tmp_path]):
        assert run(command[0], third, *command[1:])[0] == 0


def test_a_report_is_a_draft_that_shows_the_newer_entry(ready, run, tmp_path):
    import pypdfium2

    merged_in(ready, "hologram", {"result": "rejected"})
    assert run("export", ready.path, "construction", "-o", tmp_path / "a.pdf")[0] == 0
    text = " ".join(
        " ".join(page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(tmp_path / "a.pdf")).split()
    )
    assert "Not ready for delivery" in text
    assert "result = rejected" in text


def test_a_newer_entry_settles_nothing_and_nothing_passes_on_its_word(ready):
    rejected = ready.add("attendance", point="sea-trial", result="rejected")
    merged_in(ready, "attendance", {"point": "sea-trial", "result": "accepted", "proviso": "x"}, "sea-trial")
    lot = first(ready, "lot", code="R")
    merged_in(ready, "lot", lot.record.dump() | {"recalled": True}, "r", origin=lot.id, amends=[lot.id])
    assert blocks(ready, rejected)
    assert blocks(ready, first(ready, "mix"))


@pytest.mark.parametrize(("kind", "more"), [("refit", {}), ("ship", {"timezone": "Asia/Newzone"})])
def test_the_ship_stays_as_it_was_where_its_correction_cannot_be_read(ready, kind, more):
    ship = ready.ship
    entry_id = merged_in(ready, kind, ship.record.dump() | more, origin=ship.id, amends=[ship.id])
    assert (ready.ship, [each.entry_id for each in ready.status().blockers]) == (ship, [entry_id])


def test_what_the_later_release_itself_voided_blocks_no_more(ready):
    merged_in(ready, "void", {}, amends=[merged_in(ready, "hologram", {})], reason="A trial")
    assert ready.status().ready


def test_newer_readings_that_look_alike_each_block(ready):
    ids = {merged_in(ready, "shop", READING | {"styrene": ppm}, "store") for ppm in ("90", "80")}
    assert {each.entry_id for each in ready.status().blockers} == ids


def test_one_newer_row_blocks_through_its_import(ready, tmp_path):
    batch = import_readings(ready, logger_file(tmp_path, 3)).entry
    merged_in(ready, "shop", READING | {"styrene": "90"}, "store", batch=batch.id)
    assert blocks(ready, batch)
    with pytest.raises(InputError, match="newer fieldlog"):
        ready.void(batch.id, reason="x")


def test_an_item_that_the_pack_does_not_list_is_open(ready):
    assert blocks(ready, ready.get(merged_in(ready, "document", {"category": "battery", "title": "t"})))


LINE = 'title = "Battery"\nclause = "X"\n'


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (f'[document.battery]\n{LINE}when = "has-batteries"', "document.battery"),
        (f'[document.battery]\n{LINE}signed_by = "class"', "document.battery"),
        (f'[rule."frp.styrene"]\n{LINE}text = "x"', "rule.frp.styrene"),
        (f'[rule."frp.shop.temp"]\n{LINE}text = "x"\nceiling.hottest = 35', "rule.frp.shop.temp"),
        (f"[checklist.battery]\n{LINE}", "checklist.battery"),
        (f"[drill.fire]\n{LINE}", "drill.fire"),
        ("no longer TOML", "pack 99"),
        (f"[document.battery]\n{LINE}", "File: Battery"),  # which this release can ask for as well as any
    ],
)
def test_no_part_of_a_newer_pack_is_skipped(ready, more, said):
    files = shipped_files() | {"more.toml": more.encode()}
    files["general.toml"] = files["general.toml"].replace(b"version = %d" % shipped_version(), b"version = 99")
    merged_in(ready, "pack", {"version": 99}, files=files.items())
    assert said in owed(ready)
    assert len(ready.status().blockers) == 1
