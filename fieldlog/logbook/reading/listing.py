"""Picking entries out by day or zone."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository, distinct
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.laminating import Shop
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import InZone, Space, zone_topic
from fieldlog.records.times import read_date
from fieldlog.store import queries
from fieldlog.store.lines import microseconds


def without_twins(entries: Iterable[AnyEntry]) -> Iterator[AnyEntry]:
    """One of each definition that several tablets made alike."""
    seen = set()
    for entry in entries:
        same = (entry.kind, tuple(entry.record.definition.items())) if entry.record.named_by else entry.id
        if same not in seen:
            seen.add(same)
            yield entry


def zone_topics(repository: Repository, space: str, block: str | None) -> list[str]:
    """Where the zone's entries are filed; with no `block`, how the topics of the space begin."""
    if not (origins := repository.origins(Space.kind, space)):
        unknown = _("{kind} “{name}” is not in the logbook.", kind=_(Space.heading), name=space)
        raise InputError(fields={"space": f"{unknown} {suggest(space, repository.names(Space.kind))}"})
    return [zone_topic([origin], block) for origin in origins]


def is_in(entry: AnyEntry, space: str | None) -> bool:
    record = entry.record
    return key(space) in map(key, record.spaces if isinstance(record, InZone) else [vars(record).get("space")])


def day_span(repository: Repository, day: object) -> tuple[int, int]:
    try:
        first = datetime.combine(read_date(day), time(), repository.ship.record.zone)
    except ValueError as error:
        raise InputError(fields={"day": str(error)}) from None
    return microseconds(first), microseconds(first + timedelta(days=1)) - 1


def logged(
    repository: Repository, day: object = None, space: str | None = None, block: str | None = None
) -> list[AnyEntry]:
    """A daily log: the observations of a day, a zone or both. A block's takes in those of its space as a whole."""
    if block and not space:
        raise InputError(fields={"space": _("is required")})
    if space:
        zone_topics(repository, space, block)  # refuses an unknown space
    kinds = [name for name, kind in KINDS.items() if not (kind.set_up or kind.internal)]
    start, end = day_span(repository, day) if day else (None, None)
    rows = queries.newest(repository.store, repository.mark, queries.Filter(kinds, start=start, end=end), None)

    def within(entry: AnyEntry) -> bool:
        return is_in(entry, space) and (not block or key(vars(entry.record).get("block")) in (key(block), ""))

    return distinct(each for each in repository.decoded(rows) if not space or within(each))


def bays(repository: Repository) -> list[str]:
    """Every place that has a shop reading."""
    filters = (queries.Filter([Shop.kind], [(each, each)]) for each in queries.topics(repository.store, Shop.kind))
    rows = [row for each in filters for row in queries.newest(repository.store, repository.mark, each, 1)]
    return [each.fields["place"] for each in repository.readable(rows)]
