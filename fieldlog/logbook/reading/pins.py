"""The drawings of a zone or a part, and what is pinned on each."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.intake import find
from fieldlog.records import AnyEntry, Entry, is_a, of_kind, summary
from fieldlog.records.coating import Dft, Salt, Surface
from fieldlog.records.drawings import SKETCH, Drawing, Located, Pin
from fieldlog.records.general import Ncr
from fieldlog.records.names import key
from fieldlog.rules import Verdict
from fieldlog.rules.board import DUE, cell_of, worst_cell
from fieldlog.rules.coating.board import cells_with
from fieldlog.rules.coating.spots import spots_of
from fieldlog.rules.ledger import Ledger

if TYPE_CHECKING:
    from PIL.Image import Image


class Place(NamedTuple):
    """A zone, or a part."""

    space: str | None = None
    block: str | None = None
    part: str | None = None


class Marker(NamedTuple):
    pin: Pin
    entry: AnyEntry
    verdict: Verdict
    reading: int | None  # in `entry`, which may be a retest of the set that was pinned


class DrawingView(NamedTuple):
    """One revision of a drawing, or with none the sketch."""

    drawing: Entry[Drawing] | None
    markers: list[Marker]

    @property
    def id(self) -> str:
        return self.drawing.id if self.drawing else SKETCH

    def title(self, ledger: Ledger) -> str:
        if not self.drawing:
            return _("Sketch of a tank's members")
        record = self.drawing.record
        is_old = _picture_key(ledger.current_of(Drawing, self.drawing.origin)) != _picture_key(self.drawing)
        words = ("" if record.title else record.file, summary(record, ledger.zone), _("superseded") * is_old)
        return " · ".join(filter(None, words))


def place_of(ledger: Ledger, entry: AnyEntry) -> Place:
    """A nonconformity that names no place is where the entry that it cites is."""
    cited = ledger.current(entry.record.entry) if isinstance(entry.record, Ncr) else None
    values = {**(cited.fields if cited else {}), **entry.fields}
    return Place(*map(values.get, Place._fields))


def is_at(found: Place, place: Place) -> bool:
    return key(found.part) == key(place.part) if place.part else list(map(key, found[:2])) == list(map(key, place[:2]))


def nonconformities_at(ledger: Ledger, place: Place) -> list[Entry[Ncr]]:
    return [each for each in ledger.all(Ncr) if is_at(place_of(ledger, each), place)]


def _verdict(ledger: Ledger, entry: AnyEntry) -> Verdict:
    """A patch's is that of all its work."""
    cells = [cell_of(ledger, [entry], ())]
    if isinstance(entry.record, Surface):
        cells += (
            cell_of(ledger, e.entries, e.requirements) for e in cells_with(ledger, entry) if e.subject.level == "patch"
        )
    return Verdict.OPEN if (worst := worst_cell(cells)) == DUE else Verdict(worst)


def _spot_marker(ledger: Ledger, entry: Entry[Dft], pin: Pin, number: int) -> Marker:
    """It follows its spot through every retest that names it."""
    spot = spots_of(ledger, entry)[number - 1]
    if spot.retest and (again := spot.retest.record.replaces):
        return _spot_marker(ledger, spot.retest, pin, again.index(number) + 1)
    if spot.retest:
        return Marker(pin, spot.retest, _verdict(ledger, spot.retest), None)
    return Marker(pin, entry, spot.verdict or Verdict.PASS, number)


def markers_at(ledger: Ledger, place: Place) -> Iterator[Marker]:
    logged = () if place.part else (e for kind in (Surface, Salt, Dft) for e in ledger.in_zone(kind, *place[:2]))
    for entry in of_kind(Located, (*logged, *nonconformities_at(ledger, place))):
        for pin in entry.record.pinned:
            if pin.reading and is_a(entry, Dft) and pin.reading <= len(entry.record.readings):
                yield _spot_marker(ledger, entry, pin, pin.reading)
            else:
                last = next(iter(ledger.retests(entry)[-1:]), entry) if isinstance(entry.record, Salt) else entry
                yield Marker(pin, last, _verdict(ledger, last), None)


def _picture_key(drawing: Entry[Drawing] | None) -> object:
    """Versions that differ only in their words are one revision."""
    files = (each.sha256 for each in drawing.attachments if each.name == drawing.record.file) if drawing else ()
    return drawing and (next(iter(files), None), drawing.record.page)


def views_of(repository: Repository, ledger: Ledger, place: Place) -> list[DrawingView]:
    """The newest of the place's own drawings first, then its space's, then older revisions that have pins."""
    places = dict.fromkeys([place, place._replace(block=None)])
    own = (e for each in places for e in reversed(ledger.all(Drawing)) if is_at(place_of(ledger, e), each))
    views = {_picture_key(each): DrawingView(each, []) for each in own}
    if not views and not place.part:
        views[None] = DrawingView(None, [])
    for marker in markers_at(ledger, place):
        try:
            drawing = None if marker.pin.drawing == SKETCH else find(repository, marker.pin.drawing)
        except InputError:  # it was lost, which blocks delivery by itself
            continue
        if not drawing:
            views.setdefault(None, DrawingView(None, [])).markers.append(marker)
        elif is_a(drawing, Drawing):
            views.setdefault(_picture_key(drawing), DrawingView(drawing, [])).markers.append(marker)
    return list(views.values())


def picture_of(repository: Repository, view: DrawingView, pixels: int) -> "Image":
    from fieldlog.pictures import drawing_page
    from fieldlog.sketch import tank_sketch

    if not view.drawing:
        return tank_sketch()
    record = view.drawing.record
    try:
        file = next(each for each in view.drawing.attachments if each.name == record.file)
        return drawing_page(repository.attachment(file), record.page, pixels)
    except (ValueError, StopIteration) as error:
        raise InputError(f"{record.file}: {error}") from None


def with_pin(record: Located, pin: Pin) -> Sequence[str]:
    """Its pins, with this one in place of any for the same reading, or for the whole."""
    return [str(each) for each in (*(e for e in record.pinned if e.reading != pin.reading), pin)]
