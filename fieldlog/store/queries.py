"""Reads. Each takes a `mark` and sees the logbook as it was then, so that no reader needs to hold a lock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, bindparam, exists, func, or_, select

from fieldlog.store.file import LAST, Store
from fieldlog.store.tables import AMENDMENT, ENTRY

Rows = Sequence[Any]  # of id and body

_e, _a = ENTRY.c, AMENDMENT.c
# The + 0 keeps SQLite from scanning by seq where an index would serve.
_KNOWN = select(_e.id, _e.body).where(_e.seq + 0 <= bindparam("mark"))
_AMENDED = exists().where(_a.target == _e.id, _a.seq <= bindparam("mark"))
_CURRENT = _KNOWN.where(~_AMENDED)
_OF_KIND = _e.kind == bindparam("kind")
_FILED = _CURRENT.where(_OF_KIND, _e.topic.between(bindparam("first"), bindparam("last")))
_DURING = _CURRENT.where(_OF_KIND, _e.topic == bindparam("topic"), _e.at.between(bindparam("start"), bindparam("end")))
_NEXT_TOPIC = select(func.min(_e.topic)).where(_OF_KIND, _e.topic > bindparam("after"), _e.topic < bindparam("last"))
_VERSIONS = _KNOWN.where(or_(_e.id == bindparam("origin"), _e.origin == bindparam("origin")))
_AMENDERS = _KNOWN.join(AMENDMENT, _a.seq == _e.seq).where(_a.target == bindparam("target"))
_ARRIVED = _e.seq.between(bindparam("first"), bindparam("mark"))
_NEW = select(_e.kind, _e.topic).where(_ARRIVED).distinct()
_STRUCK = (
    select(_e.kind, _e.topic)
    .join(AMENDMENT, _a.target == _e.id)
    .where(_a.seq.between(bindparam("first"), bindparam("mark")))
    .distinct()
)


def filed(store: Store, mark: int, kind: str, topic: str, *, prefix: bool = False) -> Rows:
    return store.rows(_FILED, mark=mark, kind=kind, first=topic, last=topic + LAST if prefix else topic)


def during(store: Store, mark: int, kind: str, topic: str, start: int, end: int) -> Rows:
    return store.rows(_DURING, mark=mark, kind=kind, topic=topic, start=start, end=end)


def every_version(store: Store, mark: int, kind: str) -> Rows:
    return store.rows(_KNOWN.where(_OF_KIND), mark=mark, kind=kind)


def ever_filed(store: Store, mark: int, kind: str, topics: set[str]) -> Rows:
    """Superseded versions too."""
    query = _KNOWN.where(_OF_KIND, _e.topic == bindparam("topic"))
    return [row for topic in sorted(topics) for row in store.rows(query, mark=mark, kind=kind, topic=topic)]


def ever_said(store: Store, mark: int, kind: str, topic: str, span: tuple[int, int], fields: Sequence[str]) -> Rows:
    """The time, the batch and the stored `fields` of each entry in the span, superseded versions too."""
    said = (func.json_extract(_e.body, f"$.fields.{name}") for name in fields)
    query = _KNOWN.with_only_columns(_e.at, _e.batch, *said).where(_OF_KIND, _e.topic == topic, _e.at.between(*span))
    return store.rows(query, mark=mark, kind=kind)


def versions(store: Store, mark: int, origin: str) -> Rows:
    return store.rows(_VERSIONS, mark=mark, origin=origin)


def amenders(store: Store, mark: int, target: str) -> Rows:
    return store.rows(_AMENDERS, mark=mark, target=target)


def amendments(store: Store, mark: int) -> Rows:
    """Every correction and voiding."""
    return store.rows(_KNOWN.where(_e.seq.in_(select(_a.seq))), mark=mark)


def amended_twice(store: Store, mark: int) -> list[str]:
    """The origins of entries that more than one other amends."""
    targets = select(_a.target).where(_a.seq + 0 <= mark).group_by(_a.target).having(func.count() > 1)
    return [row[0] for row in store.rows(select(func.coalesce(_e.origin, _e.id)).where(_e.id.in_(targets)).distinct())]


def beginning_with(store: Store, mark: int, prefix: str) -> Rows:
    return store.rows(_KNOWN.where(_e.id.between(prefix, prefix + LAST)).limit(2), mark=mark)


def in_batch(store: Store, mark: int, batch: str) -> list[str]:
    return [row[0] for row in store.rows(_CURRENT.with_only_columns(_e.id).where(_e.batch == batch), mark=mark)]


def current_ids(store: Store, mark: int, kind: str) -> list[str]:
    return [row[0] for row in store.rows(_CURRENT.with_only_columns(_e.id).where(_OF_KIND), mark=mark, kind=kind)]


def count_ever(store: Store, kind: str) -> int:
    return int(store.rows(select(func.count()).where(_e.kind == kind, _e.origin.is_(None)))[0][0])


class Changes(NamedTuple):
    """The kinds and topics where entries were added, and where some were corrected or voided."""

    added: list[tuple[str, str]]
    struck: list[tuple[str, str]]


def changes(store: Store, since: int, mark: int) -> Changes:
    return Changes(*([(k, t) for k, t in store.rows(query, first=since + 1, mark=mark)] for query in (_NEW, _STRUCK)))


def in_arrival_order(store: Store, mark: int, since: int = 0, page: int = 2000) -> Iterator[Rows]:
    """Whole rows, a page at a time."""
    for first in range(since + 1, mark + 1, page):
        yield store.rows(select(ENTRY).where(_ARRIVED).order_by(_e.seq), first=first, mark=min(first + page - 1, mark))


def ids(store: Store, mark: int) -> list[str]:
    """In order of arrival, which puts parents first."""
    return [row[0] for row in store.rows(select(_e.id).where(_e.seq <= mark).order_by(_e.seq))]


def by_ids(store: Store, wanted: Sequence[str]) -> Rows:
    return store.rows(select(_e.id, _e.body).where(_e.id.in_(wanted)).order_by(_e.seq))


@dataclass(frozen=True)
class Filter:
    kinds: Sequence[str] = ()
    topics: Sequence[tuple[str, str]] = ()  # ranges
    words: Sequence[str] = ()  # each must occur among the fields, or begin the id
    start: int | None = None
    end: int | None = None
    superseded: bool = False  # corrected and voided entries too


def _filtered(wanted: Filter) -> Select[Any]:
    tests: list[ColumnElement[bool]] = []
    if wanted.kinds:
        # With no topic, walking the index of times beats sorting all of a kind; the || keeps SQLite to that.
        tests.append((_e.kind if wanted.topics else _e.kind.concat("")).in_(wanted.kinds))
    if wanted.topics:
        tests.append(or_(*(_e.topic.between(*each) for each in wanted.topics)))
    if wanted.start is not None:
        tests.append(_e.at >= wanted.start)
    if wanted.end is not None:
        tests.append(_e.at <= wanted.end)
    for word in wanted.words:
        # The cheap test first; the exact one leaves out the names of fields, and hashes.
        values = func.json_tree(_e.body, "$.fields").table_valued("atom")
        among = exists().select_from(values).where(values.c.atom.contains(word, autoescape=True))
        rough = _e.body.contains(word.replace("\\", "\\\\").replace('"', '\\"'), autoescape=True)
        tests.append(or_(rough & among, _e.id.startswith(word, autoescape=True)) if len(word) >= 6 else rough & among)
    return (_KNOWN if wanted.superseded else _CURRENT).where(*tests)


def newest(store: Store, mark: int, wanted: Filter, limit: int | None, offset: int = 0) -> Rows:
    keys = _filtered(wanted).with_only_columns(_e.seq).order_by(_e.at.desc(), _e.seq.desc()).limit(limit).offset(offset)
    return store.rows(select(_e.id, _e.body).where(_e.seq.in_(keys)).order_by(_e.at.desc(), _e.seq.desc()), mark=mark)


def topics(store: Store, kind: str, prefix: str = "") -> list[str]:
    """Those that are longer than `prefix`. It skips through the index, so a logger's many readings cost nothing."""
    found = [prefix]
    while topic := store.rows(_NEXT_TOPIC, kind=kind, after=found[-1], last=prefix + LAST)[0][0]:
        found.append(topic)
    return found[1:]
