"""Starting a sister ship from another logbook's set-up."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldlog.logbook import Desk

# In an order in which each finds what it names. Lots, documents and readings are each ship's own.
_SHARED = ("person", "instrument", "system", "space", "block", "limit")
_OWN = ("at", "by", "note", "hull", "name", "imo", "contract_date", "keel_date", "delivery_date")


def start_sister(path: Path, model: Desk, by: str, particulars: Mapping[str, object]) -> None:
    ship = {name: value for name, value in model.ship.fields.items() if name not in _OWN} | dict(particulars)
    with TemporaryDirectory() as folder, Desk.create(Path(folder) / path.name, by=by, **ship) as book:
        with book.together():
            for entry in (each for kind in _SHARED for each in model.entries(kind)):
                fields = {name: value for name, value in entry.fields.items() if name not in ("at", "by")}
                files = [(each.name, model.attachment(each)) for each in entry.attachments]
                book.add(entry.kind, attachments=files, **fields)
        book.backup(path)
