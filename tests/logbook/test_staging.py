"""A long import, here made long by letting each of its transactions hold only 100 rows."""

import shutil

import pytest

from fieldlog import InputError
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading import status_cache
from fieldlog.logbook.writing import appending
from fieldlog.store import staging
from yard import import_readings, logger_file, sql

BAY = {"place": "Bay 1", "air_temp": 20, "rh": 70}
ROWS = 450


@pytest.fixture
def long_import(boat, tmp_path, monkeypatch):
    """Runs it, and calls `meanwhile` between its transactions."""

    def run(meanwhile):
        monkeypatch.setattr(staging, "HOLD", 0)
        monkeypatch.setattr(appending, "AT_ONCE", 100)
        monkeypatch.setattr(staging, "_pause", lambda: calls.append(0) or meanwhile())
        calls = []
        with boat.another() as importer:
            import_readings(importer, logger_file(tmp_path, ROWS))
        assert len(calls) >= 4
        monkeypatch.undo()

    return run


def test_others_save_meanwhile_and_see_all_of_it_or_none(boat, long_import, monkeypatch):
    monkeypatch.setattr(status_cache, "WORTH_SAVING", 0)
    layup = boat.add(
        "layup", at="2025-03-03 01:00", until="2025-03-03 02:00", part="Hull", place="Bay 1", plies="M450", area=1
    )
    saved, snapshots = [], []

    def unwatched():
        return any("No climate reading" in each.message for each in boat.status().blockers if each.entry_id == layup.id)

    def meanwhile():
        saved.append(boat.add("shop", **BAY))
        snapshots.append(boat.snapshot()[0])
        assert (boat.entries("shop"), boat.entries("import"), unwatched()) == (saved, [], True)
        assert (boat.verify().problems, boat.verify().entries) == ([], boat.hub()[1]) == ([], 4 + len(saved))

    long_import(meanwhile)
    assert (len(boat.entries("shop")), unwatched(), boat.verify().intact) == (ROWS + len(saved), False, True)
    assert len(snapshots[-1].entries("shop", "", prefix=True)) == len(saved)  # a report begun meanwhile


def test_a_copy_made_meanwhile_is_without_it_and_can_merge_it_whole(boat, long_import, tmp_path):
    long_import(lambda: shutil.copy(boat.path, tmp_path / "copy.fieldlog"))
    with AppLogbook.open(boat.backup()) as fresh, AppLogbook.open(tmp_path / "copy.fieldlog") as copy:
        assert (copy.entries("shop"), copy.verify().intact) == ([], True)
        assert fresh.merge(copy.path, salvage=True).lost == ""
        assert copy.merge(boat.path).received == ROWS + 1
        assert (copy.fingerprint, copy.verify().intact) == (boat.fingerprint, True)


def test_what_a_killed_import_left_is_never_salvaged_and_the_next_import_clears_it(boat, long_import, tmp_path):
    before = boat.backup()
    long_import(lambda: shutil.copy(boat.path, tmp_path / "killed.fieldlog"))
    with AppLogbook.open(tmp_path / "killed.fieldlog", by="A") as killed, AppLogbook.open(before, by="A") as other:
        assert other.merge(killed.path, salvage=True).received == 0
        sql(killed.path, "UPDATE staging SET touched = touched - 3600")
        staging.discard_abandoned(killed._store)
        assert sql(killed.path, "SELECT count(*) FROM entry") == [(3,)]
        mark = killed._store.mark()
        killed.add("shop", **BAY)
        assert (killed._store.mark(), killed.verify().intact) == (mark + 1, True)


def test_an_import_that_was_given_up_while_it_slept_says_so_and_leaves_nothing(boat, long_import):
    with pytest.raises(InputError, match="given up"):
        long_import(lambda: sql(boat.path, "UPDATE staging SET touched = 0"))
    assert sql(boat.path, "SELECT count(*) FROM entry") == [(3,)]
