"""Records that every ship has: its particulars, people, documents, nonconformities and surveys."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, tzinfo
from decimal import Decimal
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Record
from fieldlog.records.drawings import Located
from fieldlog.records.names import key, suggest
from fieldlog.records.specs import (
    Choice,
    Cites,
    Clock,
    Day,
    File,
    Flag,
    Link,
    Listed,
    Many,
    Number,
    Text,
    Values,
    clean_text,
)

Part = Text("Part", sticky=True, recurs=True)
Block = Text("Block", sticky=True, recurs=True)


@dataclass(frozen=True, eq=False)
class TimeZone(Text):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        return read_zone(value).key

    def load(self, stored: str) -> object:
        try:
            return ZoneInfo(stored).key
        except (KeyError, OSError):
            raise ValueError(stored) from None


def read_zone(value: object) -> ZoneInfo:
    name = clean_text(value)
    # Looked up in the list, as ZoneInfo itself forgives a wrong case on some systems only.
    known = available_timezones() - {"localtime"}
    if found := next((each for each in known if each.lower() == name.lower()), None):
        return ZoneInfo(found)
    raise ValueError(_("expected a time zone such as Asia/Tokyo.") + " " + suggest(name, sorted(known)))


SHIP_TYPE = Choice(
    "Ship type",
    "bulk-carrier oil-tanker chemical-tanker gas-carrier container general-cargo car-carrier ro-ro passenger "
    "fishing patrol pleasure workboat other",
    also={
        "bulker": "bulk-carrier",
        "tanker": "oil-tanker",
        "VLCC": "oil-tanker",
        "container ship": "container",
        "vehicle carrier": "car-carrier",
        "ferry": "passenger",
        "fishing vessel": "fishing",
        "tug": "workboat",
    },
    loose=True,
)
_SERVICE = Choice("Service area", "unrestricted greater-coastal restricted-greater-coastal coastal smooth-water")


class Ship(Record):
    """The ship's particulars. Written when the logbook is created; correct it to change them."""

    kind = "ship"
    heading = "Ship"
    brief = "hull name material"
    set_up = internal = True

    hull: Annotated[str, Text("Hull number")]
    material: Annotated[str, Choice("Hull material", "steel frp", labels={"frp": "FRP"})]
    timezone: Annotated[str, TimeZone("Time zone", help="The yard's, such as Asia/Tokyo.")]
    name: Annotated[str | None, Text("Ship name")] = None
    yard: Annotated[str | None, Text("Yard")] = None
    owner: Annotated[str | None, Text("Owner", more=True)] = None
    imo: Annotated[str | None, Text("IMO number", more=True)] = None
    ship_type: Annotated[str | None, SHIP_TYPE] = None
    gt: Annotated[Decimal | None, Number("Gross tonnage", positive=True)] = None
    length: Annotated[Decimal | None, Number("Length L", "m", positive=True, high=600)] = None
    breadth: Annotated[Decimal | None, Number("Breadth B", "m", positive=True, high=150)] = None
    depth: Annotated[Decimal | None, Number("Depth D", "m", positive=True, high=80)] = None
    draught: Annotated[Decimal | None, Number("Draught d", "m", positive=True, high=50)] = None
    lf: Annotated[Decimal | None, Number("Freeboard length Lf", "m", positive=True, high=600)] = None
    speed: Annotated[Decimal | None, Number("Speed", "kn", high=150)] = None
    service: Annotated[str | None, _SERVICE] = None
    international: Annotated[bool | None, Flag("International voyages")] = None
    csr: Annotated[bool | None, Flag("Built to CSR", when=("material", "steel"))] = None
    sandwich_bulkheads: Annotated[bool | None, Flag("Has sandwich bulkheads", when=("material", "frp"))] = None
    frp_fuel_tanks: Annotated[bool | None, Flag("Has FRP fuel tanks", when=("material", "frp"))] = None
    contract_date: Annotated[date | None, Day("Contract date")] = None
    keel_date: Annotated[date | None, Day("Keel laid")] = None
    delivery_date: Annotated[date | None, Day("Delivery date")] = None

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)


_QUALIFICATION = Choice(
    "Qualification",
    "nace-2 ampp-certified frosio-3 equivalent assistant none",
    labels={"nace-2": "NACE level 2", "ampp-certified": "AMPP certified", "frosio-3": "FROSIO level III"},
    also={"FROSIO III": "frosio-3", "FROSIO level 3": "frosio-3", "NACE II": "nace-2", "NACE CIP level 2": "nace-2"},
)


class Person(Record):
    """Someone who inspects or supervises. For a renewed certificate, add the person again with `valid_from`."""

    kind = "person"
    heading = "Person"
    named_by = filed_by = "name"
    brief = "name role qualification expires:"
    set_up = True

    name: Annotated[str, Text("Name")]
    role: Annotated[str | None, Text("Role")] = None
    qualification: Annotated[str | None, _QUALIFICATION] = None
    years: Annotated[Decimal | None, Number("Experience", "years", high=80)] = None
    certificate: Annotated[str | None, Text("Certificate number")] = None
    valid_from: Annotated[date | None, Day("Valid from")] = None
    expires: Annotated[date | None, Day("Expires")] = None

    @property
    def identity(self) -> str:
        return f"{key(self.name)} {self.valid_from}"

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from self.ordered("valid_from", "expires")


class Instrument(Record):
    """A gauge and its calibration. After a new calibration, add it again with `valid_from`."""

    kind = "instrument"
    heading = "Instrument"
    named_by = filed_by = "name"
    brief = "name type calibrated_until:"
    set_up = True

    name: Annotated[str, Text("Name")]
    type: Annotated[str | None, Text("Type")] = None
    serial: Annotated[str | None, Text("Serial number")] = None
    valid_from: Annotated[date | None, Day("Calibrated on")] = None
    calibrated_until: Annotated[date | None, Day("Calibrated until")] = None

    @property
    def identity(self) -> str:
        return f"{key(self.name)} {self.valid_from}"

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from self.ordered("valid_from", "calibrated_until")


class Document(Record):
    """A document that the checklist asks for."""

    kind = "document"
    heading = "Document"
    brief = "title system person"
    set_up = True

    category: Annotated[str, Listed("Category", "document")]
    title: Annotated[str, Text("Title")]
    file: Annotated[str | None, File("File")] = None
    held_at: Annotated[str | None, Text("Paper copy held at", help="For a document that is filed on paper only.")] = (
        None
    )
    system: Annotated[str | None, Link("Coating system", "system", help="The system that it is about.")] = None
    person: Annotated[str | None, Link("Person", "person", help="Whose certificate or training record it is.")] = None


class Confirmation(Record):
    """A checklist item that is looked at rather than measured. The latest one for an item counts."""

    kind = "confirmation"
    heading = "Confirmation"
    filed_by = "item"
    brief = "item result"

    item: Annotated[str, Listed("Item", "confirmation")]
    result: Annotated[str, Choice("Finding", "met not-met not-applicable")]


class Ncr(Located):
    """A nonconformity. It blocks delivery until an action closes it, and then settles what it cites or names."""

    kind = "ncr"
    heading = "Nonconformity"
    filed_by = "entry"
    brief = "number space block part location description"

    number: Annotated[str | None, Text("Number", auto=True)] = None
    description: Annotated[str, Text("Description", lines=True)]
    entry: Annotated[str | None, Cites("Entry cited")] = None
    space: Annotated[str | None, Link("Space", "space")] = None
    block: Annotated[str | None, Text("Block", recurs=True)] = None
    part: Annotated[str | None, Text("Part", recurs=True)] = None
    requirement: Annotated[
        str | None, Listed("Requirement", "requirement", more=True, help="Where a record can no longer be had.")
    ] = None
    job: Annotated[str | None, Text("Job number", more=True)] = None


@dataclass(frozen=True, eq=False)
class Covers(Many):
    """Marks of the form "RULE VERDICT", for people, and "CAUSE=AMOUNT", which say how bad each fault was."""

    def load(self, stored: list[str]) -> object:
        if not all(Decimal(each.rpartition("=")[2]).is_finite() for each in stored if "=" in each):
            raise ValueError(stored)
        return super().load(stored)

    def show(self, value: tuple[str, ...], zone: tzinfo) -> str:
        marks = (each.rpartition(" ") for each in value if "=" not in each)
        tables = (("requirement." if verdict == "missing" else "", name) for name, _space, verdict in marks)
        return "; ".join(dict.fromkeys(_(Listed.titles.get(table + name, name)) for table, name in tables))


class Action(Record):
    """The remedy decided for a nonconformity, or its verification."""

    kind = "action"
    heading = "Corrective action"
    filed_by = "ncr"
    brief = "description closes"

    ncr: Annotated[str, Cites("Nonconformity", "ncr")]
    description: Annotated[str, Text("Description", lines=True)]
    closes: Annotated[bool, Flag("Closes it")] = False
    # The faults that were known when this was written. One found later, or made worse, is not settled by it.
    covers: Annotated[tuple[str, ...] | None, Covers(Text("Findings covered"), auto=True)] = None


class Attendance(Record):
    """A surveyor's attendance, planned or made."""

    kind = "attendance"
    heading = "Survey attendance"
    filed_by = "point"
    brief = "point part space result surveyor"

    point: Annotated[str, Listed("Attendance point", "attendance")]
    result: Annotated[str, Choice("Survey result", "planned accepted remarks rejected waived omitted")]
    surveyor: Annotated[str | None, Text("Surveyor", sticky=True, recurs=True)] = None
    part: Annotated[str | None, Text("Part or tank", recurs=True, help="What was attended, where a point recurs.")] = (
        None
    )
    space: Annotated[str | None, Link("Space", "space", more=True)] = None
    remote: Annotated[bool, Flag("Remote")] = False

    def may_lie_ahead(self) -> bool:
        return self.result == "planned"

    @property
    def accepts(self) -> bool:
        return self.result in ("accepted", "remarks")

    @property
    def subject(self) -> object:
        return key(self.space), key(self.part)


@dataclass(frozen=True, eq=False)
class LimitName(Text):
    """One of a rule's figures, as `fieldlog rules` names it."""

    def show(self, value: str, zone: tzinfo) -> str:
        return value.replace("_", " ")


class Limit(Record):
    """The yard's own figure for a limit. A figure marked † may be changed; any other may only be tightened."""

    kind = "limit"
    heading = "Yard limit"
    brief = "rule value"
    named_by = "rule"
    set_up = True

    rule: Annotated[str, Listed("Rule", "rule")]
    name: Annotated[str, LimitName("Which limit")]
    value: Annotated[Decimal, Number("Value")]

    @property
    def identity(self) -> str:
        return f"{self.rule} {self.name}"
