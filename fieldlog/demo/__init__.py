"""Two invented ships, made through the public API, whose work runs up to today."""

import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from fieldlog.demo import boat, bulker
from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.progress import Progress
from fieldlog.reports import Request, export, file_name


class Demo(NamedTuple):
    logbooks: list[Path]
    reports: list[Path]


_SHIPS = (
    ("DEMO-BC1", bulker.build, ("ctf", "construction")),
    ("DEMO-F1", boat.build, ("construction", "labels")),
)


def make_demo(folder: Path, progress: Progress | None = None) -> Demo:
    """A logbook that is already there is kept, with whatever was added to it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(_("Cannot write {path}: {cause}", path=folder, cause=error.strerror)) from None
    made, steps = Demo([], []), sum(1 + len(reports) for _hull, _build, reports in _SHIPS)
    for hull, build, reports in _SHIPS:
        if not (path := folder / f"{hull}.fieldlog").exists():
            with tempfile.TemporaryDirectory() as scratch, build(Path(scratch) / path.name, datetime.now(UTC)) as book:
                book.backup(path)
        made.logbooks.append(path)
        with AppLogbook.open(path) as logbook:
            for wanted in map(Request, reports):
                if progress:
                    progress(len(made.logbooks) + len(made.reports), steps)
                made.reports.extend(export(logbook, wanted, folder / file_name(logbook, wanted)))
    return made
