"""Takes what is sound from a damaged copy, records what is not, and restores a logbook from a backup."""

import json
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import _
from fieldlog.logbook.exchange import copies, merging
from fieldlog.logbook.exchange.merging import Exchange
from fieldlog.logbook.exchange.verifying import declared_in, declared_lost, first_id, problems_with
from fieldlog.logbook.reading.clocks import ARRIVED, carry_arrivals, note_arrivals
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing import appending
from fieldlog.logbook.writing.intake import Intake
from fieldlog.progress import Progress
from fieldlog.records.base import heading_of
from fieldlog.records.housekeeping import Import, Loss, PackEntry
from fieldlog.rules.ledger import Ledger
from fieldlog.store import queries
from fieldlog.store.carving import Remains, Trace, carve
from fieldlog.store.file import Store, journal_of, refuse_newer, stated_format, to_be_replaced
from fieldlog.store.lines import Line
from fieldlog.store.staging import discard_abandoned

_NAMED = 20  # lost attachments


class Restoration(NamedTuple):
    backup: Path
    set_aside: Path | None
    exchange: Exchange  # what came back from the old file

    @property
    def summary(self) -> str:
        lines = [_("Restored from {path}.", path=self.backup)]
        if self.set_aside:
            lines += [_("The old file is kept as {path}.", path=self.set_aside), self.exchange.summary]
        return "\n".join(lines)


@contextmanager
def _plainly(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(_("Cannot read {path}: {cause}", path=path, cause=error.strerror)) from None


def _copy(source: Path, target: Path) -> None:
    """With its journal, which goes first. What a failing disk cannot read becomes zeros."""
    if journal_of(source).is_file():
        shutil.copyfile(journal_of(source), journal_of(target))
    with source.open("rb", buffering=0) as old, whole_file(target) as scratch, scratch.open("wb") as new:
        for start in range(0, source.stat().st_size, 4096):
            try:
                old.seek(start)
                new.write(old.read(4096))
            except OSError:
                new.write(bytes(4096))


def _remains_of(path: Path, progress: Progress | None) -> Remains:
    with _plainly(path), TemporaryDirectory(prefix="fieldlog-") as folder:
        refuse_newer(path, stated_format(path))
        _copy(path, scratch := Path(folder) / "damaged")
        return carve(scratch, progress)


def _unfinished(remains: Remains) -> set[str]:
    """Imports that were cut short, where the list of those is lost: rows are short, and nothing else knows of them."""
    rows = Counter(line.batch for line in remains.lines if not line.origin)
    imports = (
        each for each in remains.lines if each.kind == Import.kind and remains.files.keys().isdisjoint(each.files)
    )
    short = {each.id for each in imports if rows[each.id] < json.loads(each.body)["fields"].get("count", 0)}
    within = {each.id: batch for each in remains.lines if (batch := each.batch or each.id) in short}
    known = {name for each in remains.lines if each.id not in within for name in each.parents}.union(remains.listed)
    return short - {batch for name, batch in within.items() if name in known}


def _is_usable(repository: Repository, line: Line, ship_id: str, files: set[str]) -> bool:
    try:
        repository.decode(line.id, line.body)
    except InputError:
        return False
    is_whole = line.kind != PackEntry.kind or files.issuperset(line.files)
    return is_whole and bool(line.parents) and not any(problems_with(line, ship_id))


def _check_ship(path: Path, remains: Remains, held: set[str]) -> None:
    named = {name for line in remains.lines for name in (line.id, *line.parents)}.union(remains.listed)
    if not remains.lines or named & held:
        return
    for first in (line for line in remains.lines if not line.parents):
        raise merging.another_ship(path, json.loads(first.body)["fields"].get("hull"))
    raise InputError(_("Nothing that is left of {path} shows it to be a copy of this logbook.", path=path))


def _described(ledger: Ledger, entries: Sequence[Trace], files: Sequence[str], *, uncounted: bool) -> str:
    kinds: dict[str, list[int]] = {}
    for _seq, kind, at in entries:
        if at is not None and 0 < at < 10**16:
            kinds.setdefault(kind, []).append(at)
    said = [_("Entries lost: {count}.", count=len(entries))] if entries else []
    for kind, times in kinds.items():
        span = (ledger.time(datetime.fromtimestamp(each / 10**6, UTC)) for each in (min(times), max(times)))
        said.append(f"{heading_of(kind[:30])}: {len(times)} ({' – '.join(dict.fromkeys(span))}).")
    if entries and sum(map(len, kinds.values())) < len(entries):
        said.append(_("There may be more."))
    if files:
        said.append(_("Attachments lost: {names}.", names=", ".join(files[:_NAMED]) + ", …" * (len(files) > _NAMED)))
    if uncounted:
        said.append(_("Its latest entries may be lost too."))
    return "".join(each for each in " ".join(said) if each.isprintable())[:20_000]


def _take_remains(store: Store, path: Path, remains: Remains, by: str | None, exchange: Exchange) -> None:
    repository, ship_id, unfinished = Repository(store), first_id(store), _unfinished(remains)
    held, files = set(queries.ids(store, repository.mark)), store.attachment_hashes().union(remains.files)
    _check_ship(path, remains, held)
    found = (each for each in remains.lines if each.id not in held and (each.batch or each.id) not in unfinished)
    lines = [each for each in found if _is_usable(repository, each, ship_id, files)]
    declared = declared_lost(store) | declared_in(each.body for each in lines if each.kind == Loss.kind)
    named = {name for each in lines for name in (*each.parents, *each.amends)}.union(remains.listed)
    entries = sorted(named - held - {each.id for each in lines} - declared)
    lacking = (json.loads(each.body)["files"] for each in lines if not files.issuperset(each.files))
    names = {e["sha256"]: e["name"] for listed in lacking for e in listed if e["sha256"] not in files | declared}
    intake = Intake(repository, by, appending.now())
    is_told = any(each.record.uncounted and each.record.source == path.name for each in intake.ledger.all(Loss))
    uncounted = not remains.has_end and (bool(lines) or not is_told)
    if entries or names or uncounted:
        traces = [remains.listed.get(each, Trace()) for each in entries]
        said = _described(intake.ledger, traces, list(names.values()), uncounted=uncounted)
        writer = appending.required_text("by", by)
        fields = {"source": path.name, "description": said, "uncounted": uncounted}
        loss = intake.read(Loss, fields | {"entries": entries or None, "files": sorted(names) or None})
        # It follows what is lost, and goes before what is left, so that every copy hears of the gap before meeting it.
        appending.append(store, [loss], writer, intake.clock.now, also_after=entries)
        exchange.lost = "\n".join(filter(None, (exchange.lost, f"{path.name}: {said}")))
    merging.take(store, lines, remains.files.get, exchange)
    with suppress(ValueError, TypeError, AttributeError):
        noted = (each for each in remains.notes.items() if each[0].startswith(ARRIVED))
        carry_arrivals(store, {name.removeprefix(ARRIVED): json.loads(value) for name, value in noted})


def salvage(store: Store, paths: Sequence[Path], by: str | None, progress: Progress | None = None) -> Exchange:
    """All of the files, or none. They are only read."""
    mark, exchange = store.mark(), Exchange()
    with in_bulk():
        found = {path: _remains_of(path, progress) for path in paths}
        for path in (path for path, remains in found.items() if not remains.lines):
            raise InputError(_("No entry could be read from {path}.", path=path))
        discard_abandoned(store, {line.id for remains in found.values() for line in remains.lines})
        with store.writing():
            for path, remains in found.items():
                _take_remains(store, path, remains, by, exchange)
    note_arrivals(Repository(store), mark, appending.now())
    return exchange


def _state(path: Path) -> list[tuple[int, int]]:
    return [(each.stat().st_size, each.stat().st_mtime_ns) for each in (path, journal_of(path)) if each.exists()]


def restore(path: Path, backup: Path | None, by: str | None, progress: Progress | None = None) -> Restoration:
    """The new file is built apart, and takes the old one's place in one step."""
    backup, aside, exchange = backup or copies.newest_sound(path), None, Exchange()
    if problem := copies.first_problem(backup):
        raise InputError(_("{path} cannot be restored from. {problem}", path=backup, problem=problem))
    with ExitStack() as lock, _plainly(path), whole_file(real := path.resolve()) as scratch, in_bulk():
        before, remains = _state(real), _remains_of(real, progress) if real.exists() else None
        with closing(Store.open(backup)) as source:
            source.copy_to(scratch)
        with closing(Store.open(scratch, before_migration=lambda _old: None)) as store:
            if remains:
                discard_abandoned(store, {line.id for line in remains.lines})
                _take_remains(store, path, remains, by, exchange)
        if not remains:
            journal_of(real).unlink(missing_ok=True)
        else:
            shutil.copymode(real, scratch)
            _copy(real, aside := copies.new_name(path, "set-aside"))
            if _state(real) != before:
                raise InputError(_("{path} is being written to. Close it everywhere, and try again.", path=path))
            lock.enter_context(to_be_replaced(real))
    copies.note_damage(path, None)
    return Restoration(backup, aside, exchange)
