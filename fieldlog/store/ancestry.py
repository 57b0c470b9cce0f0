"""What an entry was written in knowledge of: its parents, theirs, and so on."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

from pydantic_core import from_json
from sqlalchemy import select

from fieldlog.store import queries
from fieldlog.store.file import Store
from fieldlog.store.tables import ENTRY

_e = ENTRY.c


def parents_in(body: str) -> list[str]:
    try:
        return list(from_json(body).get("parents", ()))
    except (ValueError, AttributeError, TypeError):
        return []  # altered, which `verify` reports


def recorded_in(body: str) -> datetime | None:
    try:
        return datetime.fromisoformat(from_json(body)["recorded"]).astimezone(UTC)
    except (ValueError, KeyError, TypeError, OverflowError):
        return None


def parents_of(store: Store, row: Any) -> list[Any]:
    """Whole rows. From a row of an import it steps straight to the import, as the rows between add nothing."""
    wanted = [row.batch] if row.batch and not row.origin else parents_in(row.body)
    return list(store.rows(select(ENTRY).where(_e.id.in_(wanted[:500]))))


def row_of(store: Store, entry_id: str) -> Any:
    return next(iter(store.rows(select(ENTRY).where(_e.id == entry_id))), None)


def follows(store: Store, later: str, earlier: str) -> bool:
    start, goal = row_of(store, later), row_of(store, earlier)
    if not start or not goal or start.seq <= goal.seq:
        return False
    waiting, seen = [start], {later}
    while waiting:
        row = waiting.pop()
        if row.id == earlier or (row.batch and row.batch == goal.batch and not (row.origin or goal.origin)):
            return True
        unseen = [each for each in parents_of(store, row) if each.seq >= goal.seq and each.id not in seen]
        seen.update(each.id for each in unseen)
        waiting += unseen
    return False


def unknown_to(store: Store, mark: int, heads: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The id and kind of each entry, last first, that a copy with these `heads` did not hold."""
    known, sought = set(heads), set(store.heads())
    for page in queries.in_arrival_order(store, mark, backwards=True):
        for _seq, entry_id, kind, *_index, body in page:
            if sought <= known:
                return
            sought.discard(entry_id)
            if entry_id in known:
                known.update(parents_in(body))
            else:
                sought.update(parents_in(body))
                yield entry_id, kind
