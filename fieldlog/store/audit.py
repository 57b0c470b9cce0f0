"""Checks a file against its own hashes."""

import re
from collections.abc import Callable, Iterator, Set

from sqlalchemy import select

from fieldlog.i18n import _
from fieldlog.progress import Progress
from fieldlog.store import queries
from fieldlog.store.file import Store
from fieldlog.store.lines import Line, digest, parse
from fieldlog.store.tables import AMENDMENT

_PARENT = re.compile(r'"parents":\["([0-9a-f]{64})"\]')


def damage(
    store: Store,
    visit: Callable[[Line], object],
    lost: Set[str],
    progress: Progress | None = None,
    known: Set[str] = frozenset(),
) -> Iterator[str]:
    """Each thing that is wrong, by name, but for the hashes that the logbook says are `lost`.

    `visit` sees every sound entry, in order of arrival. Of the entries that are `known` from another copy, most
    need only match their hashes and have their parents.
    """
    mark, heads = _settled(store)
    held: set[str] = set()
    cited: set[str] = set()
    amended: set[tuple[str, int]] = set()
    files: dict[str, str] = {}
    sound = True
    for page in queries.in_arrival_order(store, mark):
        for row in page:
            seq, entry_id, body = row[0], row[1], row[-1]
            held.add(entry_id)
            if entry_id in known and (parent := _sole_parent(entry_id, body)) in held:
                cited.add(parent)
                continue
            try:
                line = parse(entry_id, body)
            except ValueError:
                sound = False
                yield _("Entry {id} was altered or forged: it does not match its hash.", id=entry_id)
                continue
            if row[2:-1] != (line.kind, line.topic, line.at, line.origin, line.batch):
                yield _("Entry {id} was altered: its index does not match its content.", id=entry_id)
            if not line.parents and seq != 1:
                yield _("Entry {id} was forged: it is not linked to this logbook.", id=entry_id)
            if line.amends or not held.issuperset(line.parents):
                for absent in {*line.parents, *line.amends} - held - cited - lost:
                    yield _("Entry {id} was removed; entry {other} names it.", id=absent, other=entry_id)
                amended.update((target, seq) for target in line.amends)
            cited.update(line.parents)
            if line.files:
                files.update(dict.fromkeys(line.files, entry_id))
            visit(line)
        if progress and page:
            progress(page[-1][0], mark)
    yield from (_("Entry {id} was removed from the end.", id=head) for head in sorted(heads - held))
    if sound:  # else what the altered entries named is unknown
        stray = sorted((held - cited) ^ (heads & held))
        yield from (_("Entry {id} was forged, or one that followed it was removed.", id=each) for each in stray)
        marked = {(target, seq) for target, seq in store.rows(select(AMENDMENT).where(AMENDMENT.c.seq <= mark))}
        yield from (
            _("Entry {id} was altered: it is wrongly marked as amended or not.", id=t) for t, _s in marked ^ amended
        )
    for sha256, entry_id in files.items():
        if (content := store.attachment(sha256)) is None:
            if sha256 not in lost:
                yield _("Attachment {hash} of entry {id} was removed.", hash=sha256, id=entry_id)
        elif digest(content) != sha256:
            yield _("Attachment {hash} of entry {id} was altered.", hash=sha256, id=entry_id)


def _sole_parent(entry_id: str, body: object) -> str:
    """Without parsing it. "" unless it is sound, and names nothing else."""
    if not isinstance(body, str) or '"amends":' in body or '"files":' in body or not (found := _PARENT.search(body)):
        return ""
    return found[1] if digest(body.encode(errors="replace")) == entry_id else ""


def _settled(store: Store) -> tuple[int, set[str]]:
    """A mark with its heads, though another program may be writing."""
    while True:
        mark, heads = store.mark(), set(store.heads())
        if store.mark() == mark:
            return mark, heads
