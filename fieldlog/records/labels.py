"""The text in a label's QR code: FL1:ship:hull:kind:name[:block].

It is plain ASCII, since a scanner types it on whatever keyboard layout the tablet has.
"""

import unicodedata
from typing import NamedTuple
from urllib.parse import quote, unquote

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records.entry import Entry
from fieldlog.records.general import Ship

PREFIX = "FL1:"
LABELLED = ("lot", "mix", "part", "zone")


class Label(NamedTuple):
    kind: str  # one of LABELLED
    name: str
    block: str | None = None

    def code(self, ship: Entry[Ship]) -> str:
        parts = (ship.origin[:8], ship.record.hull, self.kind, self.name, self.block)
        return PREFIX + ":".join(quote(part, safe="") for part in parts if part)


def read_label(text: str, ship: Entry[Ship]) -> Label | None:
    """None if `text` is no label. Raises InputError for another ship's."""
    text = unicodedata.normalize("NFKC", text).strip()
    if not text.upper().startswith(PREFIX):
        return None
    parts = [unquote(part) for part in text.split(":")[1:]]
    if len(parts) not in (4, 5) or parts[2].lower() not in LABELLED:
        raise InputError(_("This label was not read whole. Scan it again."))
    if parts[0].lower() != ship.origin[:8]:
        raise InputError(_("This label is another ship's: hull {hull}, {name}.", hull=parts[1], name=parts[3]))
    return Label(parts[2].lower(), *parts[3:])
