"""Turns checked entries into hash-linked lines, and works out what a correction or a voiding must amend."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain, islice

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.logbook.writing.intake import Intake, Pending, find
from fieldlog.logbook.writing.series import Series
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry
from fieldlog.records.base import is_blank
from fieldlog.records.general import Ship
from fieldlog.records.housekeeping import ClockCheck, Import, Loss, PackEntry, Signature, Void
from fieldlog.records.specs import Clock, clean_text
from fieldlog.rules.integrity import rivals
from fieldlog.rules.pack import read_pack
from fieldlog.store import queries
from fieldlog.store.file import AT_ONCE, Store
from fieldlog.store.lines import Line, seal, seal_chain
from fieldlog.store.staging import append_chain


def now() -> datetime:
    return datetime.now(UTC)


def required_text(field: str, value: object) -> str:
    try:
        if is_blank(value):
            raise ValueError(_("is required"))
        return clean_text(value, lines=True)
    except ValueError as error:
        raise InputError(fields={field: str(error)}) from None


def append(
    store: Store, entries: Sequence[Pending], writer: str, recorded: datetime, also_after: Sequence[str] = ()
) -> list[str]:
    """Write `entries` in one transaction, each linked to the one before, and return their ids."""
    with store.writing():
        _attach(store, entries)
        parents = sorted([*store.heads(), *also_after])
        lines = list(_sealed((Series(each, [0]) for each in entries), parents, writer, recorded))
        store.append(lines)
    return [line.id for line in lines]


def append_import(
    store: Store, head: Pending, series: Sequence[Series], writer: str, recorded: datetime, progress: Progress | None
) -> str:
    """Write an import's entry and its rows, all or nothing, and return its id.

    SQLite lets other threads run, so one part is sealed while the last is stored.
    """
    (first,) = _sealed([Series(head, [0])], store.heads(), writer, recorded)
    for each in series:
        each.model.batch = first.id
    total, waiting = 1 + sum(map(len, series)), chain([first], _sealed(series, [first.id], writer, recorded))

    def parts() -> Iterator[list[Line]]:
        done, coming = 0, sealer.submit(list, islice(waiting, AT_ONCE))
        while lines := coming.result():
            coming = sealer.submit(list, islice(waiting, AT_ONCE))
            yield lines
            if progress:
                progress(done := done + len(lines), total)

    with ThreadPoolExecutor(1) as sealer:
        append_chain(store, parts(), lambda: _attach(store, (head, *(each.model for each in series))))
    return first.id


def _attach(store: Store, entries: Iterable[Pending]) -> None:
    for upload in (upload for each in entries for upload in each.uploads):
        store.attach(upload.listed.sha256, upload.content)


def _sealed(series: Iterable[Series], parents: list[str], writer: str, recorded: datetime) -> Iterator[Line]:
    stamp = recorded.astimezone(UTC).isoformat(timespec="microseconds")
    for each in series:
        model = each.model
        content = {
            "amends": sorted(model.amends),
            "batch": model.batch,
            "fields": model.record.dump(),
            "files": [file._asdict() for file in model.attachments],
            "kind": model.record.kind,
            "links": dict(sorted(model.links.items())),
            "origin": model.origin,
            "parents": parents,
            "reason": model.reason,
            "recorded": stamp,
            "topic": each.topic,
            "writer": writer,
        }
        dumped = {name: model.record.specs()[name].dump_all(column) for name, column in each.columns.items()}
        for line in seal_chain(content, dumped, each.times) if dumped else [seal(content, model.record.at)]:
            yield line
        parents = [line.id]


def pack_entry(files: Mapping[str, bytes], by: str, clock: Clock) -> Pending:
    uploads = [Upload(*each) for each in files.items()]
    record = PackEntry.read({"version": read_pack(tuple(files.values())).version, "at": clock.now, "by": by}, clock)
    return Pending(record, uploads=uploads, attachments=tuple(each.listed for each in uploads))


def _refuse_newer(entries: Iterable[AnyEntry]) -> None:
    for entry in (each for each in entries if each.unread):
        raise InputError(_("Entry {id} was written by a newer fieldlog. Upgrade to change it.", id=entry.short))


def _living(intake: Intake, entry_id: object) -> AnyEntry:
    """The version named if nothing amends it, else the one that has taken its place."""
    named = find(intake.repository, entry_id)
    _refuse_newer(intake.repository.tips(named.origin))
    if isinstance(named.record, Void | PackEntry | Loss):
        raise InputError(_("An entry of kind {kind} cannot be corrected or voided.", kind=_(named.record.heading)))
    if named in intake.repository.tips(named.origin):
        return named
    if not (current := intake.repository.current(named.origin)):
        raise InputError(_("Entry {id} has been voided. Add it again if it was right.", id=named.short))
    return current


def _with_twins(intake: Intake, entry: AnyEntry) -> list[str]:
    """Its origin, and those of identical definitions from other tablets, which must go on agreeing."""
    twins = [each for each in intake.holders(entry.record) if each.record.definition == entry.record.definition]
    _refuse_newer(twins)
    return list(dict.fromkeys([entry.origin, *(each.origin for each in twins)]))


def _amending(intake: Intake, pending: Pending, origin: str) -> Pending:
    return replace(pending, origin=origin, amends=[each.id for each in intake.repository.tips(origin)])


def correction(intake: Intake, entry_id: object, reason: str, typed: Mapping[str, object]) -> list[Pending]:
    old = _living(intake, entry_id)
    if isinstance(old.record, Import | Signature | ClockCheck):
        raise InputError(_("An entry of kind {kind} can be voided, but not corrected.", kind=_(old.record.heading)))
    pending = replace(intake.read(type(old.record), typed, old), reason=reason, batch=old.batch)
    return [_amending(intake, pending, origin) for origin in _with_twins(intake, old)]


def voiding(intake: Intake, entry_id: object, reason: str, by: str | None) -> list[Pending]:
    old = _living(intake, entry_id)
    if isinstance(old.record, Ship):
        raise InputError(_("The ship's particulars can be corrected, but not voided."))
    amends = [tip.id for origin in _with_twins(intake, old) for tip in intake.repository.tips(origin)]
    if isinstance(old.record, Import):
        rows = queries.in_batch(intake.repository.store, intake.repository.mark, old.id)
        _refuse_newer(intake.repository.decode(*row) for row in rows)
        amends += (row[0] for row in rows)
    return [replace(intake.read(Void, {"by": by}), amends=amends, reason=reason)]


def resolution(intake: Intake, entry_id: object, reason: str) -> list[Pending]:
    """Makes every rival of the chosen version say what that version says."""
    chosen, repository = find(intake.repository, entry_id), intake.repository
    _refuse_newer([chosen, *rivals(intake.ledger, chosen)])
    if isinstance(chosen.record, Void):
        disputed = [tips for tips in repository.forks().values() if chosen in tips]
        _refuse_newer(chain(*disputed))
        if amends := [each.id for tips in disputed for each in tips if each.kind != Void.kind]:
            return [replace(intake.read(Void, {}), amends=amends, reason=reason)]
    elif chosen in (versions := rivals(intake.ledger, chosen)):
        origins = dict.fromkeys([chosen.origin, *(each.origin for each in versions if each.kind != Void.kind)])
        links = {name: list(each) for name, each in (chosen.links or {}).items()}
        pending = Pending(chosen.record, links, attachments=chosen.attachments, reason=reason, batch=chosen.batch)
        return [_amending(intake, pending, origin) for origin in origins]
    raise InputError(_("Entry {id} is in no conflict.", id=chosen.short))
