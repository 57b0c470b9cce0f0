"""What a sister ship takes from another logbook: its set-up, and in a shared shop its lots and climate."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.files import safe_name
from fieldlog.i18n import _
from fieldlog.importers.importing import run_import
from fieldlog.importers.options import Options
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.listing import day_span
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.general import Instrument
from fieldlog.records.laminating import Lot, Shop
from fieldlog.records.names import key, suggest
from fieldlog.records.numbers import trimmed
from fieldlog.records.testing import MaterialTest
from fieldlog.rules.laminating.balance import left_in_lots
from fieldlog.store.lines import microseconds

# In an order in which each finds what it names. Documents and records of work are each ship's own.
_SHARED = ("person", "instrument", "system", "space", "block", "schedule", "limit")
_OWN = ("at", "by", "note", "hull", "name", "imo", "contract_date", "keel_date", "delivery_date")


def _copy(source: AppLogbook, entry: AnyEntry, book: AppLogbook, /, **changed: object) -> AnyEntry:
    files = [(each.name, source.attachment(each)) for each in entry.attachments]
    return book.add(entry.kind, attachments=files, **{**entry.fields, **changed})


def start_sister(path: Path, model: AppLogbook, by: str, particulars: Mapping[str, object]) -> None:
    ship = {name: value for name, value in model.ship.fields.items() if name not in _OWN} | dict(particulars)
    with TemporaryDirectory() as folder, AppLogbook.create(Path(folder) / path.name, by=by, **ship) as book:
        with book.together():
            for entry in (each for kind in _SHARED for each in model.entries(kind)):
                _copy(model, entry, book, at=None, by=None)
        book.backup(path)


class Taken(NamedTuple):
    lots: list[str]
    tests: int
    readings: int
    differing: list[str]  # lots that both boats hold, but not alike

    @property
    def summary(self) -> str:
        counts = {"lots": ", ".join(self.lots) or "0", "tests": self.tests, "readings": self.readings}
        said = _("Lots taken over: {lots}. Material tests: {tests}. Shop readings: {readings}.", **counts)
        differing = _("The two boats describe these lots differently: {lots}.", lots=", ".join(self.differing))
        return f"{said} {differing}" if self.differing else said


def take_over(book: AppLogbook, sister: AppLogbook, codes: Sequence[str] = (), since: str | None = None) -> Taken:
    """Whatever is new here: each lot with what is left of it and all its tests, and the shop's readings."""
    theirs = sister.ledger()
    if book.ship.origin == sister.ship.origin:
        raise InputError(_("{path} is a copy of this logbook. Merge it instead.", path=sister.path.name))
    if theirs.ship.material != "frp" or book.ledger().ship.material != "frp":
        raise InputError(_("Only an FRP boat can take over from another."))
    for code in (each for each in codes if not theirs.named(Lot, each)):
        unknown = _("{kind} “{name}” is not in the logbook.", kind=_(Lot.heading), name=code)
        raise InputError(f"{sister.path.name}: {unknown} {suggest(code, (e.record.code for e in theirs.all(Lot)))}")
    lots = [each for each in theirs.all(Lot) if not codes or key(each.record.code) in map(key, codes)]
    left = left_in_lots(theirs)
    first = day_span(sister.repository(), since)[0] if since else None
    readings = [each for each in theirs.all(Shop) if not first or microseconds(each.at) >= first]
    with book.together():
        _take_instruments(book, sister, (*readings, *theirs.all(MaterialTest)))
        taken = [each.record.code for each in lots if _take_lot(book, sister, each, left.get(each.record.code))]
        tests = sum(_take_tests(book, sister, each.record.code) for each in lots)
        count = run_import(book, _as_table(sister, readings), Options(Shop)).count if readings else 0
    ours = book.ledger()
    pairs = ((each.record, ours.named(Lot, each.record.code)) for each in lots)
    return Taken(taken, tests, count, [lot.code for lot, own in pairs if own and _described(own) != _described(lot)])


def _described(lot: Lot) -> dict[str, object]:
    return lot.definition | {"quantity": None}


def _take_instruments(book: AppLogbook, sister: AppLogbook, users: Iterable[AnyEntry]) -> None:
    ours, theirs = book.ledger(), sister.ledger()
    names = {key(each.record.instrument) for each in users if each.record.instrument}
    for name in sorted(each for each in names if not ours.named(Instrument, each)):
        for entry in theirs.once(theirs.all_named(Instrument, name)):
            _copy(sister, entry, book)


def _take_lot(book: AppLogbook, sister: AppLogbook, entry: Entry[Lot], left: Decimal | None) -> bool:
    lot = entry.record
    if lot.is_discarded or (left is not None and left <= 0) or book.ledger().named(Lot, lot.code):
        return False
    note = _("Taken over from {hull}, entry {id}.", hull=sister.ship.fields["hull"], id=entry.short)
    _copy(
        sister, entry, book, quantity=left and trimmed(round(left, 3)), note="\n".join(filter(None, (lot.note, note)))
    )
    return True


def _take_tests(book: AppLogbook, sister: AppLogbook, code: str) -> int:
    """A failed test goes with its lot, even one that was made after the lot was taken over."""
    if not book.ledger().named(Lot, code):
        return 0
    theirs, count, origins = sister.ledger(), 0, dict[str | None, str]()
    for entry in theirs.once(each for each in theirs.all(MaterialTest) if key(each.record.lot) == key(code)):
        record = entry.record.holding(vars(entry.record) | {"retest_of": origins.get(entry.record.retest_of)})
        held = [each for each in book.entries(entry.kind) if each.record.observation == record.observation]
        origins[entry.origin] = (held[0] if held else _copy(sister, entry, book, retest_of=record.retest_of)).origin
        count += not held
    return count


def _as_table(sister: AppLogbook, readings: Iterable[Entry[Shop]]) -> Upload:
    """They come in as an import, which knows the readings that it already holds, and can be voided as one."""
    names, text = ("at", "place", "air_temp", "rh", "by", "instrument", "note"), io.StringIO()
    writer = csv.DictWriter(text, names, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(each.record.dump() for each in readings)
    return Upload(f"{safe_name(sister.ship.fields['hull'])}-shop.csv", text.getvalue().encode())
