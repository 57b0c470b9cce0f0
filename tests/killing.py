"""python -m killing COUNT: kills fieldlog at random moments of five kinds of work, and checks what each leaves."""

import os
import random
import shutil
import signal
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing import appending
from fieldlog.store import staging
from yard import FROZEN, import_readings, logger_file, new_boat, sql

ROWS = 1500
staging.HOLD, appending.AT_ONCE, staging._pause = 0, 400, lambda: None  # so that this import takes four transactions


def held(path):
    with AppLogbook.open(path) as book:
        assert book.verify().problems == []
        return {each.id for each in book.entries("shop")}


def add(path, stock, tell):
    with AppLogbook.open(path, by="A") as book:
        for _n in range(15):
            tell(book.add("shop", place="Bay 1", air_temp=20, rh=70).id)


def import_(path, stock, tell):
    with AppLogbook.open(path, by="A") as book:
        import_readings(book, stock / "log.csv")


def merge(path, stock, tell):
    with AppLogbook.open(path) as book:
        book.merge(stock / "full")


def migrate(path, stock, tell):
    AppLogbook.open(path).close()


def restore(path, stock, tell):
    AppLogbook.restore(path, stock / "empty", by="A")


# The work, the file that it starts from, and the numbers of readings that it may leave.
WORK = {add: ("empty", range(16)), import_: ("empty", (0, ROWS)), merge: ("empty", (0, ROWS))}
WORK |= {migrate: ("old", None), restore: ("full", (ROWS,))}


def attempt(work, stock, delay):
    """Returns whether the kill came before the work had ended, and how long that ran."""
    start, allowed = WORK[work]
    with TemporaryDirectory() as folder:
        path, (out, into) = Path(shutil.copy(stock / start, Path(folder) / "a.fieldlog")), os.pipe()
        before, began = sql(path, "SELECT id, body FROM entry"), time.monotonic()
        if not (child := os.fork()):
            work(path, stock, lambda entry_id: os.write(into, f"{entry_id} ".encode()))
            os._exit(0)
        os.close(into)
        if delay is not None:
            time.sleep(delay)
            os.kill(child, signal.SIGKILL)
        killed, took = os.WIFSIGNALED(os.waitpid(child, 0)[1]), time.monotonic() - began
        with os.fdopen(out) as pipe:
            acknowledged = set(pipe.read().split())
        found = held(path)
        assert acknowledged <= found and (allowed is None or len(found) in allowed)
        assert sql(path, "SELECT id, body FROM entry")[: len(before)] == before
        work(path, stock, len)  # and it can be done again
        assert work is add or allowed is None or len(held(path)) == ROWS
    return killed, took


def campaign(count):
    tally, chance = Counter(), random.Random(0)
    with TemporaryDirectory() as folder:
        stock = Path(folder)
        shutil.copy(FROZEN / "format-1.fieldlog", stock / "old")
        with new_boat(stock / "full") as book:
            book.backup(stock / "empty")
            import_readings(book, logger_file(stock, ROWS))
        for work in WORK:
            took = attempt(work, stock, None)[1]
            while tally[work.__name__] < count // len(WORK):
                tally[work.__name__] += attempt(work, stock, chance.uniform(0, took))[0]
    return tally


if __name__ == "__main__":
    print("Killed in mid-work, with nothing lost or half-written:", dict(campaign(int(sys.argv[1]))))
