"""Records that the logbook writes about itself."""

from dataclasses import dataclass
from datetime import date, tzinfo
from typing import Annotated

from fieldlog.records.base import Links, Record, heading_of
from fieldlog.records.specs import Choice, Cites, Day, Flag, Link, Many, Number, Text


class Void(Record):
    """Takes the entries that it amends out of the judgement. They stay in the logbook and the reports."""

    kind = "void"
    heading = "Voiding"
    internal = True


class PackEntry(Record):
    """The rule pack that the logbook is judged by; its files are the attachments."""

    kind = "pack"
    heading = "Rule pack"
    brief = "version:"
    internal = True

    version: Annotated[int, Number("Version", whole=True)]


@dataclass(frozen=True, eq=False)
class KindName(Text):
    def show(self, value: str, zone: tzinfo) -> str:
        return heading_of(value)


class Import(Record):
    """One imported file, which is attached as evidence. Voiding it voids all that it brought."""

    kind = "import"
    heading = "Import"
    brief = "source into count:"
    internal = True

    source: Annotated[str, Text("Source file")]
    into: Annotated[str, KindName("Kind of entry")]
    count: Annotated[int, Number("Entries", whole=True)]


class Signature(Record):
    """An Ed25519 signature over the entries that it covers; or one drawn by hand, which is then its attachment."""

    kind = "signature"
    heading = "Signature"
    brief = "scope day space block by"
    internal = True

    scope: Annotated[str, Choice("What is signed", "daily-log inspection delivery")]
    meaning: Annotated[str, Text("Meaning")]
    covers: Annotated[tuple[str, ...], Many(Text("Entries covered"), technical=True)]
    public_key: Annotated[str | None, Text("Public key", technical=True)] = None
    signature: Annotated[str | None, Text("Signature", technical=True)] = None
    drawn: Annotated[bool | None, Flag("Drawn by hand", technical=True)] = None
    day: Annotated[date | None, Day("Day")] = None
    space: Annotated[str | None, Link("Space", "space", loose=True)] = None
    block: Annotated[str | None, Text("Block")] = None

    @property
    def is_drawn(self) -> bool:
        return bool(self.drawn) and not self.public_key and not self.signature

    def topic(self, links: Links) -> str:
        return self.covers[0] if self.scope == "inspection" else self.scope


class ClockCheck(Record):
    """Someone has looked at entries that were written by a wrong clock, and their times stand."""

    kind = "clock"
    heading = "Clock check"
    brief = "reason"
    internal = True

    entries: Annotated[tuple[str, ...], Many(Cites("Entries checked"))]
    reason: Annotated[str, Text("Reason", lines=True)]


class Loss(Record):
    """What a damaged copy had held, and no salvage could read. It blocks until that is found, or accepted."""

    kind = "loss"
    heading = "Loss"
    brief = "source"
    internal = True

    source: Annotated[str, Text("Source file")]
    description: Annotated[str, Text("Description", lines=True)]
    entries: Annotated[tuple[str, ...] | None, Many(Cites("Entries lost"), technical=True)] = None
    files: Annotated[tuple[str, ...] | None, Many(Cites("Attachments lost"), technical=True)] = None
    uncounted: Annotated[bool, Flag("Later entries may be lost too")] = False

    @property
    def hashes(self) -> tuple[str, ...]:
        return *(self.entries or ()), *(self.files or ())
