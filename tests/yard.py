"""Two invented ships for tests to start from, and short ways to ask about them."""

import io
import os
import shutil
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from fieldlog.importers import Options, read_source, run_import
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.records.laminating import Shop
from fieldlog.rules.pack import shipped_files, shipped_version
from fieldlog.store.lines import seal

TANK = "WBT 1"
FROZEN = Path(__file__).parent / "frozen"


def new_bulker(path, **particulars):
    given = {"ship_type": "bulk-carrier", "gt": 36000, "length": 195, "lf": 196, "international": True}
    given |= {"contract_date": "2025-01-15", **particulars}
    book = AppLogbook.create(path, by="Inspector A", hull="H-7", material="steel", timezone="Asia/Tokyo", **given)
    book.add("person", name="Inspector A", qualification="frosio-3", years=5, expires="2099-12-31")
    limits = {"max_dft": 1800, "recoat_min_h": 10, "recoat_max_h": 168, "thinner_max": 5, "primers": "Zinc 1"}
    book.add("system", name="Epoxy 320", epoxy=True, ndft=320, **limits)
    book.add("space", name=TANK, use="ballast", system="Epoxy 320", area=1000)
    return book


def new_boat(path, **particulars):
    given = {"length": 18, "breadth": 4.5, "depth": 2, "draught": 1.2, "service": "coastal", **particulars}
    book = AppLogbook.create(path, by="Supervisor A", hull="F-3", material="frp", timezone="Asia/Tokyo", **given)
    limits = {"hardener_min": 1, "hardener_max": 2, "pot_life_min": 25, "expires": "2099-12-31"}
    book.add("lot", code="RES-1", material="resin", certificate="TA-1", **limits)
    return book


def finding(book, entry, rule):
    return next((each for each in book.findings(entry.id) if each.rule == rule), None)


def verdict(book, entry, rule):
    found = finding(book, entry, rule)
    return found.verdict.value if found else None


def blocks(book, entry):
    return entry.id in {each.entry_id for each in book.status().blockers}


def needs(found, what):
    """Skip on a user's machine that lacks `what`; in CI that is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
    return found


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement).fetchall()


def first_pack():
    """The files of rule pack 1, which the first frozen logbook holds."""
    with TemporaryDirectory() as folder, AppLogbook.open(shutil.copy(FROZEN / "format-1.fieldlog", folder)) as book:
        return {each.name: book.attachment(each) for each in book.entries("pack")[0].attachments}


def stricter_pack():
    """A later release's, in which the shop must be 18 °C."""
    files = shipped_files()
    files["general.toml"] = files["general.toml"].replace(b"version = %d" % shipped_version(), b"version = 99")
    files["laminating.toml"] = files["laminating.toml"].replace(b"least = 15", b"least = 18", 1)
    return files


def both(rule, kind, fields, name, good, bad, miss="fail"):
    """Two cases, one on each side of a limit."""
    return [(rule, kind, fields | {name: good}, "pass"), (rule, kind, fields | {name: bad}, miss)]


def from_a_later_release(book, kind, fields, topic="", files=(), **members):
    """Puts in an entry that this release would never write, and returns its id."""
    moment, uploads = datetime.now(UTC), [Upload(*each) for each in files]
    content = {"kind": kind, "fields": {"at": moment.isoformat(), "by": "B", **fields}, "topic": topic, "writer": "B"}
    content |= {"parents": book._store.heads(), "recorded": moment.isoformat(), **members}
    at = datetime.fromisoformat(content["fields"]["at"])
    line = seal(content | {"files": [each.listed._asdict() for each in uploads]}, at)
    for each in uploads:
        book._store.attach(each.listed.sha256, each.content)
    book._store.append([line])
    return line.id


def logger_file(folder, rows):
    times = (datetime(2025, 3, 3) + timedelta(seconds=30 * n) for n in range(rows))
    lines = (f"{each},Bay 1,20,70\n" for each in times)
    (path := Path(folder) / "log.csv").write_text("Time,Place,Temp (C),RH (%)\n" + "".join(lines), "utf-8")
    return path


def import_readings(book, path, progress=None):
    return run_import(book, read_source(path), Options(Shop), progress)


def first_release(folder):
    """The command of the first release, from git's history."""
    archive = subprocess.run(["git", "archive", "3592370"], cwd=FROZEN.parent.parent, capture_output=True)
    if archive.returncode:
        pytest.skip("the history is not here")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extraction_filter = lambda member, _path: member
        tar.extractall(home := Path(folder) / "first-release")

    def run(*arguments):
        command = [sys.executable, "-m", "fieldlog", "--by", "Old", *map(str, arguments)]
        done = subprocess.run(command, cwd=home, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    return run
