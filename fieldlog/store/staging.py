"""Stores a long import in short transactions, so that others can save in between.

Until the last of them, its entries are listed in the table `staging`, which hides them from every query.
"""

import time
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress

from sqlalchemy import delete, func, insert, select, update

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.store.file import Store
from fieldlog.store.lines import Line
from fieldlog.store.tables import ENTRY, STAGING

HOLD = 1.2  # seconds of inserting to a transaction
_ABANDONED = 600  # seconds without a write, after which the importer is taken for dead
_DELETED_AT_ONCE = 40_000

_s = STAGING.c
_UNPUBLISHED = _s.published.is_(None)


def append_chain(store: Store, parts: Iterator[Sequence[Line]], finish: Callable[[], object]) -> None:
    """Add entries of which each is the next one's only parent: all, or none. `finish` joins the last transaction."""
    discard_abandoned(store)
    lines = next(parts)
    first = lines[0]
    try:
        while True:
            with store.writing():
                if store.rows(select(_s.last).where(_s.batch == first.id, _s.touched == 0)):
                    raise InputError(_("The import was held up for too long, and was given up. Import the file again."))
                start, deadline = store.mark() + 1, time.monotonic() + HOLD
                while True:
                    store.insert(lines)
                    last, lines = lines[-1], next(parts, ())
                    if not lines or time.monotonic() >= deadline:
                        break
                if not lines:
                    finish()
                    store.move_heads([last.id], first.parents)
                    store.execute(update(STAGING).where(_s.batch == first.id).values(published=store.mark()))
                    return
                _hide(store, first.id, start)
            _pause()
    except BaseException:
        with suppress(InputError):  # hidden rows do no harm, and the next import clears them
            _discard(store, first.id)
        raise


def _pause() -> None:
    time.sleep(0.12)  # SQLite lets a waiting writer try every 0.1 s


def _hide(store: Store, batch: str, start: int) -> None:
    """One span, unless another program wrote in between."""
    adjoining = (_s.batch == batch) & (_s.last == start - 1)
    start = next((first for (first,) in store.rows(select(_s.first).where(adjoining))), start)
    last = store.mark()
    store.execute(delete(STAGING).where(adjoining))
    store.execute(insert(STAGING).values(first=start, last=last, batch=batch, touched=int(time.time())))


def _discard(store: Store, batch: str) -> None:
    """The spans stay listed, so that no `seq` is ever used twice. The batch's own entry goes last."""
    own = (_s.batch == batch) & _UNPUBLISHED
    if not store.rows(select(_s.last).where(own)):
        return
    store.execute(update(STAGING).where(own).values(touched=0))
    for first, last in store.rows(select(_s.first, _s.last).where(own).order_by(_s.last.desc())):
        for end in range(last, first - 1, -_DELETED_AT_ONCE):
            store.execute(delete(ENTRY).where(ENTRY.c.seq.between(max(first, end - _DELETED_AT_ONCE + 1), end)))
            _pause()


def discard_abandoned(store: Store, arriving: Container[str] = ()) -> None:
    """Clear what a killed import left, and the part of any import that is now `arriving` whole from another copy."""
    left = select(_s.batch, func.max(_s.touched)).where(_UNPUBLISHED, _s.batch.in_(select(ENTRY.c.id)))
    for batch, touched in store.rows(left.group_by(_s.batch)):
        if batch in arriving or time.time() - touched > _ABANDONED:
            _discard(store, batch)
