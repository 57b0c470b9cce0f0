"""One report in the making: the moment of the logbook that it shows, and where each entry has been printed."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from fieldlog.i18n import _, language
from fieldlog.logbook.reading.repository import Repository
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry
from fieldlog.reports.exhibits import Exhibits
from fieldlog.reports.pdf_builder import Block, Pages, PdfBuilder
from fieldlog.reports.typesetting import drawable, printed
from fieldlog.reports.volumes import volumes_of, write_volumes
from fieldlog.rules.ledger import Ledger

_PAGES_GIVEN = 4  # of one requirement's evidence


class Report:
    def __init__(
        self, repository: Repository, fingerprint: str, folder: Path, progress: Progress | None = None
    ) -> None:
        self.repository, self.fingerprint, self._progress = repository, fingerprint, progress
        self.ledger, self.pdf = Ledger(repository), PdfBuilder(folder)
        self.exhibits = Exhibits(self.pdf, repository)
        self.anchors: dict[str, str] = {}  # by id; what has none has not been printed
        self.made = datetime.now(UTC)

    def advance(self, start: int, end: int, done: int, total: int) -> None:
        """A stage's progress, as the percentages `start` to `end` of the whole."""
        if self._progress:
            self._progress(start + (end - start) * done // max(total, 1), 100)

    def move_on(self) -> None:
        """Forget what has been judged, so that a large ship takes no more memory than its largest space."""
        self.repository.trim()
        self.ledger = Ledger(self.repository)

    def noted(self, entries: Iterable[AnyEntry]) -> None:
        """These stand under the last heading."""
        for each in entries:
            self.anchors.setdefault(each.id, self.pdf.anchor)

    def anchor_for(self, entry: AnyEntry) -> str:
        """For a row of its own."""
        self.anchors.setdefault(entry.id, name := self.pdf.new_name())
        return name

    def pages_of(self, ids: Iterable[str]) -> Pages:
        return Pages(list(dict.fromkeys(filter(None, map(self.anchors.get, ids))))[:_PAGES_GIVEN])

    def write(self, title: str, out: Path, *, draft: bool = False, tanks: Sequence[Sequence[Block]] = ()) -> list[Path]:
        ship = self.ledger.ship
        data = {
            "title": title,
            "language": language(),
            "hull": drawable(f"{ship.label('hull')} {ship.hull}"),
            "fingerprint": printed(f"{_('Fingerprint')} {self.fingerprint}"),
            "keyword": f"fieldlog:{self.fingerprint}",
            "page": _("Page {number} of {count}"),
            "draft": _("DRAFT") if draft else None,
        }
        volumes = volumes_of(self.pdf.blocks, tanks)
        return write_volumes(self.pdf, volumes, data, out, lambda done, total: self.advance(60, 100, done, total))
