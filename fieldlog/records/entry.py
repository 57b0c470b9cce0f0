"""An entry: a record, with where it stands in the logbook."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any, Generic, NamedTuple, TypeGuard, TypeVar

from fieldlog.i18n import _
from fieldlog.records.base import Links, Record
from fieldlog.records.specs import UNLIMITED, Flag, Number, short_id

R = TypeVar("R", bound=Record)
R_co = TypeVar("R_co", bound=Record, covariant=True)


class Attachment(NamedTuple):
    name: str
    sha256: str
    size: int


@dataclass(slots=True, eq=False)
class Entry(Generic[R_co]):
    """One line of the logbook. `id`, `kind`, `at`, `by`, `fields`, `recorded`, `writer`, `reason`, `amends` and
    `attachments` are stable; the rest serves fieldlog itself.
    """

    id: str
    record: R_co
    recorded: datetime
    writer: str  # who wrote it down, where `by` is who observed it
    origin: str  # the id of its first version, by which other entries refer to it
    topic: str = ""
    amends: tuple[str, ...] = ()
    reason: str | None = None
    attachments: tuple[Attachment, ...] = ()
    links: Links | None = None
    batch: str | None = None  # the import that brought it
    intact: bool = True
    unread: tuple[str, ...] = ()  # what of it only a newer release knows

    @property
    def kind(self) -> str:
        return self.record.kind

    @property
    def at(self) -> datetime:
        return self.record.at

    @property
    def by(self) -> str:
        return self.record.by

    @property
    def fields(self) -> dict[str, Any]:
        return self.record.given()

    @property
    def short(self) -> str:
        return short_id(self.id)

    @property
    def order(self) -> tuple[datetime, datetime, str]:
        """Observation order. It is the same on every copy, whatever order the entries arrived in."""
        return self.record.at, self.recorded, self.id

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entry) and other.id == self.id

    def __hash__(self) -> int:
        return hash(self.id)


AnyEntry = Entry[Record]


def is_a(entry: AnyEntry, kind: type[R]) -> TypeGuard[Entry[R]]:
    return isinstance(entry.record, kind)


def of_kind(kind: type[R], entries: Iterable[AnyEntry]) -> list[Entry[R]]:
    return [each for each in entries if is_a(each, kind)]


def shown(record: Record, name: str, zone: tzinfo, *, most: int | None = None) -> str:
    """One field for people, with its unit. A list of more than `most` numbers is cut down to its range."""
    spec, value = record.specs()[name], getattr(record, name)
    if value is None:
        return ""
    unit = "" if value == UNLIMITED else spec.unit_in(record.__dict__)
    if most and isinstance(spec, Number) and isinstance(value, tuple) and len(value) > most:
        return _("{count} readings, {low}–{high} {unit}", count=len(value), low=min(value), high=max(value), unit=unit)
    return f"{spec.show(value, zone)} {unit}".strip()


def summary(record: Record, zone: tzinfo) -> str:
    """One line that tells an entry from its neighbours."""
    parts = []
    for word in record.brief.split():
        name = word.removesuffix(":")  # a colon asks for the label, where the value alone would puzzle
        spec, text = record.specs()[name], shown(record, name, zone, most=4)
        if isinstance(spec, Flag):
            parts.append(_(spec.label) if getattr(record, name) else "")
        elif text:
            parts.append(f"{_(spec.label)} {text}" if word != name else text)
    return " · ".join(" ".join(part.split()) for part in parts if part)
