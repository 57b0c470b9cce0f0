"""Records of the laminating shop (ClassNK Rules for FRP ships, chapter 5)."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Record, unusual
from fieldlog.records.coating import AirTemp, Humidity, Until
from fieldlog.records.drawings import CAPTURED
from fieldlog.records.general import Part
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.plies import PLIES, Plies, read_plies
from fieldlog.records.specs import (
    Choice,
    Cites,
    Clock,
    Day,
    Flag,
    Link,
    Many,
    Number,
    Numbers,
    Text,
    Time,
)

RESINS = ("resin", "gelcoat", "adhesive")
GLASS = ("mat", "roving-cloth", "roving", "fabric")
Place = Text("Place", sticky=True, recurs=True)
AGENTS = Many(Link("Hardener and accelerator lots", "lot"), sticky=True)
RESIN_LOT = Link("Resin lot", "lot", only=("material", *RESINS), sticky=True)
GLASS_LOTS = Many(Link("Glass and core lots", "lot"), sticky=True)
OVERLAP, STAGGER = Number("Seam overlap", "mm", usual=(10, 500)), Number("Seam stagger", "mm")
METHOD = Choice("Lay-up method", "hand spray infusion gelcoat core", labels={"core": "core bedding"})
SANDED = Flag("Surface sanded first", help="Needed over resin with wax that has cured.")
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

    place: Annotated[str, Place]
    air_temp: Annotated[Decimal, AirTemp]
    rh: Annotated[Decimal | None, Humidity] = None
    captured: Annotated[bool | None, CAPTURED] = None


def _dose(label: str) -> Number:
    return Number(label, "%", high=200, when=_IS_RESIN, help="By weight of resin, from the maker's data sheet.")


def _discarded(text: str) -> Flag:
    return Flag("Discarded", more=True, help=text)


class Lot(Frp):
    """A delivered lot of material, with its maker's limits."""

    kind = "lot"
    heading = "Material lot"
    named_by = filed_by = "code"
    brief = "code material product"
    set_up = True

    code: Annotated[str, Text("Lot code")]
    material: Annotated[
        str,
        Choice(
            "Material",
            f"resin gelcoat hardener accelerator adhesive {' '.join(GLASS)} core",
            labels={"fabric": "other fabric"},
        ),
    ]
    product: Annotated[str | None, Text("Product", recurs=True)] = None
    maker: Annotated[str | None, Text("Maker", recurs=True)] = None
    certificate: Annotated[str | None, Text("Approval certificate")] = None
    certificate_expires: Annotated[date | None, Day("Certificate valid until")] = None
    expires: Annotated[date | None, Day("Expires")] = None
    quantity: Annotated[Decimal | None, Number("Quantity", "kg")] = None
    hardener_min: Annotated[Decimal | None, _dose("Least hardener")] = None
    hardener_max: Annotated[Decimal | None, _dose("Most hardener")] = None
    accelerator_min: Annotated[Decimal | None, _dose("Least accelerator")] = None
    accelerator_max: Annotated[Decimal | None, _dose("Most accelerator")] = None
    pot_life_min: Annotated[Decimal | None, Number("Pot life", "min", high=100_000, when=_IS_RESIN)] = None
    wax_free: Annotated[bool | None, Flag("Wax-free", when=("material", "resin"))] = None
    density: Annotated[
        Decimal | None,
        Number("Density", "g/ml", positive=True, high=5, usual=(0.8, 1.5), when=("material", "hardener")),
    ] = None
    bond_line_min: Annotated[Decimal | None, Number("Thinnest bond line", "mm", when=_IS_ADHESIVE)] = None
    bond_line_max: Annotated[Decimal | None, Number("Thickest bond line", "mm", when=_IS_ADHESIVE)] = None
    temp_min: Annotated[Decimal | None, Number("Lowest working temperature", "°C", low=-80, when=_IS_RESIN)] = None
    temp_max: Annotated[Decimal | None, Number("Highest working temperature", "°C", low=-80, when=_IS_RESIN)] = None
    rh_max: Annotated[Decimal | None, Number("Highest humidity", "%", high=100, when=_IS_ADHESIVE)] = None
    areal_weight: Annotated[
        Decimal | None,
        Number("Areal weight", "g/m²", positive=True, when=("material", *GLASS), help="For roving, g per 1000 m."),
    ] = None
    core_type: Annotated[str | None, Choice("Core type", "foam balsa wood", when=_IS_CORE)] = None
    shear_strength: Annotated[Decimal | None, Number("Approved shear strength", "N/mm²", when=_IS_CORE)] = None
    tensile_strength: Annotated[Decimal | None, Number("Approved tensile strength", "N/mm²", when=_IS_CORE)] = None
    discarded: Annotated[bool | None, _discarded("It was returned or thrown away, and none of it was used.")] = None

    def dose_limits(self, agent: str) -> tuple[Decimal | None, Decimal | None]:
        """Of the "hardener" or the "accelerator"."""
        if agent == "hardener":
            return self.hardener_min, self.hardener_max
        return self.accelerator_min, self.accelerator_max

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        for name in ("hardener", "accelerator", "temp", "bond_line"):
            yield from self.ordered(f"{name}_min", f"{name}_max")


class Mix(Frp):
    """One batch of resin, gelcoat or adhesive mixed with its hardener."""

    kind = "mix"
    heading = "Resin mix"
    named_by = numbered = "code"
    brief = "code resin resin_kg hardener_g hardener_ml discarded"

    code: Annotated[str, Text("Mix code", help="Empty means the next bucket number.")]
    resin: Annotated[str, RESIN_LOT]
    resin_kg: Annotated[Decimal, Number("Resin", "kg", positive=True, usual=(0.02, 40))]
    hardener_g: Annotated[Decimal | None, Number("Hardener", "g")] = None
    hardener_ml: Annotated[
        Decimal | None, Number("Hardener by volume", "ml", more=True, help="Its lot must give the density.")
    ] = None
    accelerator_g: Annotated[Decimal | None, Number("Accelerator", "g")] = None
    lots: Annotated[tuple[str, ...] | None, AGENTS] = None
    used_at: Annotated[datetime | None, Time("Used up at")] = None
    filler: Annotated[str | None, Text("Filler and amount", more=True)] = None
    layup: Annotated[str | None, Cites("Lay-up", "layup", more=True, help="The lay-up that it was mixed for.")] = None
    metered: Annotated[bool | None, Flag("From a metering gun", more=True, help="Give the totals of the run.")] = None
    discarded: Annotated[bool | None, _discarded("It was binned, and none of it was laid.")] = None
    captured: Annotated[bool | None, CAPTURED] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.hardener_g is None and self.hardener_ml is None:
            yield "hardener_g", _("is required")

    def percent(self, grams: Decimal) -> Decimal:
        return grams / self.resin_kg / 10

    def doubts(self) -> Iterator[Fault]:
        yield from super().doubts()
        for name in ("hardener_g", "hardener_ml"):
            if (amount := vars(self)[name]) is not None and not Decimal("0.2") <= (
                percent := self.percent(amount)
            ) <= 10:
                yield name, unusual(figure(percent, places=3), "%", "0.2", "10")


MEMBERS = Choice("Members", "bottom-shell side-shell upper-deck bulkhead other non-structural")


class Schedule(Frp):
    """The approved laminate of one part."""

    kind = "schedule"
    heading = "Laminate schedule"
    named_by = filed_by = "part"
    brief = "part members area drawing"
    set_up = True

    part: Annotated[str, Text("Part")]
    members: Annotated[tuple[str, ...], Many(MEMBERS, help="What the part is in the hull.")]
    plies: Annotated[
        str | None, Plies("Plies", help="From the mould outwards: M450 R580 M450. A slash ends a day's lay-up.")
    ] = None
    area: Annotated[Decimal | None, Number("Area", "m²", positive=True)] = None
    drawing: Annotated[str | None, Text("Approved drawing", sticky=True, recurs=True)] = None

    @property
    def is_structural(self) -> bool:
        return self.members != ("non-structural",)

    def doubts(self) -> Iterator[Fault]:
        yield from super().doubts()
        yield from _special(self.plies)


def _special(plies: str | None) -> Iterator[Fault]:
    for ply in dict.fromkeys(each for each in (read_plies(plies) if plies else ()) if each.is_special):
        yield (
            "plies",
            _("{ply} is neither mat nor roving cloth, and needs the Society's approval. Is it right?", ply=ply),
        )


class Moulding(Frp):
    """Work on a part that uses up materials."""

    filed_by = "part"

    part: Annotated[str, Part]
    place: Annotated[str, Place]
    mixes: Annotated[
        tuple[str, ...] | None, Many(Link("Mixes", "mix"), help="With commas between, or as a range: B1-B5.")
    ] = None
    lots: Annotated[tuple[str, ...] | None, GLASS_LOTS] = None
    until: Annotated[datetime | None, Until] = None
    discarded: Annotated[bool | None, _discarded("It was ground out or scrapped, and is not in the boat.")] = None

    @property
    def retestable(self) -> bool:
        """More plies take nothing out."""
        return False

    @property
    def is_under_way(self) -> bool:
        return not self.until and not self.discarded


class Layup(Moulding):
    """Plies laid in one go; or a gelcoat, or a core bedded."""

    kind = "layup"
    heading = "Lay-up"
    brief = "part place plies complete discarded"

    method: Annotated[str, METHOD] = "hand"
    plies: Annotated[str | None, PLIES] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    mat_kg: Annotated[Decimal | None, Number("Mat", "kg")] = None
    roving_kg: Annotated[Decimal | None, Number("Roving cloth", "kg")] = None
    resin_kg: Annotated[Decimal | None, Number("Resin", "kg")] = None
    overlap_mm: Annotated[Decimal | None, OVERLAP] = None
    stagger_mm: Annotated[Decimal | None, STAGGER] = None
    complete: Annotated[bool, Flag("Part complete")] = False
    stagger_reason: Annotated[str | None, Text("Why no wider stagger", more=True)] = None
    primary: Annotated[bool | None, Flag("Primary member", when=("method", "spray"))] = None
    interrupted: Annotated[bool | None, Flag("Left to cure before the next ply", more=True)] = None
    heat_cured: Annotated[bool | None, Flag("Cured by heat", more=True)] = None
    sanded: Annotated[bool | None, SANDED] = None

    @property
    def lays_glass(self) -> bool:
        return self.method not in ("gelcoat", "core")

    @property
    def takes_buckets(self) -> bool:
        """Whether it is open, and its resin is being logged as it goes."""
        return self.is_under_way and self.lays_glass and not self.mixes

    def doubts(self) -> Iterator[Fault]:
        yield from super().doubts()
        yield from _special(self.plies)

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.mat_kg == 0 and self.roving_kg == 0 and self.lays_glass and not any(_special(self.plies)):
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
    bond_line_mm: Annotated[tuple[Decimal, ...] | None, Numbers("Bond line thickness", "mm", when=_GLUED)] = None
    degreased: Annotated[bool | None, Flag("Face free of grease and dust")] = None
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


class Hardness(Frp):
    """Barcol readings on a part in its mould, and whether it was then taken out."""

    kind = "hardness"
    heading = "Hardness and demoulding"
    filed_by = "part"
    brief = "part barcol demoulded"

    part: Annotated[str, Part]
    barcol: Annotated[tuple[Decimal, ...], Numbers("Barcol hardness", high=100)]
    demoulded: Annotated[bool | None, Flag("Demoulded")] = None
    supported: Annotated[bool | None, Flag("Undamaged, and evenly supported", when=("demoulded", "yes"))] = None


class PostCure(Frp):
    """Curing a part by heat. It needs the Society's approval."""

    kind = "post-cure"
    heading = "Post-cure"
    filed_by = "part"
    brief = "part temperature"

    part: Annotated[str, Part]
    temperature: Annotated[Decimal, Number("Temperature", "°C", high=250, usual=(30, 120))]
    until: Annotated[datetime | None, Until] = None
