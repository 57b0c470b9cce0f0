"""The public interface, and the file under it."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from PIL import Image
from sqlalchemy import NullPool, create_engine

from fieldlog import InputError, Logbook
from fieldlog.logbook.exchange import copies
from fieldlog.logbook.writing import attachments
from fieldlog.store import file
from fieldlog.store.tables import Stored
from yard import TANK, sql, verdict

BAY = {"place": "Bay 1", "air_temp": 14.5, "rh": 65}


def test_a_correction_keeps_what_it_does_not_name_and_the_old_version_stays(boat):
    entry = boat.add("shop", at="2025-03-03 09:00", note="draughty", **BAY)
    new = boat.correct(entry.id[:8], reason="typo", air_temp=15.4, note=None)
    assert (new.at, new.fields["rh"], "note" in new.fields) == (entry.at, 65, False)
    assert verdict(boat, new, "frp.shop.temp") == "pass"
    assert boat.findings(entry.id) == []
    assert (boat.entries("shop"), boat.history(new.id)) == ([new], [entry, new])


def test_a_correction_or_a_voiding_needs_a_reason(boat):
    entry = boat.add("shop", **BAY)
    for attempt in (lambda: boat.void(entry.id), lambda: boat.correct(entry.id, reason=" ", rh=66)):
        with pytest.raises(InputError, match="reason"):
            attempt()


def test_references_follow_a_renamed_space(bulker):
    film = bulker.add("dft", space=TANK, readings=[300])
    bulker.correct(bulker.entries("space")[0].id, reason="renumbered", name="WBT 1P")
    assert bulker.get(film.id).fields["space"] == "WBT 1P"
    assert verdict(bulker, film, "pspc.dft.90-10") == "fail"


def test_a_table_has_a_row_for_each_current_entry(boat):
    boat.void(boat.add("shop", **BAY).id, reason="twice")
    boat.add("shop", at="2025-03-03 09:00", **BAY)
    table = boat.table("shop")
    assert (list(table["air_temp"]), list(table["at"])) == ([14.5], [datetime(2025, 3, 3, tzinfo=UTC)])
    assert "readings" in boat.table("dft").columns


def test_an_attachment_is_kept_in_the_file(boat, photo):
    entry = boat.add("ncr", description="Blister", attachments=[photo])
    content = photo.read_bytes()
    photo.unlink()
    assert boat.attachment(boat.correct(entry.id, reason="more", part="Hull").attachments[0]) == content


def test_attachments_past_the_limits_are_refused(boat, tmp_path):
    Image.new("1", (11_000, 11_000)).save(vast := tmp_path / "vast.png")
    for given, cause in ((vast, "megapixels"), (("a.pdf", bytes(attachments.MOST_BYTES + 1)), "50 MB")):
        with pytest.raises(InputError, match=cause):
            boat.add("ncr", description="x", attachments=[given])


@pytest.mark.parametrize("statement", ["UPDATE entry SET body = ''", "DELETE FROM entry", "DELETE FROM attachment"])
def test_the_file_itself_refuses_change(boat, statement):
    with pytest.raises(sqlite3.IntegrityError):
        sql(boat.path, statement)


def test_the_migrations_make_the_declared_tables(boat):
    with create_engine(f"sqlite:///{boat.path}", poolclass=NullPool).connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts={"compare_type": False}), Stored.metadata)
            == []
        )
    assert sql(boat.path, "PRAGMA journal_mode") == [("delete",)]


def test_creating_never_overwrites(boat):
    before = boat.path.read_bytes()
    with pytest.raises(InputError, match="already exists"):
        Logbook.create(boat.path, by="A", hull="1", material="frp", timezone="UTC")
    assert boat.path.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.unlink(), "no logbook"),
        (lambda path: path.write_bytes(b"tank,dft\n" * 99), "not a fieldlog logbook"),
        (lambda path: sql(path, "PRAGMA application_id = 7"), "not a fieldlog logbook"),
        (lambda path: sql(path, "PRAGMA user_version = 99"), "newer format"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "truncated"),
    ],
)
def test_a_file_that_cannot_be_opened_is_named_and_left_alone(boat, tmp_path, spoil, cause):
    spoil(path := boat.backup(tmp_path / "other.fieldlog"))
    before = path.exists() and path.read_bytes()
    for attempt in (Logbook.open, boat.merge):
        with pytest.raises(InputError, match=cause):
            attempt(path)
    assert (path.exists() and path.read_bytes()) == before


def test_a_locked_or_read_only_file_gets_a_plain_message(boat, monkeypatch):
    monkeypatch.setattr(file, "PATIENCE", 0.05)
    with Logbook.open(boat.path, by="A") as book, closing(sqlite3.connect(boat.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(InputError, match="locked"):
            book.add("shop", **BAY)
    boat._store._connection.exec_driver_sql("PRAGMA query_only = ON")  # as root, a file's mode would stop nothing
    with pytest.raises(InputError, match="read-only"):
        boat.add("shop", **BAY)


def test_daily_backups_rotate_and_spare_those_made_by_hand(boat):
    by_hand = boat.backup()
    for day in range(10, 20):
        (by_hand.parent / f"F-3.202001{day}T0.daily.fieldlog").touch()
    boat.back_up_daily()
    boat.back_up_daily()
    daily = sorted(by_hand.parent.glob("*.daily.*"))
    assert (len(daily), by_hand.exists()) == (copies.KEPT, True)
    with Logbook.open(daily[-1]) as copy:
        assert copy.fingerprint == boat.fingerprint
