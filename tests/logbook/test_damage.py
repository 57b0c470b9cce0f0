"""Files with pages that are spoiled or gone."""

import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from fieldlog import InputError, Logbook
from fieldlog.logbook.exchange import copies
from fieldlog.store.file import PAGE_SIZE, journal_of
from ships import concede, owed
from yard import FROZEN, blocks, new_bulker, sql

PHOTO = random.Random(0).randbytes(100_000)


@pytest.fixture
def files(boat, tmp_path):
    """A backup, and the file after a further photo and 200 readings."""
    good = boat.backup(tmp_path / "good.fieldlog")
    with boat.together():
        boat.add("ncr", description="Blister", attachments=[("blister.jpg", PHOTO)])
        for n in range(200):
            boat.add("shop", place=f"Bay {n}.", air_temp=20, rh=60)
    return good, boat.backup(tmp_path / "bad.fieldlog")


def spoil(path, near):
    data = bytearray(path.read_bytes())
    start = (near if isinstance(near, int) else data.rindex(near)) // PAGE_SIZE * PAGE_SIZE
    gone = bytes(data[start : start + PAGE_SIZE])
    data[start : start + PAGE_SIZE] = bytes(PAGE_SIZE)
    path.write_bytes(data)
    return gone


def ids(path):
    return {each for (each,) in sql(path, "SELECT id FROM entry")}


def test_whichever_page_is_spoiled_all_else_is_saved_and_every_loss_is_told(boat, files, tmp_path):
    good, bad = files
    bodies, whole = dict(sql(bad, "SELECT id, body FROM entry")), bad.read_bytes()
    for start in range(0, len(whole), PAGE_SIZE):
        bad.write_bytes(whole)
        spoil(bad, start)
        left = bad.read_bytes()
        with Logbook.open(shutil.copy(good, tmp_path / "try.fieldlog"), by="A") as book:
            book.merge(bad, salvage=True)
            lost = {each for each, body in bodies.items() if body.encode() not in left} - ids(good)
            told = {each for loss in book.entries("loss") for each in loss.fields.get("entries", ())}
            assert bodies.keys() - ids(book.path) == lost == told
            assert book.verify().intact


def test_a_loss_blocks_travels_and_ends_when_another_copy_has_it(boat, files, run, tmp_path):
    good, bad = files
    third = shutil.copy(good, tmp_path / "third.fieldlog")
    spoil(bad, b'"Bay 100."')
    spoil(bad, PHOTO[50_000:50_020])
    status, _out, error = run("merge", good, bad)
    assert (status, "--salvage" in error) == (2, True)
    said = run("merge", good, bad, "--salvage", "--by=A")[1]
    assert all(each in said for each in ("Entries lost", "Shop climate", "blister.jpg"))
    with Logbook.open(third, by="A") as book:
        book.merge(good)
        assert book.merge(bad, salvage=True).lost == ""  # it is told once
        (loss,) = book.entries("loss")
        assert (blocks(book, loss), book.verify().intact) == (True, True)
        with pytest.raises(InputError):
            book.void(loss.id, reason="x")
        book.merge(boat.path)
        assert (blocks(book, loss), book.verify().intact, len(book.entries("shop"))) == (False, True, 200)
        boat.merge(third)
        assert (boat.fingerprint, boat.verify().intact) == (book.fingerprint, True)
    with Logbook.open(good, by="A") as book:
        concede(book, entry=loss.id)
        assert not blocks(book, loss)


def test_a_file_that_is_cut_short_says_that_its_end_is_lost(files):
    good, bad = files
    bad.write_bytes(bad.read_bytes()[: bad.read_bytes().rindex(b'"Bay 150."')])
    with Logbook.open(good, by="A") as book:
        assert "lost" in book.merge(bad, salvage=True).lost
        assert 100 < len(book.entries("shop")) < 200


def test_another_ships_remains_and_plain_rubbish_are_refused(files, tmp_path):
    new_bulker(other := tmp_path / "other.fieldlog").close()
    (rubbish := tmp_path / "rubbish").write_bytes(PHOTO)
    with Logbook.open(files[0], by="A") as book:
        for path, cause in ((other, "another ship"), (rubbish, "No entry could be read")):
            with pytest.raises(InputError, match=cause):
                book.merge(path, salvage=True)
    before = other.read_bytes()
    with pytest.raises(InputError, match="another ship"):
        Logbook.restore(other, files[0], by="A")
    assert other.read_bytes() == before


def test_restore_sets_the_file_and_its_journal_aside_and_loses_nothing(files, run, tmp_path):
    good, bad = files
    wanted, crashed = ids(bad), tmp_path / "crashed.fieldlog"
    with closing(sqlite3.connect(bad)) as db:  # a write that the battery cut short
        db.execute("PRAGMA cache_size = 1")
        db.execute("INSERT INTO attachment VALUES ('x', zeroblob(2000000))")
        shutil.copy(bad, crashed)
        shutil.copy(journal_of(bad), journal_of(crashed))
    before = crashed.read_bytes()
    assert run("restore", crashed, good)[0] == 0
    (aside,) = copies.folder_of(crashed).glob("*.set-aside.fieldlog")
    assert (aside.read_bytes(), journal_of(aside).exists(), journal_of(crashed).exists()) == (before, True, False)
    assert (ids(crashed), run("verify", crashed)[0]) == (wanted, 0)


def test_a_program_that_has_the_old_file_open_is_told_to_open_it_again(boat):
    Logbook.restore(boat.path, boat.backup())
    with pytest.raises(InputError, match="open it again"):
        boat.add("ncr", description="It would be lost with the old file.")


def test_a_damaged_backup_is_not_restored_from(files):
    spoil(files[1], b'"Bay 100."')
    with pytest.raises(InputError, match="cannot be restored from"):
        Logbook.restore(*files)


def test_damage_is_reported_when_first_seen_and_no_older_backup_makes_way_for_it(files, run):
    good, bad = files
    copies.folder_of(bad).mkdir()
    older = [shutil.copy(good, copies.folder_of(bad) / f"bad.202001{n}T0.daily.fieldlog") for n in range(10, 17)]
    spoil(bad, PHOTO[50_000:50_020])
    assert "was found damaged" in run("add", bad, "ncr", "description=x", "--by=A")[2]
    assert all(each.exists() for each in older)
    assert "was found damaged" in run("list", bad)[2]
    assert run("backup", bad)[0] == 1
    with Logbook.open(bad) as book:
        assert "was found damaged" in owed(book)
    assert "blister.jpg" in run("restore", bad, "--by=A")[1]
    assert run("list", bad)[2] == ""


def flipped(path, at, bits=1):
    data = bytearray(path.read_bytes())
    data[at] ^= bits
    path.write_bytes(data)


@pytest.mark.parametrize("where", ["format", "schema", "page type", "cell count", "id in the row", "head"])
def test_a_flipped_bit_outside_the_entries_loses_none(boat, files, run, where):
    good, bad = files
    wanted, data, last = ids(bad), bad.read_bytes(), boat.entries("shop")[-1].id.encode()
    page = data.rindex(b'"Bay 100."') // PAGE_SIZE * PAGE_SIZE
    ((root,),) = sql(bad, "SELECT rootpage FROM sqlite_master WHERE name = 'sqlite_autoindex_head_1'")
    places = {"format": 62, "schema": data.index(b"CREATE TABLE entry") + 3, "page type": page, "cell count": page + 4}
    places |= {"id in the row": data.rindex(last + b"shop"), "head": data.index(last, (root - 1) * PAGE_SIZE)}
    flipped(bad, places[where], {"schema": 0x80, "cell count": 0x10}.get(where, 1))
    assert run("verify", bad)[0] == 1
    assert Logbook.restore(bad, good).exchange.lost == ""
    assert ids(bad) == wanted


def test_a_file_of_small_pages_is_restored_whole(tmp_path):
    old, good = (Path(shutil.copy(FROZEN / "format-1.fieldlog", tmp_path / name)) for name in ("a", "b"))
    with Logbook.open(old, by="A") as book:
        book.add("ncr", description="x", attachments=[("photo.jpg", PHOTO)])
    assert sql(old, "PRAGMA page_size") == [(4096,)]
    done = Logbook.restore(old, good).exchange
    assert (done.received, done.attachments, done.lost) == (1, 1, "")
