"""The hub, on a PostgreSQL server that these tests start on loopback."""

import secrets
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from fieldlog import InputError, Logbook
from postgres import running
from yard import FROZEN, first_release, from_a_later_release, sql

BAY = {"place": "Bay 1", "air_temp": 20, "rh": 70}
PASSWORD = "tablet-s3cret"


@pytest.fixture(scope="module")
def server():
    with running() as server:
        server.sql(f"CREATE ROLE tablet LOGIN PASSWORD '{PASSWORD}'")
        yield server


@pytest.fixture
def hub(server, bulker):
    """The address for a tablet, whose role may only read and insert. Another ship is there already."""
    server.sql(f"CREATE DATABASE {(name := f'yard_{secrets.token_hex(4)}')}")
    bulker.sync(server.url(name))
    server.sql("GRANT SELECT, INSERT ON fieldlog_entry, fieldlog_attachment TO tablet", name)
    return server.url(name, f"tablet:{PASSWORD}")


def test_a_new_tablet_is_set_up_from_nothing_and_only_what_is_missing_moves(hub, boat, photo, run, tmp_path):
    entry = boat.add("shop", attachments=[photo], **BAY)
    assert boat.hub() == (None, 4)
    assert (boat.sync(hub).sent, boat.hub()[1]) == (4, 0)
    path = tmp_path / "new.fieldlog"
    assert run("sync", path, hub, "--hull", "F-3")[0] == 0
    with Logbook.open(path, by="B") as tablet:
        assert tablet.attachment(entry.attachments[0]) == photo.read_bytes()
        tablet.add("shop", **BAY)
        boat.add("shop", **BAY)
        assert boat.hub()[1] == 1
        moved = [book.sync(hub) for book in (tablet, boat, tablet, boat)]
        assert [(each.sent, each.received) for each in moved] == [(1, 0), (1, 1), (0, 1), (0, 0)]
        assert tablet.fingerprint == boat.fingerprint
    assert PASSWORD.encode() not in boat.path.read_bytes() + path.read_bytes()


def test_a_sync_resumes_after_the_hub_dies(server, hub, boat):
    with boat.together():
        for _n in range(1100):
            boat.add("shop", **BAY)
    with pytest.raises(InputError, match="sync again") as failure:
        boat.sync_with(hub, lambda _done, _total: server.control("stop", "-m", "immediate"))
    server.start()
    assert PASSWORD not in str(failure.value)
    assert boat.sync(hub).sent == 1103 - 500


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE fieldlog_entry SET body = replace(body, '\"20\"', '\"25\"')",
        "UPDATE fieldlog_attachment SET content = 'x'",
    ],
)
def test_what_was_altered_on_the_hub_is_not_taken(server, hub, boat, photo, statement):
    with Logbook.open(boat.backup()) as tablet:
        boat.add("shop", attachments=[photo], **BAY)
        boat.sync(hub)
        server.sql(statement, hub.rpartition("/")[2])
        with pytest.raises(InputError, match="altered"):
            tablet.sync(hub)
        assert (tablet.entries("shop"), tablet.verify().intact) == ([], True)


def test_a_wrong_password_is_refused_and_never_repeated(hub, boat, run):
    status, out, error = run("sync", boat.path, hub.replace(PASSWORD, "wr0ng-one"))
    assert (status, "authentication failed" in error, "wr0ng-one" in out + error) == (2, True, False)


def test_the_first_release_refuses_a_ship_that_this_one_has_sent(server, hub, tmp_path):
    run, old = first_release(tmp_path), shutil.copy(FROZEN / "format-1.fieldlog", tmp_path / "old.fieldlog")
    assert run("sync", old, hub)[0] == 0
    with Logbook.open(shutil.copy(old, tmp_path / "new.fieldlog"), by="A") as book:
        book.add("ncr", description="In format 2")
        assert book.sync(hub).sent == 1
    for command in (("sync", old, hub), ("sync", tmp_path / "fresh.fieldlog", hub, "--hull", book_hull(old))):
        status, said = run(*command)
        assert (status, "newer format 2" in said) == (2, True)


def book_hull(path):
    return sql(path, "SELECT json_extract(body, '$.fields.hull') FROM entry WHERE seq = 1")[0][0]


def test_simultaneous_first_syncs_all_succeed(server, boat):
    server.sql("CREATE DATABASE first_day")
    gate = threading.Barrier(6)

    def sync(path):
        with Logbook.open(path) as tablet:
            gate.wait()
            return tablet.sync(server.url("first_day"))

    with ThreadPoolExecutor(6) as pool:
        assert len(list(pool.map(sync, [boat.backup() for _n in range(6)]))) == 6
    assert boat.sync(server.url("first_day")).sent == 0


def test_a_tablet_holds_no_lock_between_its_messages(server, hub, boat, photo, monkeypatch):
    """So it may fall asleep at any moment."""
    boat.add("shop", attachments=[photo], **BAY)
    states, execute = set(), psycopg.Cursor.execute

    def watched(cursor, *arguments, **options):
        result = execute(cursor, *arguments, **options)
        states.add(cursor.connection.info.transaction_status.name)
        return result

    monkeypatch.setattr(psycopg.Cursor, "execute", watched)
    assert (boat.sync(hub).sent, states) == (4, {"IDLE"})


def test_a_first_release_that_sleeps_with_the_lock_is_named_as_the_cause(hub, boat, monkeypatch):
    monkeypatch.setattr("fieldlog.store.hub.PATIENCE", 0.2)
    with psycopg.connect(hub) as sleeper:
        sleeper.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [boat.ship.origin])
        with pytest.raises(InputError, match="held up by another sender"):
            boat.sync(hub)


def test_newer_entries_and_losses_travel_and_what_was_lost_comes_back(hub, boat, photo, tmp_path):
    with Logbook.open(boat.backup(), by="B") as salvager, Logbook.open(boat.backup()) as third:
        from_a_later_release(boat, "hologram", {})
        entries = [boat.add("shop", attachments=[photo] * (n == 1), **BAY) for n in range(2)]
        damaged = boat.backup()
        damaged.write_bytes(damaged.read_bytes().replace(b"hologram", b"hologrom").replace(b"JFIF", b"????"))
        assert "Entries lost: 1" in salvager.merge(damaged, salvage=True).lost
        for book in (salvager, third):
            book.sync(hub)
        assert (third.entries("shop"), third.verify().lost) == (entries, 2)
        for book in (boat, third):
            book.sync(hub)
        assert (third.verify().lost, third.verify().intact, third.fingerprint) == (0, True, boat.fingerprint)
