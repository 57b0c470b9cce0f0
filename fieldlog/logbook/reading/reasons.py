"""Why a ship, or one subject of it, is ready or not: its requirements, and the faults that stand in it."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.book import Logbook
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import InZone, zone_name
from fieldlog.rules import Blocker, Requirement, Status


class Reasons(NamedTuple):
    requirements: list[Requirement]
    faults: list[Blocker]

    @property
    def ready(self) -> bool:
        return not self.faults and not any(each.state.verdict.blocks for each in self.requirements)


def _names(subject: str) -> set[str]:
    """ "WBT 1 / B2 / joint 1" answers to its space, its block, its zone and so on."""
    parts = subject.split(" / ")
    return {key("/".join(parts[start:end])) for start in range(len(parts)) for end in range(start + 1, len(parts) + 1)}


def _places(book: Logbook, fault: Blocker) -> Iterator[str]:
    yield fault.group
    record = book.get(fault.entry_id or "").record
    values = vars(record)
    for space in record.spaces if isinstance(record, InZone) else filter(None, [values.get("space")]):
        yield zone_name(space, values.get("block"))
    yield from filter(None, [values.get("part")])


def reasons_for(book: Logbook, status: Status, wanted: str | None) -> Reasons:
    """`wanted` is a subject, "ship" for what is no space's or part's, or a requirement's id."""
    faults = [each for each in status.blockers if each.entry_id]
    if not wanted:
        return Reasons(status.requirements, faults)
    name = key(wanted)
    requirements = [
        each
        for each in status.requirements
        if name in (*_names(each.subject), key(each.id)) or name == each.level == "ship"
    ]
    evidence = {entry_id for each in requirements for entry_id in each.evidence}
    faults = [
        each
        for each in faults
        if each.entry_id in evidence or any(name in _names(place) for place in _places(book, each))
    ]
    if not requirements and not faults:
        known = ("ship", *dict.fromkeys(each.subject for each in status.requirements))
        raise InputError(f"{_('Nothing is required of “{name}”.', name=wanted[:60])} {suggest(wanted, known)}")
    return Reasons(requirements, faults)


def groups_in(book: Logbook, status: Status, wanted: str) -> dict[str, list[Blocker]]:
    """The group of that name, and the entries of other groups that are of that place: a part's lay-ups, say."""

    def is_in(blocker: Blocker) -> bool:
        return key(wanted) in map(key, _places(book, blocker) if blocker.entry_id else [blocker.group])

    return Status(list(filter(is_in, status.blockers))).grouped()
