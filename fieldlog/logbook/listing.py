"""Picking entries out by day, zone or words."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.shelf import Shelf, distinct
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.laminating import Shop
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import SHARED, InZone, Space, topic_heads, zone_topic
from fieldlog.records.times import read_date
from fieldlog.store import queries
from fieldlog.store.file import LAST
from fieldlog.store.lines import microseconds


def without_twins(entries: Iterable[AnyEntry]) -> Iterator[AnyEntry]:
    """One of each definition that several tablets made alike."""
    seen = set()
    for entry in entries:
        same = (entry.kind, tuple(entry.record.definition.items())) if entry.record.named_by else entry.id
        if same not in seen:
            seen.add(same)
            yield entry


def zone_topics(shelf: Shelf, space: str, block: str | None) -> list[str]:
    """Where the zone's entries are filed; with no `block`, how the topics of the space begin."""
    if not (origins := shelf.origins(Space.kind, space)):
        unknown = _("{kind} “{name}” is not in the logbook.", kind=_(Space.heading), name=space)
        raise InputError(fields={"space": f"{unknown} {suggest(space, shelf.names(Space.kind))}"})
    return [zone_topic([origin], block) for origin in origins]


def _shared_topics(shelf: Shelf, own: list[str], block: str | None) -> Iterator[str]:
    heads = {head for each in own for head in topic_heads(each)}
    for kind in (name for name, each in KINDS.items() if "also_spaces" in each.specs()):
        for topic in shelf.topics(kind, SHARED):
            if heads.intersection(topic_heads(topic)) and (block is None or topic.partition("/")[2] == key(block)):
                yield topic


def is_in(entry: AnyEntry, space: str | None) -> bool:
    record = entry.record
    return key(space) in map(key, record.spaces if isinstance(record, InZone) else [vars(record).get("space")])


def day_span(shelf: Shelf, day: object) -> tuple[int, int]:
    try:
        first = datetime.combine(read_date(day), time(), shelf.ship.record.zone)
    except ValueError as error:
        raise InputError(fields={"day": str(error)}) from None
    return microseconds(first), microseconds(first + timedelta(days=1)) - 1


def logged(shelf: Shelf, day: object = None, space: str | None = None, block: str | None = None) -> list[AnyEntry]:
    """A daily log: the observations of a day, a zone or both. A block's takes in those of its space as a whole."""
    if block and not space:
        raise InputError(fields={"space": _("is required")})
    if space:
        zone_topics(shelf, space, block)  # refuses an unknown space
    kinds = [name for name, kind in KINDS.items() if not (kind.set_up or kind.internal)]
    start, end = day_span(shelf, day) if day else (None, None)
    rows = queries.newest(shelf.store, shelf.mark, queries.Filter(kinds, start=start, end=end), None)

    def within(entry: AnyEntry) -> bool:
        return is_in(entry, space) and (not block or key(vars(entry.record).get("block")) in (key(block), ""))

    return distinct(each for each in shelf.decoded(rows) if not space or within(each))


def search(
    shelf: Shelf,
    kinds: Sequence[str] = (),
    words: str = "",
    space: str | None = None,
    block: str | None = None,
    day: object = None,
    *,
    superseded: bool = False,
    limit: int | None = 100,
    offset: int = 0,
) -> list[AnyEntry]:
    """A page of entries, the newest first. A `block` of "" asks for what was logged for the space as a whole."""
    start, end = day_span(shelf, day) if day else (None, None)
    if block and not space:
        raise InputError(fields={"space": _("is required")})
    own = zone_topics(shelf, space, block) if space else []
    topics = [(each, each + LAST if block is None else each) for each in own]
    topics += ((each, each) for each in (_shared_topics(shelf, own, block) if space else ()))
    if space and not kinds:
        kinds = [name for name, kind in KINDS.items() if issubclass(kind, InZone)]
    wanted = queries.Filter(kinds, topics, words.encode("utf-8", "replace").decode().split(), start, end, superseded)
    return shelf.decoded(queries.newest(shelf.store, shelf.mark, wanted, limit, offset))


def bays(shelf: Shelf) -> list[str]:
    """Every place that has a shop reading."""
    filters = (queries.Filter([Shop.kind], [(each, each)]) for each in queries.topics(shelf.store, Shop.kind))
    rows = [row for each in filters for row in queries.newest(shelf.store, shelf.mark, each, 1)]
    return [each.fields["place"] for each in shelf.readable(rows)]
