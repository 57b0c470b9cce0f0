"""Records of the laminating shop (ClassNK Rules for FRP ships, chapter 5)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, NamedTuple
from unicodedata import normalize

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Record, unusual
from fieldlog.records.coating import AirTemp, Humidity, Until
from fieldlog.records.general import Part
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.specs import Choice, Clock, Day, Flag, Link, Many, Number, Text, Time, Values, clean_text

RESINS = ("resin", "gelcoat", "adhesive")
GLASS = ("mat", "roving-cloth", "roving")
_Place = Text("Place", sticky=True, recurs=True)
_AGENTS = Many(Link("Hardener and accelerator lots", "lot"), sticky=True)
_IS_RESIN, _IS_ADHESIVE, _IS_CORE = ("material", *RESINS), ("material", "adhesive"), ("material", "core")


class Frp(Record):
    hull_material = "frp"


class Shop(Frp):
    """The climate of a laminating bay."""

    kind = "shop"
    heading = "Shop climate"
    filed_by = "place"
    brief = "place air_temp rh"
    weather = True

    place: Annotated[str, _Place]
    air_temp: Annotated[Decimal, AirTemp]
    rh: Annotated[Decimal | None, Humidity] = None


def _dose(label: str) -> Number:
    return Number(label, "%", high=200, when=_IS_RESIN, help="By weight of resin, from the maker's data sheet.")


class Lot(Frp):
    """A delivered lot of material, with its maker's limits."""

    kind = "lot"
    heading = "Material lot"
    named_by = filed_by = "code"
    brief = "code material product"
    set_up = True

    code: Annotated[str, Text("Lot code")]
    material: Annotated[
        str, Choice("Material", "resin gelcoat hardener accelerator adhesive mat roving-cloth roving core")
    ]
    product: Annotated[str | None, Text("Product", recurs=True)] = None
    maker: Annotated[str | None, Text("Maker", recurs=True)] = None
    certificate: Annotated[str | None, Text("Approval certificate")] = None
    expires: Annotated[date | None, Day("Expires")] = None
    quantity: Annotated[Decimal | None, Number("Quantity", "kg")] = None
    hardener_min: Annotated[Decimal | None, _dose("Least hardener")] = None
    hardener_max: Annotated[Decimal | None, _dose("Most hardener")] = None
    accelerator_min: Annotated[Decimal | None, _dose("Least accelerator")] = None
    accelerator_max: Annotated[Decimal | None, _dose("Most accelerator")] = None
    pot_life_min: Annotated[Decimal | None, Number("Pot life", "min", high=100_000, when=_IS_RESIN)] = None
    wax_free: Annotated[bool | None, Flag("Wax-free", when=("material", "resin"))] = None
    temp_min: Annotated[Decimal | None, Number("Lowest working temperature", "°C", low=-80, when=_IS_ADHESIVE)] = None
    temp_max: Annotated[Decimal | None, Number("Highest working temperature", "°C", low=-80, when=_IS_ADHESIVE)] = None
    rh_max: Annotated[Decimal | None, Number("Highest humidity", "%", high=100, when=_IS_ADHESIVE)] = None
    areal_weight: Annotated[
        Decimal | None,
        Number("Areal weight", "g/m²", positive=True, when=("material", *GLASS), help="For roving, g per 1000 m."),
    ] = None
    core_type: Annotated[str | None, Choice("Core type", "foam balsa wood", when=_IS_CORE)] = None
    shear_strength: Annotated[Decimal | None, Number("Approved shear strength", "N/mm²", when=_IS_CORE)] = None
    tensile_strength: Annotated[Decimal | None, Number("Approved tensile strength", "N/mm²", when=_IS_CORE)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        for name in ("hardener", "accelerator", "temp"):
            yield from self.ordered(f"{name}_min", f"{name}_max")


class Mix(Frp):
    """One batch of resin, gelcoat or adhesive mixed with its hardener."""

    kind = "mix"
    heading = "Resin mix"
    named_by = "code"
    brief = "code resin resin_kg hardener_g"

    code: Annotated[str, Text("Mix code")]
    resin: Annotated[str, Link("Resin lot", "lot", only=_IS_RESIN, sticky=True)]
    resin_kg: Annotated[Decimal, Number("Resin", "kg", positive=True, usual=(0.02, 40))]
    hardener_g: Annotated[Decimal, Number("Hardener", "g")]
    accelerator_g: Annotated[Decimal | None, Number("Accelerator", "g")] = None
    lots: Annotated[tuple[str, ...] | None, _AGENTS] = None
    used_at: Annotated[datetime | None, Time("Used up at")] = None
    filler: Annotated[str | None, Text("Filler and amount", more=True)] = None

    def percent(self, grams: Decimal) -> Decimal:
        return grams / self.resin_kg / 10

    def doubts(self) -> Iterator[Fault]:
        yield from super().doubts()
        if not Decimal("0.2") <= (percent := self.percent(self.hardener_g)) <= 10:
            yield "hardener_g", unusual(figure(percent, places=3), "%", "0.2", "10")


class Ply(NamedTuple):
    roving: bool
    weight: Decimal  # g/m²


def read_plies(text: str) -> list[Ply]:
    """ "M450 R580 M450", also as "M450x2" or "2xM450"."""
    plies = []
    spaced = re.sub(r"\s*[X×*]\s*", "X", re.sub(r"([MR])\s+(?=\d)", r"\1", normalize("NFKC", text).upper()))
    for word in filter(None, re.split(r"[\s,;/+、-]+", spaced)):
        if not (match := re.fullmatch(r"(?:([1-9]\d?)X)?([MR])([1-9]\d{1,3})(?:X([1-9]\d?))?", word)):
            raise ValueError(_("expected plies such as M450 R580 M450, not “{text}”", text=word[:60]))
        plies += [Ply(match[2] == "R", Decimal(match[3]))] * int(match[1] or 1) * int(match[4] or 1)
    if not plies:
        raise ValueError(_("expected plies such as M450 R580 M450, not “{text}”", text=text[:60]))
    return plies


@dataclass(frozen=True, eq=False)
class Plies(Text):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        text = clean_text(" ".join(map(str, value)) if isinstance(value, list | tuple) else value)
        read_plies(text)
        return text


PLIES = Plies("Plies", recurs=True, help="M for mat, R for roving cloth, with g/m²: M450 R580 M450.")


class Batch(Frp):
    """What the batch planner asks. It is no kind of entry: the mix that it plans is."""

    heading = "Batch planner"

    plies: Annotated[str, PLIES]
    area: Annotated[Decimal, Number("Area", "m²", positive=True)]
    resin: Annotated[str | None, Link("Resin lot", "lot", only=_IS_RESIN, sticky=True)] = None
    lots: Annotated[tuple[str, ...] | None, _AGENTS] = None
    hardener: Annotated[
        Decimal | None, Number("Hardener", "%", high=200, help="Empty means the middle of the maker's range.")
    ] = None
    loss: Annotated[Decimal, Number("Allowance for loss", "%", high=100, usual=(5, 10))] = Decimal(5)


class Moulding(Frp):
    """Work on a part that uses up materials."""

    filed_by = "part"

    part: Annotated[str, Part]
    place: Annotated[str, _Place]
    mixes: Annotated[tuple[str, ...] | None, Many(Link("Mixes", "mix"))] = None
    lots: Annotated[tuple[str, ...] | None, Many(Link("Glass and core lots", "lot"), sticky=True)] = None
    until: Annotated[datetime | None, Until] = None


class Layup(Moulding):
    """Plies laid in one go."""

    kind = "layup"
    heading = "Lay-up"
    brief = "part place plies complete"

    plies: Annotated[str | None, PLIES] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    mat_kg: Annotated[Decimal | None, Number("Mat", "kg")] = None
    roving_kg: Annotated[Decimal | None, Number("Roving cloth", "kg")] = None
    resin_kg: Annotated[Decimal | None, Number("Resin", "kg")] = None
    overlap_mm: Annotated[Decimal | None, Number("Seam overlap", "mm", usual=(10, 500))] = None
    stagger_mm: Annotated[Decimal | None, Number("Seam stagger", "mm")] = None
    complete: Annotated[bool, Flag("Part complete")] = False
    stagger_reason: Annotated[str | None, Text("Why no wider stagger", more=True)] = None
    method: Annotated[str, Choice("Lay-up method", "hand spray", more=True)] = "hand"
    primary: Annotated[bool | None, Flag("Primary member", when=("method", "spray"))] = None
    interrupted: Annotated[bool | None, Flag("Left to cure before the next ply", more=True)] = None
    heat_cured: Annotated[bool | None, Flag("Cured by heat", more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.mat_kg == 0 and self.roving_kg == 0:
            yield "mat_kg", _("mat and roving cloth cannot both be zero")


_GLASSED, _GLUED, _BUTT = ("method", "glass", "mat-in"), ("method", "adhesive"), ("joint", "butt")


class Bond(Moulding):
    """A joint made with glass or with structural adhesive."""

    kind = "bond"
    heading = "Bond"
    brief = "part place joint method"

    method: Annotated[str, Choice("Bonding method", "glass mat-in adhesive")]
    joint: Annotated[str, Choice("Joint", "T L butt lap", labels={"T": "T joint", "L": "L joint"})]
    member: Annotated[str | None, Choice("Member joined", "shell deck primary secondary")] = None
    face: Annotated[str | None, Choice("Bond face", "gelcoat waxed bare")] = None
    sanded_mm: Annotated[
        Decimal | None, Number("Sanded off", "mm", usual=(0, 3), when=("face", "gelcoat", "waxed"))
    ] = None
    face_ply: Annotated[str | None, Choice("Ply at the face", "mat roving-cloth", when=_GLASSED)] = None
    pressure_kpa: Annotated[Decimal | None, Number("Clamping pressure", "kPa", when=("method", "mat-in"))] = None
    condensation: Annotated[bool | None, Flag("Condensation", when=_GLUED)] = None
    scarf: Annotated[str | None, Choice("Scarf", "none single V X", when=_BUTT)] = None
    repair: Annotated[bool, Flag("Local repair", when=_BUTT)] = False
    thickness: Annotated[Decimal | None, Number("Plate thickness", "mm", positive=True, when=("joint", "T", "L"))] = (
        None
    )
    overlap_mm: Annotated[Decimal | None, Number("Overlap length", "mm", when=("joint", "T"))] = None
    overlap_thickness: Annotated[Decimal | None, Number("Overlap thickness", "mm", when=("joint", "L"))] = None
    why_no_t: Annotated[str | None, Text("Why a T joint was impracticable", when=("joint", "L"))] = None

    @property
    def aspects(self) -> tuple[object, ...]:
        return key(self.part), self.member
