"""Records of ballast tank coating (IMO PSPC)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated

from fieldlog.i18n import _
from fieldlog.records.base import Fault
from fieldlog.records.drawings import CAPTURED, Located
from fieldlog.records.names import key
from fieldlog.records.numbers import convert
from fieldlog.records.spaces import MEMBER_LABELS, MEMBERS, SPACE, InZone, percent, steel_temp
from fieldlog.records.specs import Choice, Clock, Flag, Link, Many, Number, Numbers, Spec, Text, Time, Values

AirTemp = Number("Air temperature", "°C", low=-80, high=100, usual=(-25, 50))
Humidity = Number("Humidity", "%", high=105, usual=(5, 105))  # a wet sensor reads over 100
Until = Time("Until", help="When the work ended. Leave it empty to finish the job later, from the home screen.")
_STEEL = steel_temp("Steel temperature")
_STAGE = Choice("Stage", "primary secondary erection", sticky=True)
_ANY_SPACE = Link(
    "Space", "space", sticky=True, expected=True, help="Primary preparation, and its climate and salt, need none."
)
_ALSO = Many(Link("Also in spaces", "space"), more=True, help="Other spaces that this same block lies in.")
_OUTSIDE = Flag("Not on the open patch", more=True, help="Say yes if it is elsewhere in a zone with a patch under way.")


def _space_faults(record: InZone, *, optional: bool) -> Iterator[Fault]:
    if not record.space and (not optional or record.names_in("also_spaces")):
        yield "space", _("is required")


class Climate(InZone):
    """Air and steel, before and during blasting and painting."""

    kind = "climate"
    heading = "Coating climate"
    brief = "space block air_temp rh wet_bulb: dew_point: steel_temp:"
    weather = True
    compared = "wet_bulb"

    space: Annotated[str | None, _ANY_SPACE] = None
    air_temp: Annotated[Decimal, AirTemp]
    rh: Annotated[Decimal | None, Humidity] = None
    steel_temp: Annotated[Decimal | None, _STEEL] = None
    wet_bulb: Annotated[Decimal | None, Number("Wet bulb", "°C", low=-80, high=100, more=True)] = None
    dew_point: Annotated[Decimal | None, Number("Dew point", "°C", low=-100, high=100, more=True)] = None
    also_spaces: Annotated[tuple[str, ...] | None, _ALSO] = None
    captured: Annotated[bool | None, CAPTURED] = None

    def doubts(self) -> Iterator[Fault]:
        yield from super().doubts()
        if not self.space:
            yield "space", _("With no space, this reading covers primary preparation only. Is it right?")

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from _space_faults(self, optional=True)
        if self.rh is None and self.wet_bulb is None and self.dew_point is None:
            yield "rh", _("give the humidity, the wet bulb or the dew point")
        if self.wet_bulb is not None and self.wet_bulb > self.air_temp:
            yield "wet_bulb", _("cannot be above the air temperature")


class Work(InZone):
    """Coating work or its inspection, at the building yard or later in service."""

    phase: Annotated[str, Choice("Phase", "newbuilding maintenance repair recoating", more=True, sticky=True)] = (
        "newbuilding"
    )
    job: Annotated[str | None, Text("Job number", more=True, sticky=True)] = None

    @property
    def in_service(self) -> bool:
        return self.phase != "newbuilding"

    @property
    def is_primary(self) -> bool:
        """Done on loose plates, before they are any zone's."""
        return False

    @property
    def campaign(self) -> tuple[str, str]:
        """Each job in service is judged apart from the newbuilding coat and from other jobs."""
        return self.phase, key(self.job) if self.in_service else ""

    @property
    def subject(self) -> object:
        return self.campaign


_GRADE = Choice(
    "Cleanliness grade",
    "sa1 sa2 sa2.5 sa3 st2 st3",
    labels={"sa1": "Sa 1", "sa2": "Sa 2", "sa2.5": "Sa 2½", "sa3": "Sa 3", "st2": "St 2", "st3": "St 3"},
    also={"Sa 2 1/2": "sa2.5", "Sa 2,5": "sa2.5"},
)
_PRIMARY, _ERECTION, _INTACT = ("stage", "primary"), ("stage", "erection"), ("target", "intact-primer")
_BLASTED = ("method", "blast", "sweep")
_METHOD = Choice(
    "Preparation method",
    "blast sweep power-tool wash sand check",
    labels={"sand": "sand the paint", "check": "check only"},
    sticky=True,
)
_COMPARATOR = Choice("Comparator grade", "finer fine medium coarse coarser", when=_BLASTED, instead_of="profile")


class Surface(Work, Located):
    """Surface preparation, and what was found after it."""

    kind = "surface"
    heading = "Surface preparation"
    brief = "space block stage target method grade location"

    space: Annotated[str | None, _ANY_SPACE] = None
    stage: Annotated[str, _STAGE]
    target: Annotated[str | None, Choice("Surface treated", "plate weld damage intact-primer butt", sticky=True)] = None
    method: Annotated[str, _METHOD]
    grade: Annotated[str | None, _GRADE] = None
    profile: Annotated[tuple[Decimal, ...] | None, Numbers("Profile", "µm", usual=(10, 200), when=_BLASTED)] = None
    comparator: Annotated[str | None, _COMPARATOR] = None
    dust_size: Annotated[int | None, Number("Dust size class", whole=True, high=5)] = None
    dust_quantity: Annotated[int | None, Number("Dust quantity rating", whole=True, high=5)] = None
    dust_visible: Annotated[bool | None, Flag("Dust visible")] = None
    oil: Annotated[bool | None, Flag("Oil found")] = None
    edge_radius: Annotated[Decimal | None, Number("Edge radius", "mm", usual=(0, 10))] = None
    edge_passes: Annotated[int | None, Number("Grinding passes", whole=True, instead_of="edge_radius")] = None
    edge_equivalent: Annotated[str | None, Text("Equivalent edge treatment", more=True)] = None
    weld_grade: Annotated[str | None, Choice("Weld preparation", "P1 P2 P3")] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    damage_area: Annotated[Decimal | None, Number("Damaged area", "m²", when=_ERECTION)] = None
    largest_damage: Annotated[Decimal | None, Number("Largest damage", "m²", when=_ERECTION)] = None
    feathered: Annotated[bool | None, Flag("Overlap feathered", when=_ERECTION)] = None
    primer: Annotated[str | None, Text("Shop primer", sticky=True, recurs=True)] = None
    primer_removed: Annotated[Decimal | None, percent("Primer removed", when=_INTACT)] = None
    primer_line: Annotated[str | None, Choice("Primer applied", "automatic by-hand", when=_PRIMARY)] = None
    primer_dft: Annotated[tuple[Decimal, ...] | None, Numbers("Primer thickness", "µm", when=_PRIMARY)] = None
    primer_cured: Annotated[bool | None, Flag("Primer cured", when=_PRIMARY)] = None
    plate: Annotated[str | None, Text("Plate", when=_PRIMARY)] = None
    until: Annotated[datetime | None, Until] = None
    abrasive: Annotated[str | None, Text("Abrasive", sticky=True, recurs=True, when=_BLASTED)] = None
    grain_size: Annotated[str | None, Text("Grain size", sticky=True, recurs=True, when=_BLASTED)] = None
    also_spaces: Annotated[tuple[str, ...] | None, _ALSO] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from _space_faults(self, optional=self.is_primary)

    @property
    def is_primary(self) -> bool:
        return self.stage == "primary"

    @property
    def blasted(self) -> bool:
        return self.method in _BLASTED[1:]

    @property
    def bares(self) -> bool:
        """Whether it goes down to the steel."""
        return self.method in ("blast", "power-tool")

    @property
    def damaged(self) -> Decimal | None:
        """In m². All the damage is at least the largest."""
        return max((each for each in (self.damage_area, self.largest_damage) if each is not None), default=None)

    @property
    def abrades(self) -> bool:
        return self.method not in ("wash", "check")

    @property
    def is_under_way(self) -> bool:
        """Steel is graded only once the work on it has ended."""
        return self.bares and not self.until and not self.grade

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.stage, self.target and self.target in ("weld", "butt"), key(self.plate) or None


class Salt(Work, Located):
    """Soluble salt, as a figure or from the conductivity of a Bresle patch."""

    kind = "salt"
    heading = "Salt test"
    brief = "space block stage nacl conductivity location"

    space: Annotated[str | None, _ANY_SPACE] = None
    stage: Annotated[str, _STAGE]
    nacl: Annotated[Decimal | None, Number("Salt as NaCl", "mg/m²", usual=(0, 500))] = None
    conductivity: Annotated[Decimal | None, Number("Conductivity", "µS/cm", instead_of="nacl")] = None
    blank: Annotated[Decimal | None, Number("Blank", "µS/cm", instead_of="nacl")] = None
    factor: Annotated[Decimal | None, Number("Kit factor", positive=True, usual=(0.3, 8), instead_of="nacl")] = None
    volume: Annotated[Decimal | None, Number("Water volume", "ml", positive=True, usual=(1, 20))] = None
    patch_area: Annotated[Decimal, Number("Patch area", "cm²", positive=True, more=True)] = Decimal("12.5")
    plate: Annotated[str | None, Text("Plate", when=_PRIMARY)] = None
    also_spaces: Annotated[tuple[str, ...] | None, _ALSO] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from _space_faults(self, optional=self.is_primary)
        if self.conductivity is None:
            if self.nacl is None:
                yield "nacl", _("give the salt level or the conductivity")
        elif self.factor is None and self.volume is None:
            yield "factor", _("give the kit's factor or the water volume: it can decide the verdict")
        elif self.blank is not None and self.blank > self.conductivity:
            yield "blank", _("cannot be above the conductivity")

    @property
    def is_primary(self) -> bool:
        return self.stage == "primary"

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.is_primary, key(self.plate) or None


_STRIPE = ("type", "stripe")
_OMITTED = Flag("Stripe omitted on butt welds", when=(*_STRIPE, "full"), more=True)
_SYSTEM = Link("Coating system", "system", more=True, help="Empty means the space's.")


class Coat(Work):
    """One coat of paint."""

    kind = "coat"
    heading = "Coat"
    brief = "space block type number tool batch"

    space: Annotated[str, SPACE]
    type: Annotated[str, Choice("Type of coat", "full stripe primer touch-up")]
    number: Annotated[int | None, Number("Coat number", whole=True, low=1, high=20)] = None
    tool: Annotated[str | None, Choice("Tool", "spray brush roller")] = None
    target: Annotated[str | None, Choice("Striped on", "edges welds scallops", when=_STRIPE)] = None
    butts_omitted: Annotated[bool | None, _OMITTED] = None
    batch: Annotated[str | None, Text("Batch", sticky=True, recurs=True)] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    thinner: Annotated[Decimal | None, percent("Thinner")] = None
    wet_film: Annotated[tuple[Decimal, ...] | None, Numbers("Wet film", "µm", usual=(30, 1500))] = None
    ventilation: Annotated[bool | None, Flag("Ventilated")] = None
    until: Annotated[datetime | None, Until] = None
    system: Annotated[str | None, _SYSTEM] = None
    outside_patch: Annotated[bool | None, _OUTSIDE] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.number is None and self.type in ("full", "stripe"):
            yield "number", _("is required")

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.type, self.number

    @property
    def retestable(self) -> bool:
        """More paint takes nothing off."""
        return False


@dataclass(frozen=True, eq=False)
class CoatNumber(Choice):
    """A coat's number, or "final"."""

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        try:
            return str(Number("", whole=True, low=1, high=20).parse(value, earlier, clock))
        except ValueError:
            return super().parse(value, earlier, clock)


@dataclass(frozen=True, eq=False)
class Extent(Number):
    """An area, a length or a count of openings, as the member has it."""

    def unit_in(self, values: Values) -> str:
        units = {"flat": "m²", "complex": "m²", "opening": _("openings"), "extra": "", None: ""}
        return units.get(values.get("member"), "m")


_FILM_UNIT: Spec = Choice("Unit", "um mil", labels={"um": "µm"}, also={"mils": "mil"}, sticky=True, more=True)
_MEMBER = Choice("Member", MEMBERS + " extra", labels=MEMBER_LABELS)
_EXTENT = Extent(
    "Extent", positive=True, when=("member", *MEMBERS.split()), help="How much of this member the set stands for."
)


class Dft(Work, Located):
    """A set of dry film thickness readings."""

    kind = "dft"
    heading = "Film thickness (DFT)"
    brief = "space block coat: member readings location"

    space: Annotated[str, SPACE]
    coat: Annotated[str, CoatNumber("After coat", "final 1 2 3 4", sticky=True)] = "final"
    member: Annotated[str | None, _MEMBER] = None
    extent: Annotated[Decimal | None, _EXTENT] = None
    unit: Annotated[str, _FILM_UNIT] = "um"
    readings: Annotated[tuple[Decimal, ...], Numbers("Readings", "µm", unit_from="unit")]
    replaces: Annotated[
        tuple[int, ...] | None,
        Numbers(
            "Replaces readings", whole=True, low=1, more=True, help="Positions, from 1, in the set that is retested."
        ),
    ] = None
    outside_patch: Annotated[bool | None, _OUTSIDE] = None
    captured: Annotated[bool | None, CAPTURED] = None

    @property
    def after_coat(self) -> int | None:
        """None for "final"."""
        return None if self.coat == "final" else int(self.coat)

    @property
    def names_member(self) -> bool:
        """Whether it is one of annex 3's samples."""
        return self.member not in (None, "extra")

    @property
    def microns(self) -> tuple[Decimal, ...]:
        return self.readings if self.unit == "um" else tuple(convert(each, "mil", "µm") for each in self.readings)

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.replaces and not self.retest_of:
            yield "replaces", _("needs the set that is retested")
        elif self.replaces and not len(set(self.replaces)) == len(self.replaces) == len(self.readings):
            yield "replaces", _("needs one reading for each position, and no position twice")

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.after_coat, None if self.member == "extra" else self.member, None if self.replaces else self.extent


_RESULT = Choice(
    "Inspection result",
    "accepted remarks rejected",
    also={"pass": "accepted", "passed": "accepted", "ok": "accepted", "fail": "rejected", "failed": "rejected"},
)


class Inspection(Work):
    """The yard-verified inspection record. Sign it in fieldlog, or attach the signed sheet."""

    kind = "inspection"
    heading = "Inspection record"
    brief = "space block stage result"

    space: Annotated[str, SPACE]
    stage: Annotated[str, Choice("Stage inspected", "primary secondary erection coat final")] = "final"
    result: Annotated[str | None, _RESULT] = None
    remarks: Annotated[str | None, Text("Remarks", lines=True)] = None
    defects: Annotated[int | None, Number("Defects marked", whole=True)] = None
    rechecked: Annotated[bool | None, Flag("Defects repaired, rechecked")] = None
    verified_by: Annotated[str | None, Text("Verified for the yard by", sticky=True, recurs=True)] = None
    signed_sheet: Annotated[bool | None, Flag("Attachment is the signed sheet")] = None

    @property
    def marks_defects(self) -> bool:
        return self.rechecked is False if self.defects is None else bool(self.defects)

    @property
    def accepts(self) -> bool:
        """Whether it passes the finished coat."""
        return self.stage == "final" and self.result in ("accepted", "remarks")

    @property
    def aspects(self) -> tuple[object, ...]:
        return (self.stage,)


class Condition(InZone):
    """The coating's condition in service."""

    kind = "condition"
    heading = "Coating condition"
    brief = "space block breakdown: edge_breakdown:"

    space: Annotated[str, SPACE]
    breakdown: Annotated[Decimal | None, percent("Spot rust")] = None
    edge_breakdown: Annotated[Decimal | None, percent("Rust on edges and welds")] = None
    hard_scale: Annotated[Decimal | None, percent("Hard scale")] = None
    other_damage: Annotated[bool | None, Flag("Other coating damage")] = None
