"""Builds the ships, measures, and prints a Markdown table."""

import argparse
import compileall
import json
import os
import platform
import shutil
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pypdfium2 as pdfium

from benchmarks import ships
from benchmarks.timing import Cost, fieldlog, python, typical
from fieldlog.logbook import AppLogbook
from fieldlog.resources import PACKAGE

RUNS = 5


class Line(NamedTuple):
    work: str
    small: Cost
    large: Cost
    baseline: Cost | None = None


class Yard(NamedTuple):
    """Fresh copies of the two ships, and a folder to work in."""

    small: Path
    large: Path
    folder: Path

    def both(self, measure: Callable[[Path], Cost]) -> tuple[Cost, Cost]:
        return measure(self.small), measure(self.large)

    def pandas(self) -> Cost:
        """The 90/10 rule on the large ship's readings."""
        return python("-m", "benchmarks.baselines", "status", self.folder / "large.csv")


def in_turn(*measures: Callable[[], Cost]) -> list[Cost]:
    """Interleaved, so that a busy moment falls on all alike."""
    return [typical(list(runs)) for runs in zip(*([each() for each in measures] for _n in range(RUNS)), strict=True)]


def save(yard: Yard) -> Iterator[Line]:
    books = [
        AppLogbook.open(yard.small, by="Inspector A"),
        AppLogbook.open(yard.large, by="Inspector A"),
        ships.empty_ship(yard.folder / "empty"),
    ]
    entries: dict[str, dict[str, object]] = {
        "climate": {"air_temp": 20, "rh": 60, "steel_temp": 19},
        "dft": {"readings": [350] * 100},
    }
    for kind, fields in entries.items():
        times: list[list[float]] = [[], [], []]
        for n in range(100):
            for book, taken in zip(books, times, strict=True):
                start = time.perf_counter()
                book.findings(book.add(kind, space="WBT 1", block=f"B{n % ships.BLOCKS + 1}", **fields).id)
                taken.append(time.perf_counter() - start)
        yield Line(f"save and judge a {kind} entry, median", *(Cost(median(each), 0) for each in times))
        yield Line("… 95th percentile", *(Cost(quantiles(each, n=20)[-1], 0) for each in times))
    for book in books:
        book.close()


def status(yard: Yard) -> Iterator[Line]:
    pandas = yard.pandas

    def after_an_entry(path: Path) -> Cost:
        with AppLogbook.open(path, by="Inspector A") as book:
            book.add("dft", space="WBT 1", block="B1", readings=[350])
        return fieldlog("status", path)

    def afresh(path: Path) -> Cost:
        return fieldlog("status", shutil.copy(path, yard.folder / "fresh.fieldlog"))

    yield Line(
        "`status`, first ever (no cache)", *in_turn(lambda: afresh(yard.small), lambda: afresh(yard.large), pandas)
    )
    yard.both(lambda path: fieldlog("status", path))
    yield Line(
        "`status`, nothing new",
        *in_turn(lambda: fieldlog("status", yard.small), lambda: fieldlog("status", yard.large), pandas),
    )
    yield Line(
        "`status`, after a new entry",
        *in_turn(lambda: after_an_entry(yard.small), lambda: after_an_entry(yard.large), pandas),
    )


def app(yard: Yard) -> Iterator[Line]:
    def screens(*arguments: object) -> Callable[[], Cost]:
        return lambda: python("-m", "benchmarks.screens", *arguments)

    yard.both(lambda path: fieldlog("status", path))
    launches = (
        screens("launch", yard.small),
        screens("launch", yard.large),
        lambda: python("-m", "benchmarks.baselines", "app"),
    )
    yield Line("launch to a usable home screen", *in_turn(*launches))
    tours = yard.both(lambda path: screens("tour", path)())
    for name, work in {
        "list": "open the list of entries",
        "filter": "filter it",
        "none": "filter it by a word that nothing holds",
        "board": "open the tank board",
    }.items():
        yield Line(work, *(Cost(json.loads(each.said)[name], each.megabytes) for each in tours))


def load(yard: Yard) -> Iterator[Line]:
    def into(path: Path, source: Path) -> Cost:
        copy = shutil.copy(path, yard.folder / "copy.fieldlog")
        with AppLogbook.open(copy) as book:
            book.back_up_daily()  # made once a day, so no part of an import
        return fieldlog("import", copy, source, "--kind", "climate", "space=WBT 1", "--by", "Inspector A")

    def pandas(source: Path) -> Cost:
        (database := yard.folder / "plain.db").unlink(missing_ok=True)
        return python("-m", "benchmarks.baselines", "load", source, database)

    day, year = (ships.logger_file(yard.folder / f"{rows}.csv", rows) for rows in (100_000, 1_000_000))
    yield Line(
        "import 100,000 logger rows",
        *in_turn(lambda: into(yard.small, day), lambda: into(yard.large, day), lambda: pandas(day)),
    )
    wide, narrow = (ships.weather_file(yard.folder / f"{columns}-wide.csv", columns) for columns in (400, 7))
    yield Line(
        "import 135 KB in 400 columns; the baseline has 7",
        *in_turn(lambda: into(yard.small, wide), lambda: into(yard.large, wide), lambda: into(yard.large, narrow)),
    )
    yield Line("import 1,000,000 logger rows", *yard.both(lambda path: into(path, year)), pandas(year))


def copies(yard: Yard) -> Iterator[Line]:
    def after_a_day(path: Path, command: str, hub: str | None = None) -> Cost:
        with AppLogbook.open(path) as office, AppLogbook.open(office.backup(), by="Inspector A") as tablet:
            office.back_up_daily()
            for _n in range(500):
                tablet.add("climate", space="WBT 1", air_temp=20, rh=60, steel_temp=19)
            if hub:
                tablet.sync(hub)
        return fieldlog(command, path, hub or tablet.path)

    yard.both(lambda path: fieldlog("status", path))  # as in any copy that is in use
    yield Line("merge a day's 500 entries", *yard.both(lambda path: after_a_day(path, "merge")))
    if hub := os.environ.get("FIELDLOG_BENCHMARK_HUB"):
        yield Line("sync a day's 500 entries", *yard.both(lambda path: after_a_day(path, "sync", hub)))
    yield Line("verify", *yard.both(lambda path: fieldlog("verify", path)))


def report(yard: Yard) -> Iterator[Line]:
    ctfs = (
        partial(fieldlog, "export", each, "ctf", "-o", each.with_suffix(".pdf")) for each in (yard.small, yard.large)
    )
    costs = in_turn(*ctfs, yard.pandas)
    pages = [len(pdfium.PdfDocument(each)) for each in yard.folder.glob("large*.pdf")]
    yield Line(f"coating technical file ({sum(pages):,} pages in {len(pages)} volumes)", *costs)


def shown(cost: Cost | None) -> str:
    if not cost:
        return ""
    seconds = f"{cost.seconds * 1000:.3g} ms" if cost.seconds < 0.5 else f"{cost.seconds:.2f} s"
    return f"{seconds}, {cost.megabytes:.0f} MB" if cost.megabytes else seconds


def main() -> None:
    groups = {each.__name__: each for each in (save, status, app, load, copies, report)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=groups, action="append")
    parser.add_argument("--ships", type=Path, help="a folder that keeps the ships between runs")
    options = parser.parse_args()
    compileall.compile_dir(PACKAGE, quiet=1)  # as an install does, and as the baselines' libraries are
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | small ship | large ship | baseline | large ÷ baseline | large ÷ small |\n" + "|---" * 6 + "|")
    with TemporaryDirectory() as scratch:
        os.environ.update(FIELDLOG_HOME=scratch, LANGUAGE="en")
        (built := options.ships or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for name, spaces in (("small", 4), ("large", 40)):
            if not (built / f"{name}.fieldlog").exists():
                ships.build(built / f"{name}.fieldlog", spaces)
        for name in options.only or groups:
            with TemporaryDirectory() as folder:
                small, large, _table = (
                    Path(shutil.copy(built / each, folder))
                    for each in ("small.fieldlog", "large.fieldlog", "large.csv")
                )
                for line in groups[name](Yard(small, large, Path(folder))):
                    ratios = (
                        each and f"{line.large.seconds / each.seconds:.1f}×" for each in (line.baseline, line.small)
                    )
                    print(
                        "|",
                        " | ".join([line.work, *map(shown, line[1:]), *(each or "" for each in ratios)]),
                        "|",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
