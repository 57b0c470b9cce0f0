"""Records that the logbook writes about itself."""

from typing import Annotated

from fieldlog.records.base import Links, Record
from fieldlog.records.specs import Choice, Many, Number, Text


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


class Import(Record):
    """One imported file, which is attached as evidence. Voiding it voids all that it brought."""

    kind = "import"
    heading = "Import"
    brief = "source into count:"
    internal = True

    source: Annotated[str, Text("Source file")]
    into: Annotated[str, Text("Kind of entry")]
    count: Annotated[int, Number("Entries", whole=True)]


class Signature(Record):
    """An Ed25519 signature over the entries that it covers."""

    kind = "signature"
    heading = "Signature"
    brief = "scope meaning by"
    internal = True

    scope: Annotated[str, Choice("What is signed", "daily-log inspection delivery")]
    meaning: Annotated[str, Text("Meaning")]
    covers: Annotated[tuple[str, ...], Many(Text("Entries covered"))]
    public_key: Annotated[str, Text("Public key")]
    signature: Annotated[str, Text("Signature")]

    def topic(self, links: Links) -> str:
        return self.covers[0] if self.scope == "inspection" else self.scope
