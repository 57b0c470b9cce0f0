"""Merging is set union, with another copy or with the yard's hub."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from fieldlog.errors import DamagedFileError, InputError
from fieldlog.files import whole_file
from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import _
from fieldlog.logbook.exchange.verifying import declared_in, declared_lost, first_id, problems_with
from fieldlog.logbook.reading.clocks import ARRIVED, carry_arrivals, note_arrivals
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.appending import now
from fieldlog.progress import Progress
from fieldlog.records.base import heading_of
from fieldlog.records.housekeeping import Loss
from fieldlog.records.names import key
from fieldlog.store import queries
from fieldlog.store.audit import damage
from fieldlog.store.file import Store
from fieldlog.store.hub import Hub, connected, without_password
from fieldlog.store.lines import Line, digest, parse
from fieldlog.store.staging import discard_abandoned

T = TypeVar("T")
SYNCED = "synced"


@dataclass
class Exchange:
    """What a merge or a sync brought in (`kinds` counts the entries), and what a sync sent."""

    kinds: Counter[str] = field(default_factory=Counter)
    attachments: int = 0
    sent: int = 0
    lost: str = ""  # what a salvage could not read, in words

    @property
    def received(self) -> int:
        return self.kinds.total()

    @property
    def summary(self) -> str:
        lines = [_("Entries received: {count}. Attachments: {files}.", count=self.received, files=self.attachments)]
        lines += (f"  {heading_of(kind)}: {count}" for kind, count in self.kinds.most_common())
        lines += [_("Entries sent: {count}.", count=self.sent)] if self.sent else []
        return "\n".join([*lines, self.lost] if self.lost else lines)


def take(store: Store, lines: Sequence[Line], fetch: Callable[[str], bytes | None], exchange: Exchange) -> None:
    """Add those of `lines` that the store lacks, with their attachments and any that it had lost."""
    repository, ship_id = Repository(store), first_id(store)
    with store.writing():
        held = {row[0] for row in queries.by_ids(store, [line.id for line in lines])}
        new = [line for line in lines if line.id not in held]
        lost = declared_lost(store) | declared_in(line.body for line in new if line.kind == Loss.kind)
        named = {each for line in new for each in (*line.parents, *line.amends)} - {line.id for line in lines}
        if queries.missing(store, sorted(named - lost)) or any(not line.parents and ship_id for line in new):
            raise InputError(_("What came in is not linked to this logbook: entries are missing or forged."))
        for line in new:
            repository.decode(line.id, line.body)  # one entry that cannot be read would spoil this copy for good
            if problem := next(problems_with(line, ship_id or lines[0].id), None):
                raise InputError(problem)
        for sha256 in lost.union(*(line.files for line in new)) - store.attachment_hashes():
            if (content := fetch(sha256)) is not None and digest(content) == sha256:
                store.attach(sha256, content)
                exchange.attachments += 1
            elif sha256 not in lost:
                raise InputError(_("Attachment {hash} is missing or altered at its source.", hash=sha256))
        store.append(new, followed=lost)
    exchange.kinds.update(line.kind for line in new)


def _chunks(items: Sequence[T], size: int = 500) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def merge(store: Store, paths: Sequence[Path], progress: Progress | None = None) -> Exchange:
    """All of the files, or none. They are only read."""
    held, exchange = set(queries.ids(store, mark := store.mark())), Exchange()
    with ExitStack() as stack, in_bulk():
        others = [stack.enter_context(closing(Store.open(path))) for path in paths]
        missing = [_missing_from(store, other, held, progress) for other in others]
        discard_abandoned(store, {line.id for lines in missing for line in lines})
        with store.writing():
            for other, lines in zip(others, missing, strict=True):
                take(store, lines, other.attachment, exchange)
                carry_arrivals(store, other.recall(ARRIVED))
    note_arrivals(Repository(store), mark, now())
    return exchange


def another_ship(path: Path, hull: object) -> InputError:
    text = _("{path} is another ship's logbook (hull {hull}). Only copies of one logbook can be merged.")
    return InputError(text.format(path=path, hull=hull))


def _missing_from(store: Store, other: Store, held: set[str], progress: Progress | None) -> list[Line]:
    if first_id(other) and first_id(other) != first_id(store):
        raise another_ship(other.path, Repository(other).ship.record.hull)
    lines: list[Line] = []
    problems = damage(
        other, lambda line: None if line.id in held else lines.append(line), declared_lost(other), progress, held
    )
    if problem := next(problems, None):
        raise DamagedFileError(_("{path} is damaged, and was not merged. {problem}", path=other.path, problem=problem))
    return lines


def sync(store: Store, url: str, progress: Progress | None = None) -> Exchange:
    """Each chunk is committed as it goes, parents first, so that a broken sync resumes where it stopped."""
    exchange, ship = Exchange(), first_id(store)
    with connected(url) as hub, in_bulk():
        mine, theirs = queries.ids(store, mark := store.mark()), hub.ids(ship)
        there, here = set(theirs), set(mine)
        outgoing, incoming = [each for each in mine if each not in there], [each for each in theirs if each not in here]
        files, total = hub.attachment_hashes(ship), len(outgoing) + len(incoming)
        lost = queries.missing(store, sorted(declared_lost(store)))
        for chunk in _chunks(outgoing):
            lines = _parsed(
                queries.by_ids(store, chunk), _("Entry {id} was altered in this logbook. Verify the logbook.")
            )
            _send_files(store, hub, ship, {each for line in lines for each in line.files} - lost, files)
            hub.append(ship, lines)
            exchange.sent += len(lines)
            if progress:
                progress(exchange.sent, total)
        discard_abandoned(store, set(incoming))
        for chunk in _chunks(incoming):
            _fetch(store, hub, ship, chunk, exchange)
            if progress:
                progress(exchange.sent + exchange.received, total)
        lost, held = declared_lost(store), store.attachment_hashes()
        _send_files(store, hub, ship, lost & held, files)
        _fetch_files(store, hub, ship, lost & files, exchange)
    note_arrivals(Repository(store), mark, now())
    # A count, so that whatever was written during the sync still shows as not sent.
    store.note({SYNCED: {"url": without_password(url), "mark": len(mine) + len(incoming)}})
    return exchange


def _send_files(store: Store, hub: Hub, ship: str, wanted: set[str], there: set[str]) -> None:
    for sha256 in wanted - there:
        if (content := store.attachment(sha256)) is None or digest(content) != sha256:
            raise InputError(_("Attachment {hash} is missing or altered at its source.", hash=sha256))
        hub.attach(ship, sha256, content)
        there.add(sha256)


def _fetch_files(store: Store, hub: Hub, ship: str, wanted: set[str], exchange: Exchange) -> None:
    """One commit each, so that the logbook is not locked while the network is slow."""
    for sha256 in wanted - store.attachment_hashes():
        if (content := hub.attachment(ship, sha256)) is not None and digest(content) == sha256:
            store.attach(sha256, content)
            exchange.attachments += 1


def _parsed(rows: Sequence[Sequence[str]], complaint: str) -> list[Line]:
    try:
        return [parse(entry_id, body) for entry_id, body in rows]
    except ValueError as error:
        raise InputError(complaint.format(id=error)) from None


def _fetch(store: Store, hub: Hub, ship: str, ids: Sequence[str], exchange: Exchange) -> None:
    lines = _parsed(hub.bodies(ship, ids), _("Entry {id} was altered on the hub, and was not taken."))
    _fetch_files(store, hub, ship, {each for line in lines for each in line.files}, exchange)
    take(store, lines, store.attachment, exchange)


def clone(path: Path, url: str, hull: str | None, progress: Progress | None = None) -> Exchange:
    """Start a copy from the hub. Once its first entries are in, it is a logbook that any sync completes."""
    exchange = Exchange()
    with connected(url) as hub:
        firsts = _parsed(hub.ships(), _("Entry {id} was altered on the hub, and was not taken."))
        ships = {line.id: str(json.loads(line.body)["fields"].get("hull")) for line in firsts}
        wanted = key(hull or path.stem)
        found = [ship for ship, name in ships.items() if key(name) == wanted or ship[:8] == wanted]
        if len(found := found or ([] if hull else list(ships))) != 1:
            known = ", ".join(f"{name} ({ship[:8]})" for ship, name in ships.items()) or _("none")
            raise InputError(_("Say which ship to fetch, with --hull. The hub holds: {ships}.", ships=known))
        with whole_file(path, overwrite=False) as scratch, closing(Store.create(scratch)) as store:
            _fetch(store, hub, found[0], hub.ids(found[0])[:2], exchange)
    with closing(Store.open(path)) as store:
        rest = sync(store, url, progress)
    return Exchange(exchange.kinds + rest.kinds, exchange.attachments + rest.attachments)
