"""One report in the making: the moment of the logbook that it shows, its cover, and its volumes."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
import qrcode

from fieldlog import __version__
from fieldlog.files import whole_file
from fieldlog.i18n import LANGUAGES, N_, _, language, translate
from fieldlog.logbook.screening import Screening
from fieldlog.logbook.shelf import Shelf
from fieldlog.logbook.verifying import verify
from fieldlog.records import AnyEntry, shown
from fieldlog.reports.exhibits import Exhibits
from fieldlog.reports.paper import Block, Paper
from fieldlog.reports.typesetting import drawable, printed, typeset
from fieldlog.rules import Blocker, Status, Verdict
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.status import Part, entries_in, part_names, status_of, weigh
from fieldlog.rules.survey import is_omission
from fieldlog.store.audit import Progress

_COVER = ("hull", "name", "imo", "yard", "owner", "ship_type", "material")
_VOLUME = N_("Volume {number} of {count}")


def as_text(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


class Dossier:
    def __init__(self, shelf: Shelf, fingerprint: str, folder: Path, progress: Progress | None) -> None:
        self.shelf, self.fingerprint, self._progress = shelf, fingerprint, progress
        self.ledger, self.paper = Ledger(shelf), Paper(folder)
        self.exhibits = Exhibits(self.paper, shelf)
        self.printed: set[str] = set()  # ids, so that what no section took is not left out
        self.tabled: set[str] = set()  # ids of shared readings that are in an embedded table already
        self.tallies: defaultdict[str, Counter[object]] = defaultdict(Counter)  # by kind: verdicts, and "settled"
        self._parts: dict[str, Part] = {}
        self.screening = Screening()
        self.made = datetime.now(UTC)

    def report(self, start: int, end: int, done: int, total: int) -> None:
        """A stage's progress, as the percentages `start` to `end` of the whole."""
        if self._progress:
            self._progress(start + (end - start) * done // max(total, 1), 100)

    def move_on(self) -> None:
        """Forget what has been judged, so that a large ship takes no more memory than its largest space."""
        self.shelf.trim()
        self.ledger = Ledger(self.shelf)

    def weigh(self, name: str) -> Part:
        """One part of the status. A section that reads the same entries can call this first, and judge them once."""
        self._parts[name] = weigh(self.ledger, name)
        for entry in entries_in(self.ledger, name):
            verdict = verdict_of(judge(self.ledger, entry))
            self.tallies[entry.kind][None if verdict == Verdict.PASS and is_omission(entry) else verdict] += 1
            self.tallies[entry.kind]["settled"] += bool(standing(self.ledger, entry).settled_by)
        return self._parts[name]

    @cached_property
    def status(self) -> Status:
        """Weighed afresh, with any damage to the logbook as a blocker."""
        names = list(part_names(self.ledger))
        for name in (each for each in names if each not in self._parts):
            self.weigh(name)
            self.move_on()
        record = Part(list(self.screening.blockers(self.shelf, self.made)))
        status = status_of([record, *(self._parts[name] for name in names)], self.ledger.pack)
        problems = verify(self.shelf.store, progress=lambda done, total: self.report(45, 55, done, total)).problems
        status.blockers[:0] = (
            Blocker(None, each, _("Damage to the logbook"), verdict=Verdict.FAIL) for each in problems
        )
        return status

    def noted(self, entries: Iterable[AnyEntry]) -> None:
        self.printed.update(each.id for each in entries)

    @contextmanager
    def raw_table(self, name: str, description: str, header: Sequence[str]) -> Iterator[Any]:
        """Yields a function that takes a row. The table is embedded as CSV."""
        path = self.paper.new_file(".csv")
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(header)
            yield lambda *row: writer.writerow(map(as_text, row))
        self.paper.embed(path, name, description, "text/csv")

    def write(self, title: str, subtitle: str, out: Path, *, bound: bool = True) -> list[Path]:
        """A `bound` report has a cover and contents, and is a draft until the ship is ready."""
        ship, volumes = self.ledger.ship, list(self.paper.volumes())
        qrcode.make(f"fieldlog {self.fingerprint}"[:2000], border=0).save(self.paper.folder / "code.png")
        homes = {block["anchor"]: n for n, blocks in enumerate(volumes, 1) for block in blocks if block.get("anchor")}
        paths = [_volume_path(out, n) for n in range(1, len(volumes) + 1)]
        common = {
            "title": title,
            "subtitle": subtitle,
            "language": language(),
            "hull": drawable(f"{ship.label('hull')} {ship.hull}"),
            "fingerprint": printed(f"{_('Fingerprint')} {self.fingerprint}"),
            "page": _("Page {number} of {count}"),
            "draft": _("DRAFT") if bound and not self.status.ready else None,
            "cover": self._cover() if bound else None,
        }
        with ExitStack() as stack:  # all volumes, or none
            jobs = {
                stack.enter_context(whole_file(path)): common | _volume(blocks, number, len(volumes), homes)
                for number, (blocks, path) in enumerate(zip(volumes, paths, strict=True), 1)
            }
            self.report(60, 100, 0, len(jobs))
            typeset("report.typ", jobs, self.paper.folder, lambda done: self.report(60, 100, done, len(jobs)))
        _remove_volumes(out, len(paths) + 1)
        return paths

    def _cover(self) -> dict[str, object]:
        ledger, ship = self.ledger, self.ledger.ship
        facts = [(ship.label(name), text) for name in _COVER if (text := shown(ship, name, ledger.zone))]
        facts += [
            (_("Compiled"), f"{ledger.time(self.made)} ({ship.timezone})"),
            (_("Made with"), f"fieldlog {__version__}. {_('Rule pack {version}.', version=ledger.pack.version)}"),
        ]
        return {
            "facts": [[label, printed(text)] for label, text in facts],
            "headline": self.status.headline,
            "notice": self.status.notice,
            "note": printed(ship.note or ""),
            "contents": _("Contents"),
            "checking": _("To check that a logbook holds all that this file was made from, run fieldlog verify with:"),
            "disclaimer": _(
                "fieldlog is not approved by any classification society or administration. "
                "Its verdicts support the inspector's and the surveyor's judgement, and do not replace it."
            ),
        }


def _volume_path(out: Path, number: int) -> Path:
    return out.with_stem(f"{out.stem}-{number}") if number > 1 else out


def _remove_volumes(out: Path, number: int) -> None:
    """Those of an earlier, longer report, from `number` on. A file that only has such a name is left alone."""
    with suppress(OSError, pdfium.PdfiumError):
        while (path := _volume_path(out, number)).is_file():
            with closing(pdfium.PdfDocument(path)) as document:
                text = "".join(document[0].get_textpage().get_text_range().split())
            marks = (translate(_VOLUME, code).format(number=number, count=r"\d+") for code in LANGUAGES)
            if not any(re.search(mark.replace(" ", ""), text) for mark in marks):
                return
            path.unlink()
            number += 1


def _volume(blocks: list[Block], number: int, count: int, homes: dict[str, int]) -> dict[str, object]:
    return {
        "blocks": blocks,
        "volume": _(_VOLUME, number=number, count=count) if count > 1 else None,
        "elsewhere": {name: _("Volume {number}", number=home) for name, home in homes.items() if home != number},
    }
