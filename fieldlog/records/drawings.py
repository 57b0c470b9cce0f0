"""Drawings, and the pins that say where on one something was found."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from decimal import Decimal
from difflib import SequenceMatcher
from typing import Annotated, NamedTuple, Self

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Record
from fieldlog.records.specs import Clock, File, Flag, Link, Many, Number, Spec, Text, Values, clean_text

SKETCH = "sketch"  # stands for fieldlog's own sketch of a tank's members
CAPTURED = Flag("Read from the instrument", auto=True)


class Pin(NamedTuple):
    drawing: str  # the id of one version of a drawing, or SKETCH
    x: Decimal  # shares of its width and height, from its top left corner
    y: Decimal
    reading: int | None = None  # of a film set

    @classmethod
    def read(cls, text: str) -> Self:
        share = r"(0(?:\.\d{1,6})?|1(?:\.0+)?)"
        if not (match := re.fullmatch(rf"([0-9a-f]{{4,64}}|{SKETCH})@{share}/{share}(?:#([1-9]\d{{0,5}}))?", text)):
            raise ValueError(_("expected a drawing's id and a place on it, such as 3fa85f64@0.25/0.6#2"))
        return cls(match[1], Decimal(match[2]), Decimal(match[3]), int(match[4]) if match[4] else None)

    def __str__(self) -> str:
        return f"{self.drawing}@{self.x}/{self.y}" + f"#{self.reading}" * bool(self.reading)


@dataclass(frozen=True, eq=False)
class PinSpec(Spec):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        return str(Pin.read(clean_text(value)))


@dataclass(frozen=True, eq=False)
class Pins(Many):
    def load(self, stored: list[str]) -> object:
        return tuple(str(Pin.read(each)) for each in stored)

    def show(self, value: tuple[str, ...], zone: tzinfo) -> str:
        text = _("{across} % across, {down} % down")
        said = ((e.reading, text.format(across=round(e.x * 100), down=round(e.y * 100))) for e in map(Pin.read, value))
        return "; ".join(f"#{reading} {place}" if reading else place for reading, place in said)


class Located(Record):
    """Something that is at one place, which words or pins can give."""

    trailing = True

    location: Annotated[str | None, Text("Location", more=True, help="Frame, side and height.")] = None
    pins: Annotated[tuple[str, ...] | None, Pins(PinSpec("Pins"), technical=True)] = None

    @property
    def pinned(self) -> list[Pin]:
        return list(map(Pin.read, self.pins or ()))

    def pins_after(self, before: Sequence[Decimal], after: Sequence[Decimal]) -> list[str]:
        """Once its readings are corrected. Each pin keeps to its reading, and goes with it."""
        moved: dict[int, int] = {}
        for _how, start, end, to, to_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
            moved |= zip(range(start + 1, end + 1), range(to + 1, to_end + 1), strict=False)
        kept = (each for each in self.pinned if not each.reading or each.reading in moved)
        return [str(each._replace(reading=each.reading and moved[each.reading])) for each in kept]

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        count = len(vars(self).get("readings") or ())
        for number in (each.reading for each in self.pinned if (each.reading or 0) > count):
            yield "pins", _("there is no reading {number} to pin", number=number)


class Drawing(Record):
    """A drawing or a photo of a space, a block or a part, to pin entries on. Correct its file for a new revision."""

    kind = "drawing"
    heading = "Drawing"
    brief = "title revision: space block part"
    set_up = True

    file: Annotated[str, File("File", help="A PDF, a picture or a photo.")]
    title: Annotated[str | None, Text("Title")] = None
    space: Annotated[str | None, Link("Space", "space")] = None
    block: Annotated[str | None, Text("Block", recurs=True)] = None
    part: Annotated[str | None, Text("Part", recurs=True)] = None
    revision: Annotated[str | None, Text("Revision")] = None
    page: Annotated[int, Number("Page", whole=True, low=1, high=10_000, more=True)] = 1

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if not self.space and (self.block or not self.part):
            yield "space", _("give the space, or the part")
