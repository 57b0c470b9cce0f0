"""A logbook with what fieldlog's own front ends need as well. None of this is public."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.book import Logbook
from fieldlog.logbook.exchange import copies, merging, salvaging, verifying
from fieldlog.logbook.reading import clocks
from fieldlog.logbook.reading.overlay import Overlay
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.upgrading import Upgrade, preview_upgrade
from fieldlog.logbook.views import ShipView
from fieldlog.logbook.writing import appending
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.logbook.writing.intake import Intake, Pending
from fieldlog.logbook.writing.series import Series
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry, Record
from fieldlog.records.housekeeping import ClockCheck, Import
from fieldlog.records.specs import Clock
from fieldlog.rules import Finding
from fieldlog.rules.board import Row
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger, R
from fieldlog.rules.pack import shipped_files
from fieldlog.rules.status import Part, board_of
from fieldlog.store import queries
from fieldlog.store.file import Store


class Preview(NamedTuple):
    entry: AnyEntry
    findings: list[Finding]
    view: ShipView  # as it would be with the entry


class AppLogbook(Logbook):
    @property
    def by(self) -> str | None:
        return self._by

    @by.setter
    def by(self, name: str) -> None:
        self._by = name

    @classmethod
    def open_as_it_is(cls, path: Path) -> Self:
        """For a logbook that is only taken from: an older format is not migrated."""
        return cls(Store.open(path), None)

    def another(self) -> Self:
        """The same logbook on a connection of its own, for slow work on another thread."""
        return self.open(self.path, by=self._by)

    def view(self) -> ShipView:
        return ShipView(self.repository())

    def board(self) -> list[list[Row]]:
        """The rows of each space, or of the parts."""
        return board_of(self.parts())

    def clock(self) -> Clock:
        return self.intake().clock

    def read(self, kind: type[R], fields: Mapping[str, object]) -> R:
        """Typed values as a record, with nothing written."""
        record = self.intake().read(kind, fields).record
        assert isinstance(record, kind)
        return record

    def preview_upgrade(self) -> Upgrade | None:
        return preview_upgrade(self.repository())

    # For importers and reports. Screens and commands use a `view`.

    def repository(self) -> Repository:
        """The entries as they are now. It stays at this moment until the logbook is next asked anything."""
        with self._reading() as repository:
            return repository

    def ledger(self) -> Ledger:
        return Ledger(self.repository())

    def snapshot(self) -> tuple[Repository, str]:
        """For a report: a repository that never moves on and owes nothing to any cache, with its fingerprint."""
        while True:
            repository, fingerprint = Repository(self._store), self.fingerprint
            if self._store.mark() == repository.mark:
                return repository, fingerprint

    def parts(self, progress: Progress | None = None) -> list[Part]:
        with self._reading():
            return self._status_cache.parts(progress)

    def intake(self) -> Intake:
        return Intake(self.repository(), self._by, appending.now())

    def preview(self, kind: type[Record], fields: Mapping[str, object], correcting: str | None = None) -> Preview:
        """What adding or correcting would give, with nothing written."""
        intake = self.intake()
        pending = appending.correction(intake, correcting, "", fields)[0] if correcting else intake.read(kind, fields)
        (entry,), ledger = self.supposing([pending], intake)
        return Preview(entry, judge(ledger, entry), ShipView(intake.repository, ledger))

    def supposing(self, pending: Sequence[Pending], intake: Intake) -> tuple[list[AnyEntry], Ledger]:
        """These as entries, and the ledger that would judge them."""
        entries = [each.entry(f"unsaved{n:09}", intake.clock.now, self._by or "") for n, each in enumerate(pending)]
        return entries, Ledger(Overlay(intake.repository, entries))

    def add_import(
        self,
        source: Upload,
        kind: type[Record],
        prepare: Callable[[Intake], Sequence[Series]],
        progress: Progress | None = None,
    ) -> AnyEntry | None:
        """Write an import entry, holding `source`, and its rows: all or nothing.

        `prepare` gives the rows; with none, nothing is written. Others may save meanwhile, as on another tablet.
        """
        writer, intake = appending.required_text("by", self._by), self.intake()
        rows = prepare(intake)
        if not (count := sum(map(len, rows))):
            return None
        head = intake.read(Import, {"source": source.name, "into": kind.kind, "count": count})
        head = replace(head, uploads=[source], attachments=(source.listed,))
        batch = appending.append_import(self._store, head, rows, writer, intake.clock.now, progress)
        return head.entry(batch, intake.clock.now, writer)

    @contextmanager
    def together(self, notes: Mapping[str, object] | None = None) -> Iterator[None]:
        """Whatever is written inside, and `notes` (a draft to drop, say), land in one transaction or not at all."""
        with self._store.lock:
            try:
                with self._store.writing():
                    yield
                    self._store.note(notes or {})
            except BaseException:
                self._repository = Repository(self._store)  # it has seen entries that are no more
                self._status_cache = type(self._status_cache)(self._repository)
                raise

    def recall(self, prefix: str) -> dict[str, Any]:
        """Notes kept outside the record, by the rest of their key: drafts, remembered fields, import mappings."""
        return self._store.recall(prefix)

    def note(self, notes: Mapping[str, object]) -> None:
        self._store.note(notes)

    def hub(self) -> tuple[str | None, int]:
        """The hub last synced with, and how many entries have not gone to it."""
        synced = self.recall(merging.SYNCED).get("", {})
        return synced.get("url"), queries.count(self._store, self._store.mark()) - synced.get("mark", 0)

    def merge_from(
        self, others: Sequence[Path], progress: Progress | None = None, *, salvage: bool = False
    ) -> merging.Exchange:
        if salvage:
            return salvaging.salvage(self._store, others, self._by, progress)
        return merging.merge(self._store, others, progress)

    def sync_with(self, url: str, progress: Progress | None = None) -> merging.Exchange:
        return merging.sync(self._store, url, progress)

    def audit(self, fingerprint: str | None = None, progress: Progress | None = None) -> verifying.Verification:
        return self._verify(fingerprint, progress)

    def back_up_daily(self) -> str | None:
        """Returns a warning if it failed or found damage: that is no reason to stop work."""
        try:
            with suppress(OSError):  # an old backup that cannot be removed
                return made.damage if (made := copies.back_up_daily(self._store)) else None
        except InputError as error:
            return _("The automatic backup failed. {why}", why=error)
        return None

    def backup_checked(self, path: Path | None) -> copies.Backup:
        return copies.back_up(self._store, path)

    def warnings(self) -> list[str]:
        """For whoever opens the logbook."""
        found = [damage] if (damage := copies.known_damage(self.path)) else []
        if backup := self._store.migration_backup:
            text = _("The logbook now has this release's format, which older ones refuse. As it was, it is in {path}.")
            found.append(text.format(path=backup))
        with suppress(InputError):  # what cannot be read is reported by whatever needs it
            found += clocks.warnings(self.repository(), appending.now())
        return found

    def clock_doubts(self) -> list[clocks.Doubt]:
        with self._reading() as repository:
            return self._status_cache.screening().doubts(repository, appending.now())

    def newer_entries(self) -> list[AnyEntry]:
        with self._reading() as repository:
            return self._status_cache.screening().newer(repository)

    def accept_times(self, ids: Sequence[str], reason: str) -> AnyEntry:
        """Say that these entries' times stand, though their clock was in doubt. With no `ids`, all that can."""
        doubts = {each.entry.id: each for each in self.clock_doubts()}
        chosen = [self.get(each) for each in ids] or [each.entry for each in doubts.values() if each.acceptable]
        for entry in chosen:
            if not (doubt := doubts.get(entry.id)) or not doubt.acceptable:
                raise InputError(f"{entry.short}: {doubt.text if doubt else _('No time is in doubt.')}")
        if not chosen:
            raise InputError(next((each.text for each in doubts.values()), _("No time is in doubt.")))
        fields = {"entries": [each.id for each in chosen], "reason": reason}
        return self._write(lambda intake: [intake.read(ClockCheck, fields)])

    def upgrade_pack(self) -> AnyEntry:
        copies.back_up(self._store, sort="upgrade")
        return self._write(lambda intake: [appending.pack_entry(shipped_files(), intake.by or "", intake.clock)])
