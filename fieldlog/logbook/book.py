"""The public face of a logbook."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import _
from fieldlog.logbook.exchange import copies, merging, salvaging, verifying
from fieldlog.logbook.reading.listing import logged, without_twins
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.status_cache import StatusCache
from fieldlog.logbook.writing import appending, signing
from fieldlog.logbook.writing.attachments import take_all
from fieldlog.logbook.writing.intake import Intake, Pending, addable, find
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry, Attachment, kind_named
from fieldlog.records.coating import Inspection
from fieldlog.records.general import Ship, read_zone
from fieldlog.records.housekeeping import Void
from fieldlog.records.specs import Clock
from fieldlog.records.times import fixed
from fieldlog.rules import Finding, Status
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import shipped_files
from fieldlog.rules.status import status_of
from fieldlog.store.file import Store

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = str | os.PathLike[str]


class Logbook:
    """One ship's logbook. Make one with `create` or `open`, best in a `with` block.

    Values may be numbers, dates and lists, or text as people type it. An id may be shortened to its first
    characters. Whatever is refused raises `InputError`, and then nothing has been written.
    """

    def __init__(self, store: Store, by: str | None) -> None:
        self._store, self._by = store, by
        self._repository = Repository(store)
        self._status_cache = StatusCache(self._repository)

    @classmethod
    def create(cls, path: PathLike, /, *, by: str, **particulars: Any) -> Self:
        """Start a logbook for a ship; `hull`, `material` and `timezone` are required. No file is overwritten."""
        by, moment = appending.required_text("by", by), appending.now()
        try:
            clock = Clock(zone := read_zone(particulars.get("timezone")), fixed(moment.astimezone(zone)))
        except ValueError:
            clock = Clock(UTC, moment)  # reading the ship reports the time zone along with any other fault
        try:
            uploads = take_all(particulars.pop("attachments", ()))
        except ValueError as error:
            raise InputError(fields={"attachments": str(error)}) from None
        ship = Ship.read({"at": clock.now, "by": by, **particulars}, clock)
        first = Pending(ship, uploads=uploads, attachments=tuple(each.listed for each in uploads))
        with whole_file(Path(path), overwrite=False) as scratch, closing(Store.create(scratch)) as store:
            appending.append(store, [first, appending.pack_entry(shipped_files(), by, clock)], by, moment)
        return cls.open(path, by=by)

    @classmethod
    def open(cls, path: PathLike, *, by: str | None = None) -> Self:
        """`by` is who is writing; reading needs none."""
        store = Store.open(Path(path), before_migration=lambda old: copies.back_up(old, sort="migration").path)
        try:
            return cls(store, by)
        except BaseException:
            store.close()
            raise

    @staticmethod
    def restore(path: PathLike, backup: PathLike | None = None, *, by: str | None = None) -> salvaging.Restoration:
        """Set a logbook aside, put a backup in its place, and merge back all that is sound in the old file."""
        return salvaging.restore(Path(path), None if backup is None else Path(backup), by)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def ship(self) -> AnyEntry:
        """The ship's particulars. Correct this entry to change them."""
        with self._reading() as repository:
            return repository.ship

    @property
    def fingerprint(self) -> str:
        """Names all that the logbook holds now. Reports print it, and `verify` checks it."""
        return verifying.fingerprint_of(self._store.heads())

    @contextmanager
    def _reading(self) -> Iterator[Repository]:
        with self._store.lock:
            self._repository.refresh()
            yield self._repository

    def _write(self, prepare: Callable[[Intake], list[Pending]], by: object = None) -> AnyEntry:
        """Checks and writes under one lock, so that two programs cannot both take the same code."""
        writer = appending.required_text("by", self._by or by)
        with self._store.writing(), self._reading() as repository:
            moment = appending.now()
            entries = prepare(Intake(repository, writer, moment))
            ids = appending.append(self._store, entries, writer, moment)
        return entries[0].entry(ids[0], moment, writer)

    def add(self, kind: str, /, **fields: Any) -> AnyEntry:
        """Add an entry. One that fails its rules is saved like any other.

        `attachments` takes paths or (name, bytes) pairs; so does a document's `file`.
        """
        return self._write(lambda intake: [intake.read(addable(kind), fields)], fields.get("by"))

    def correct(self, id: str, /, *, reason: str = "", **fields: Any) -> AnyEntry:
        """Write a new version of an entry. It keeps every field that is not named; None empties one."""
        reason = appending.required_text("reason", reason)
        if not fields:
            raise InputError(_("Name at least one field to correct."))
        return self._write(lambda intake: appending.correction(intake, id, reason, fields), fields.get("by"))

    def void(self, id: str, /, *, reason: str = "", by: str | None = None) -> AnyEntry:
        """Take an entry, or a whole import, out of the judgement. It stays in the logbook and the reports."""
        reason = appending.required_text("reason", reason)
        return self._write(lambda intake: appending.voiding(intake, id, reason, by), by)

    def resolve(self, id: str, /, *, reason: str = "") -> AnyEntry:
        """End a conflict in favour of this version."""
        reason = appending.required_text("reason", reason)
        return self._write(lambda intake: appending.resolution(intake, id, reason))

    def get(self, id: str, /) -> AnyEntry:
        """That very version, even if it has been corrected or voided since."""
        with self._reading() as repository:
            return find(repository, id)

    def history(self, id: str, /) -> list[AnyEntry]:
        """An entry's first version, then its corrections and its voiding."""
        with self._reading() as repository:
            entry = find(repository, id)
            if entry.kind == Void.kind:
                entry = find(repository, entry.amends[0])
            return list(repository.lineage(entry.origin))

    def entries(self, kind: str, /) -> list[AnyEntry]:
        """The current entries of a kind, by observation time."""
        with self._reading() as repository:
            return list(without_twins(repository.entries(kind_named(kind).kind, "", prefix=True)))

    def attachment(self, file: Attachment, /) -> bytes:
        """The content of one of an entry's `attachments`."""
        return self._repository.attachment(file)

    def findings(self, id: str, /) -> list[Finding]:
        """What the rules say of an entry today. One that has been corrected or voided has no findings."""
        with self._reading() as repository:
            entry = find(repository, id)
            return list(judge(Ledger(repository), entry)) if repository.stands(entry) else []

    def status(self) -> Status:
        """Whether the ship is ready for delivery, and what blocks it."""
        with self._reading(), in_bulk():
            return status_of(self._status_cache.parts(), self._repository.pack)

    def table(self, kind: str, /) -> "DataFrame":
        """A row for each current entry of a kind, with its `id` and a column for each field."""
        from fieldlog.logbook.reading.frames import frame

        with self._reading() as repository:
            return frame(kind_named(kind), self.entries(kind), repository.ship.record.zone)

    def merge(self, *others: PathLike, salvage: bool = False) -> merging.Exchange:
        """Take in all that other copies of this logbook hold. They are not changed.

        A damaged one is refused, unless `salvage` asks for what is sound in it. The rest is then recorded as lost.
        """
        if salvage:
            return salvaging.salvage(self._store, [Path(each) for each in others], self._by)
        return merging.merge(self._store, [Path(each) for each in others])

    def sync(self, url: str, /) -> merging.Exchange:
        """Exchange what is missing with the hub at a postgresql:// address."""
        return merging.sync(self._store, url)

    def backup(self, path: PathLike | None = None) -> Path:
        """Write a whole copy, by default into the folder FILE.backups. Damage that it finds blocks the status."""
        return copies.back_up(self._store, None if path is None else Path(path)).path

    def verify(self, fingerprint: str | None = None) -> verifying.Verification:
        """Check every hash and signature, and that all that a report's `fingerprint` names is still here."""
        return self._verify(fingerprint, None)

    def _verify(self, fingerprint: str | None, progress: Progress | None) -> verifying.Verification:
        found = verifying.verify(self._store, fingerprint, progress)
        if found.intact or fingerprint is None:  # else the report may only be of another copy
            copies.note_damage(self.path, next(iter(found.problems), None))
        return found

    def sign(
        self,
        scope: str,
        /,
        *,
        key: PathLike | None = None,
        passphrase: str = "",
        drawn: bytes | None = None,
        meaning: str | None = None,
        entry: str | None = None,
        day: date | str | None = None,
        space: str | None = None,
        block: str | None = None,
    ) -> AnyEntry:
        """Sign the "daily-log" of a `day` (or today) and zone, an "inspection" `entry`, or the "delivery".

        It takes a `key` with its `passphrase`, or else the picture of a signature that was `drawn` by hand.
        """
        if scope not in signing.MEANINGS:
            raise InputError(
                _("expected one of {options}, not “{text}”", options=", ".join(signing.MEANINGS), text=scope)
            )
        if (key is None) == (drawn is None):
            raise InputError(_("Give either a key or a drawn signature."))
        private = signing.drawing(drawn or b"") if key is None else signing.load_key(Path(key), passphrase)

        def prepare(intake: Intake) -> list[Pending]:
            where: dict[str, object] = {}
            if scope == "delivery":
                covers = self._store.heads()
            elif scope == "inspection":
                record = intake.repository.current(
                    find(intake.repository, appending.required_text("entry", entry)).origin
                )
                if not record or record.kind != Inspection.kind:
                    raise InputError(fields={"entry": _("is not a current inspection record")})
                covers = [record.id]
            else:
                where = {"day": day or intake.clock.now, "space": space, "block": block}
                covers = [each.id for each in logged(intake.repository, where["day"], space, block)]
            if not covers:
                raise InputError(_("Nothing was logged there on that day."))
            return [signing.signature(intake, private, scope, meaning, covers, where)]

        return self._write(prepare)
