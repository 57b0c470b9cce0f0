"""Reads. Each takes a `mark` and sees the logbook as it was then, so that no reader needs to hold a lock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, bindparam, exists, func, or_, select, true, tuple_

from fieldlog.store.file import LAST, Store
from fieldlog.store.tables import AMENDMENT, ENTRY, STAGING

Rows = Sequence[Any]  # of id and body

_e, _a, _s = ENTRY.c, AMENDMENT.c, STAGING.c
_UNPUBLISHED = or_(_s.published.is_(None), _s.published > bindparam("mark"))
_STAGED = exists().where(_s.last >= _e.seq, _s.first <= _e.seq, _UNPUBLISHED)
# The + 0 keeps SQLite from scanning by seq where an index would serve.
_KNOWN = select(_e.id, _e.body).where(_e.seq + 0 <= bindparam("mark"), ~_STAGED)
_AMENDED = exists().where(_a.target == _e.id, _a.seq <= bindparam("mark"))
_CURRENT = _KNOWN.where(~_AMENDED)
_OF_KIND = _e.kind == bindparam("kind")
_FILED = _CURRENT.where(_OF_KIND, _e.topic.between(bindparam("first"), bindparam("last")))
_DURING = _CURRENT.where(_OF_KIND, _e.topic == bindparam("topic"), _e.at.between(bindparam("start"), bindparam("end")))
_NEXT_TOPIC = select(func.min(_e.topic)).where(_OF_KIND, _e.topic > bindparam("after"), _e.topic < bindparam("last"))
_VERSIONS = _KNOWN.where(or_(_e.id == bindparam("origin"), _e.origin == bindparam("origin")))
_AMENDERS = _KNOWN.join(AMENDMENT, _a.seq == _e.seq).where(_a.target == bindparam("target"))
_ARRIVED = _e.seq.between(bindparam("first"), bindparam("last"))
_WHOLE = select(ENTRY).where(_ARRIVED).order_by(_e.seq)
_IDS = _WHOLE.with_only_columns(_e.id)
_NEW = select(_e.kind, _e.topic).where(_ARRIVED).distinct()
_STRUCK = (
    select(_e.kind, _e.topic)
    .join(AMENDMENT, _a.target == _e.id)
    .where(_a.seq.between(bindparam("first"), bindparam("mark")))
    .distinct()
)


def filed(store: Store, mark: int, kind: str, topic: str, *, prefix: bool = False) -> Rows:
    return store.tuples(_FILED, mark=mark, kind=kind, first=topic, last=topic + LAST if prefix else topic)


def during(store: Store, mark: int, kind: str, topic: str, start: int, end: int) -> Rows:
    return store.tuples(_DURING, mark=mark, kind=kind, topic=topic, start=start, end=end)


def every_version(store: Store, mark: int, kind: str) -> Rows:
    return store.rows(_KNOWN.where(_OF_KIND), mark=mark, kind=kind)


def ever_filed(store: Store, mark: int, kind: str, topics: set[str]) -> Rows:
    """Superseded versions too."""
    query = _KNOWN.where(_OF_KIND, _e.topic == bindparam("topic"))
    return [row for topic in sorted(topics) for row in store.rows(query, mark=mark, kind=kind, topic=topic)]


def ever_said(store: Store, mark: int, kind: str, topic: str, span: tuple[int, int], fields: Sequence[str]) -> Rows:
    """The time, seq, batch and stored `fields` of each entry in the span, superseded versions too."""
    said = (func.json_extract(_e.body, f"$.fields.{name}") for name in fields)
    query = _KNOWN.with_only_columns(_e.at, _e.seq, _e.batch, *said).where(_OF_KIND, _e.topic == topic)
    query = query.where(_e.at <= span[1]).order_by(_e.at, _e.seq).limit(50_000)  # a long read would hold up a save
    rows: list[Any] = []
    after = (span[0], 0)
    while page := store.rows(query.where(tuple_(_e.at, _e.seq) > after), mark=mark, kind=kind):
        rows += page
        after = tuple(page[-1][:2])
    return rows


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


def in_batch(store: Store, mark: int, batch: str) -> Rows:
    return store.rows(_CURRENT.where(_e.batch == batch), mark=mark)


def current_ids(store: Store, mark: int, kind: str) -> list[str]:
    return [row[0] for row in store.rows(_CURRENT.with_only_columns(_e.id).where(_OF_KIND), mark=mark, kind=kind)]


def count_ever(store: Store, kind: str) -> int:
    return int(store.rows(select(func.count()).where(_e.kind == kind, _e.origin.is_(None)))[0][0])


class Changes(NamedTuple):
    """The kinds and topics where entries were added, and where some were corrected or voided."""

    added: list[tuple[str, str]]
    struck: list[tuple[str, str]]


def _arrivals(store: Store, since: int, mark: int) -> list[range]:
    """The seqs that are in the logbook at `mark`, and were not at `since`."""
    spans, start = [], since + 1
    for first, last, published in store.rows(select(_s.first, _s.last, _s.published).order_by(_s.last)):
        if published is None or published > mark:
            spans.append(range(start, min(first, mark + 1)))
            start = max(start, last + 1)
        elif published > since:
            spans.append(range(first, min(last, since) + 1))
    return sorted(filter(None, [*spans, range(start, mark + 1)]), key=lambda each: each.start)


def count(store: Store, mark: int) -> int:
    return sum(map(len, _arrivals(store, 0, mark)))


def changes(store: Store, since: int, mark: int) -> Changes:
    spans = _arrivals(store, since, mark)
    added = {(kind, topic) for each in spans for kind, topic in store.rows(_NEW, first=each[0], last=each[-1])}
    return Changes(sorted(added), [(kind, topic) for kind, topic in store.rows(_STRUCK, first=since + 1, mark=mark)])


def in_arrival_order(store: Store, mark: int, since: int = 0, *, backwards: bool = False) -> Iterator[Rows]:
    """Whole rows, a page at a time."""
    pages = [span[n : n + 2000] for span in _arrivals(store, since, mark) for n in range(0, len(span), 2000)]
    for page in reversed(pages) if backwards else pages:
        rows = store.tuples(_WHOLE, first=page[0], last=page[-1])
        yield rows[::-1] if backwards else rows


def ids(store: Store, mark: int) -> list[str]:
    """In order of arrival, which puts parents first."""
    return [row[0] for span in _arrivals(store, 0, mark) for row in store.tuples(_IDS, first=span[0], last=span[-1])]


def by_ids(store: Store, wanted: Sequence[str]) -> Rows:
    query = select(_e.id, _e.body).where(_e.id.in_(bindparam("ids", expanding=True))).order_by(_e.seq)
    return [row for n in range(0, len(wanted), 500) for row in store.rows(query, ids=list(wanted[n : n + 500]))]


def missing(store: Store, hashes: Sequence[str]) -> set[str]:
    """Those that name neither an entry nor an attachment."""
    unknown = set(hashes) - {row[0] for row in by_ids(store, hashes)}
    return unknown and unknown - store.attachment_hashes()


def corrected(store: Store, mark: int, kind: str) -> set[str]:
    query = _KNOWN.with_only_columns(_e.origin).where(_OF_KIND, _e.origin.is_not(None))
    return {row[0] for row in store.rows(query, mark=mark, kind=kind)}


class Term(NamedTuple):
    """A word that occurs among an entry's fields or in its reason, or begins its id."""

    word: str
    stands_for: Sequence[tuple[str | None, str]] = ()  # or else: a kind (None for any), with this in its body


@dataclass(frozen=True)
class Filter:
    kinds: Sequence[str] = ()
    topics: Sequence[tuple[str, str]] = ()  # ranges
    terms: Sequence[Term] = ()
    start: int | None = None
    end: int | None = None
    superseded: bool = False  # corrected and voided entries too
    amending: bool = False  # only corrections and voidings
    since: int = 0  # only what arrived after this mark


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
    if wanted.since:
        tests.append(_e.seq.in_(select(_e.seq).where(_e.seq > wanted.since).correlate(None)))
    if wanted.amending:
        tests.append(_e.seq.in_(select(_a.seq)))
    return (_KNOWN if wanted.superseded else _CURRENT).where(*tests, *map(_matches, wanted.terms))


def _matches(term: Term) -> ColumnElement[bool]:
    word, values = term.word, func.json_tree(_e.body, "$.fields").table_valued("atom")
    ways = [func.instr(_e.body, piece) > 0 for kind, piece in term.stands_for if not kind]
    for kind, own in groupby((each for each in term.stands_for if each[0]), itemgetter(0)):
        pieces = [piece for _kind, piece in own]
        held = or_(*(func.instr(_e.body, each) > 0 for each in pieces)) if all(pieces) else true()
        ways.append((_e.kind.concat("") == kind) & held)
    # The cheap test first; the exact one leaves out the names of fields, and hashes.
    rough = _e.body.contains(word.replace("\\", "\\\\").replace('"', '\\"'), autoescape=True)
    among = exists().select_from(values).where(values.c.atom.contains(word, autoescape=True))
    ways.append(rough & or_(among, func.json_extract(_e.body, "$.reason").contains(word, autoescape=True)))
    return or_(*ways, *[_e.id.startswith(word, autoescape=True)] * (len(word) >= 6))


def pages(store: Store, mark: int, wanted: Filter, size: int) -> Iterator[Rows]:
    """All that `newest` would give, with no long read."""
    query = _filtered(wanted).add_columns(_e.at, _e.seq).order_by(_e.at.desc(), _e.seq.desc()).limit(size)
    rows = store.rows(query, mark=mark)
    while rows:
        yield [row[:2] for row in rows]
        at, seq = rows[-1][2:]
        rows = store.rows(query.where(_e.at <= at, tuple_(_e.at, _e.seq) < (at, seq)), mark=mark)


def newest(store: Store, mark: int, wanted: Filter, limit: int | None, offset: int = 0) -> Rows:
    keys = _filtered(wanted).with_only_columns(_e.seq).order_by(_e.at.desc(), _e.seq.desc()).limit(limit).offset(offset)
    return store.rows(select(_e.id, _e.body).where(_e.seq.in_(keys)).order_by(_e.at.desc(), _e.seq.desc()), mark=mark)


def topics(store: Store, kind: str, prefix: str = "") -> list[str]:
    """Those that are longer than `prefix`. It skips through the index, so a logger's many readings cost nothing."""
    found = [prefix]
    while topic := store.tuples(_NEXT_TOPIC, kind=kind, after=found[-1], last=prefix + LAST)[0][0]:
        found.append(topic)
    return found[1:]
