"""Records of ballast tank coating (IMO PSPC)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Links, Record
from fieldlog.records.general import Block
from fieldlog.records.names import key
from fieldlog.records.numbers import convert
from fieldlog.records.specs import Choice, Clock, Day, Flag, Link, Many, Number, Numbers, Spec, Text, Time, Values

AirTemp = Number("Air temperature", "°C", low=-80, high=100, usual=(-25, 50))
Humidity = Number("Humidity", "%", high=105, usual=(5, 105))  # a wet sensor reads over 100
Until = Time("Until", help="When the work ended.")
MEMBERS = "flat boundary stiffener primary opening complex"
_MEMBER_LABELS = {"flat": "flat surface", "primary": "primary member", "complex": "complex area"}
_ABSENT = Many(
    Choice("Members it lacks", MEMBERS, labels=_MEMBER_LABELS), more=True, help="Annex 3 wants no readings on these."
)
_STAGE = Choice("Stage", "primary secondary erection", sticky=True)


def _percent(label: str, **options: Any) -> Number:
    return Number(label, "%", high=100, **options)


def _steel_temp(label: str) -> Number:
    return Number(label, "°C", low=-80, high=200, usual=(-25, 70))


class System(Record):
    """A coating system, with the limits from its maker's data sheet."""

    kind = "system"
    heading = "Coating system"
    hull_material = "steel"
    named_by = filed_by = "name"
    brief = "name maker ndft"
    set_up = True

    name: Annotated[str, Text("Name")]
    epoxy: Annotated[bool | None, Flag("Epoxy based")] = None
    ndft: Annotated[Decimal | None, Number("NDFT", "µm", positive=True, usual=(50, 1500))] = None
    max_dft: Annotated[Decimal | None, Number("Maximum DFT", "µm", positive=True)] = None
    coats: Annotated[int, Number("Spray coats", whole=True, high=10)] = 2
    stripe_coats: Annotated[int, Number("Stripe coats", whole=True, high=10)] = 2
    rh_max: Annotated[Decimal | None, _percent("Highest humidity")] = None
    steel_temp_min: Annotated[Decimal | None, _steel_temp("Lowest steel temperature")] = None
    steel_temp_max: Annotated[Decimal | None, _steel_temp("Highest steel temperature")] = None
    recoat_min_h: Annotated[Decimal | None, Number("Overcoat after", "h", high=100_000)] = None
    recoat_max_h: Annotated[Decimal | None, Number("Overcoat within", "h", high=100_000)] = None
    thinner_max: Annotated[Decimal | None, _percent("Most thinner")] = None
    primers: Annotated[tuple[str, ...] | None, Many(Text("Approved shop primers"))] = None
    light_top_coat: Annotated[bool | None, Flag("Light-coloured top coat")] = None
    primer_dft_min: Annotated[Decimal | None, Number("Thinnest shop primer", "µm", more=True)] = None
    primer_dft_max: Annotated[Decimal | None, Number("Thickest shop primer", "µm", more=True)] = None
    maker: Annotated[str | None, Text("Maker", more=True)] = None
    colours: Annotated[str | None, Text("Colours", more=True)] = None
    volume_solids: Annotated[Decimal | None, _percent("Volume solids", more=True)] = None
    type_approval: Annotated[str | None, Text("Type approval number", more=True)] = None
    approval_expires: Annotated[date | None, Day("Type approval expires", more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from self.ordered("ndft", "max_dft")
        yield from self.ordered("steel_temp_min", "steel_temp_max")
        yield from self.ordered("recoat_min_h", "recoat_max_h")
        yield from self.ordered("primer_dft_min", "primer_dft_max")


class Space(Record):
    """A tank or other space to be coated."""

    kind = "space"
    heading = "Space"
    hull_material = "steel"
    named_by = filed_by = "name"
    brief = "name use system area"
    set_up = True

    name: Annotated[str, Text("Name")]
    use: Annotated[str | None, Choice("Use", "ballast double-side hold void cargo-oil other")] = None
    system: Annotated[str | None, Link("Coating system", "system", sticky=True)] = None
    area: Annotated[Decimal | None, Number("Area", "m²", positive=True)] = None
    blocks: Annotated[tuple[str, ...] | None, Many(Text("Planned blocks"), help="Names, with commas between.")] = None
    by_contract: Annotated[bool, Flag("Held to PSPC by contract", more=True)] = False
    lacks: Annotated[tuple[str, ...] | None, _ABSENT] = None


class InZone(Record):
    """Belongs to a zone: a space, and optionally one block of it."""

    hull_material = "steel"

    space: Annotated[str, Link("Space", "space", sticky=True)]
    block: Annotated[str | None, Block] = None

    @property
    def zone(self) -> str:
        return zone_name(self.space, self.block)

    def topic(self, links: Links) -> str:
        return zone_topic(links["space"][0] or "", self.block)


def zone_topic(space_origin: str, block: str | None) -> str:
    """Where a zone's entries are filed: under the space's id, which outlasts a change of its name."""
    return f"{space_origin[:16]}/{key(block)}"


def zone_name(space: str, block: str | None) -> str:
    return f"{space} / {block}" if block else space


class PlannedBlock(InZone):
    """A block of a space, with its own area. Blocks without one share what is left of the space's."""

    kind = "block"
    heading = "Block"
    named_by = "block"
    brief = "space block area"
    set_up = True

    block: Annotated[str, Text("Block")]
    area: Annotated[Decimal | None, Number("Area", "m²", positive=True)] = None
    lacks: Annotated[tuple[str, ...] | None, _ABSENT] = None

    @property
    def identity(self) -> str:
        return f"{key(self.space)} {key(self.block)}"


class Climate(InZone):
    """Air and steel, before and during blasting and painting."""

    kind = "climate"
    heading = "Coating climate"
    brief = "space block air_temp rh wet_bulb: dew_point: steel_temp:"
    weather = True
    compared = "wet_bulb"

    air_temp: Annotated[Decimal, AirTemp]
    rh: Annotated[Decimal | None, Humidity] = None
    steel_temp: Annotated[Decimal | None, _steel_temp("Steel temperature")] = None
    wet_bulb: Annotated[Decimal | None, Number("Wet bulb", "°C", low=-80, high=100, more=True)] = None
    dew_point: Annotated[Decimal | None, Number("Dew point", "°C", low=-100, high=100, more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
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
    def campaign(self) -> tuple[str, str]:
        """Each job in service is judged apart from the newbuilding coat and from other jobs."""
        return self.phase, "" if self.phase == "newbuilding" else key(self.job)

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


class Surface(Work):
    """Surface preparation, and what was found after it."""

    kind = "surface"
    heading = "Surface preparation"
    brief = "space block stage target method grade"

    stage: Annotated[str, _STAGE]
    target: Annotated[str | None, Choice("Surface treated", "plate weld damage intact-primer butt")] = None
    method: Annotated[str, Choice("Preparation method", "blast sweep power-tool wash")]
    grade: Annotated[str | None, _GRADE] = None
    profile: Annotated[tuple[Decimal, ...] | None, Numbers("Profile", "µm", usual=(10, 200), when=_BLASTED)] = None
    comparator: Annotated[str | None, Choice("Comparator grade", "finer fine medium coarse coarser", when=_BLASTED)] = (
        None
    )
    dust_size: Annotated[int | None, Number("Dust size class", whole=True, high=5)] = None
    dust_quantity: Annotated[int | None, Number("Dust quantity rating", whole=True, high=5)] = None
    dust_visible: Annotated[bool | None, Flag("Dust visible")] = None
    oil: Annotated[bool | None, Flag("Oil found")] = None
    edge_radius: Annotated[Decimal | None, Number("Edge radius", "mm", usual=(0, 10))] = None
    edge_passes: Annotated[int | None, Number("Grinding passes", whole=True)] = None
    edge_equivalent: Annotated[str | None, Text("Equivalent edge treatment", more=True)] = None
    weld_grade: Annotated[str | None, Choice("Weld preparation", "P1 P2 P3")] = None
    damage_area: Annotated[Decimal | None, Number("Damaged area", "m²", when=_ERECTION)] = None
    largest_damage: Annotated[Decimal | None, Number("Largest damage", "m²", when=_ERECTION)] = None
    feathered: Annotated[bool | None, Flag("Overlap feathered", when=_ERECTION)] = None
    primer: Annotated[str | None, Text("Shop primer", recurs=True)] = None
    primer_removed: Annotated[Decimal | None, _percent("Primer removed", when=_INTACT)] = None
    primer_line: Annotated[str | None, Choice("Primer applied", "automatic by-hand", when=_PRIMARY)] = None
    primer_dft: Annotated[tuple[Decimal, ...] | None, Numbers("Primer thickness", "µm", when=_PRIMARY)] = None
    primer_cured: Annotated[bool | None, Flag("Primer cured", when=_PRIMARY)] = None
    plate: Annotated[str | None, Text("Plate", when=_PRIMARY)] = None
    until: Annotated[datetime | None, Until] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    abrasive: Annotated[str | None, Text("Abrasive", sticky=True, recurs=True, when=_BLASTED)] = None
    grain_size: Annotated[str | None, Text("Grain size", sticky=True, recurs=True, when=_BLASTED)] = None

    @property
    def blasted(self) -> bool:
        return self.method in _BLASTED[1:]

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.stage, self.target and self.target in ("weld", "butt")


class Salt(Work):
    """Soluble salt, as a figure or from the conductivity of a Bresle patch."""

    kind = "salt"
    heading = "Salt test"
    brief = "space block stage nacl conductivity"

    stage: Annotated[str, _STAGE]
    nacl: Annotated[Decimal | None, Number("Salt as NaCl", "mg/m²", usual=(0, 500))] = None
    conductivity: Annotated[Decimal | None, Number("Conductivity", "µS/cm")] = None
    blank: Annotated[Decimal | None, Number("Blank", "µS/cm")] = None
    factor: Annotated[Decimal | None, Number("Kit factor", positive=True, usual=(0.3, 8))] = None
    volume: Annotated[Decimal | None, Number("Water volume", "ml", positive=True, usual=(1, 20))] = None
    patch_area: Annotated[Decimal, Number("Patch area", "cm²", positive=True, more=True)] = Decimal("12.5")
    plate: Annotated[str | None, Text("Plate", when=_PRIMARY)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.conductivity is None:
            if self.nacl is None:
                yield "nacl", _("give the salt level or the conductivity")
        elif self.factor is None and self.volume is None:
            yield "factor", _("give the kit's factor or the water volume: it can decide the verdict")
        elif self.blank is not None and self.blank > self.conductivity:
            yield "blank", _("cannot be above the conductivity")

    @property
    def aspects(self) -> tuple[object, ...]:
        return (self.stage == "primary",)


_STRIPE = ("type", "stripe")


class Coat(Work):
    """One coat of paint."""

    kind = "coat"
    heading = "Coat"
    brief = "space block type number tool batch"

    type: Annotated[str, Choice("Type of coat", "full stripe primer touch-up")]
    number: Annotated[int | None, Number("Coat number", whole=True, low=1, high=20)] = None
    tool: Annotated[str | None, Choice("Tool", "spray brush roller")] = None
    target: Annotated[str | None, Choice("Striped on", "edges welds scallops", when=_STRIPE)] = None
    butts_omitted: Annotated[bool | None, Flag("Omitted on butt welds", when=_STRIPE)] = None
    batch: Annotated[str | None, Text("Batch", sticky=True, recurs=True)] = None
    area: Annotated[Decimal | None, Number("Area", "m²")] = None
    thinner: Annotated[Decimal | None, _percent("Thinner")] = None
    wet_film: Annotated[tuple[Decimal, ...] | None, Numbers("Wet film", "µm", usual=(30, 1500))] = None
    ventilation: Annotated[bool | None, Flag("Ventilated")] = None
    until: Annotated[datetime | None, Until] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.number is None and self.type in ("full", "stripe"):
            yield "number", _("is required")

    @property
    def aspects(self) -> tuple[object, ...]:
        return self.type, self.number


@dataclass(frozen=True, eq=False)
class CoatNumber(Choice):
    """A coat's number, or "final"."""

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        try:
            return str(Number("", whole=True, low=1, high=20).parse(value, earlier, clock))
        except ValueError:
            return super().parse(value, earlier, clock)


_FILM_UNIT: Spec = Choice("Unit", "um mil", labels={"um": "µm"}, also={"mils": "mil"}, sticky=True, more=True)
_MEMBER = Choice("Member", MEMBERS + " extra", labels=_MEMBER_LABELS)


class Dft(Work):
    """A set of dry film thickness readings."""

    kind = "dft"
    heading = "Film thickness (DFT)"
    brief = "space block coat: member readings"

    coat: Annotated[str, CoatNumber("After coat", "final 1 2 3 4", sticky=True)] = "final"
    member: Annotated[str | None, _MEMBER] = None
    extent: Annotated[
        Decimal | None,
        Number("Extent", positive=True, help="m² of a flat or complex area, m of a boundary or span, or openings."),
    ] = None
    unit: Annotated[str, _FILM_UNIT] = "um"
    readings: Annotated[tuple[Decimal, ...], Numbers("Readings", "µm", unit_from="unit")]
    replaces: Annotated[
        tuple[int, ...] | None,
        Numbers(
            "Replaces readings", whole=True, low=1, more=True, help="Positions, from 1, in the set that is retested."
        ),
    ] = None

    @property
    def microns(self) -> tuple[Decimal, ...]:
        return self.readings if self.unit == "um" else tuple(convert(each, "mil", "µm") for each in self.readings)

    @property
    def subject(self) -> object:
        return self.campaign, self.coat

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.replaces and not self.retest_of:
            yield "replaces", _("needs retest_of, the set whose readings it replaces")
        elif self.replaces and not len(set(self.replaces)) == len(self.replaces) == len(self.readings):
            yield "replaces", _("needs one reading for each position, and no position twice")

    @property
    def aspects(self) -> tuple[object, ...]:
        return None if self.member == "extra" else self.member, None if self.replaces else self.extent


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

    stage: Annotated[str, Choice("Stage inspected", "primary secondary erection coat final")] = "final"
    result: Annotated[str | None, _RESULT] = None
    remarks: Annotated[str | None, Text("Remarks", lines=True)] = None
    defects: Annotated[int | None, Number("Defects marked", whole=True)] = None
    rechecked: Annotated[bool | None, Flag("Marked defects repaired and rechecked")] = None
    verified_by: Annotated[str | None, Text("Verified for the yard by", sticky=True, recurs=True)] = None

    @property
    def aspects(self) -> tuple[object, ...]:
        return (self.stage,)


class Condition(InZone):
    """The coating's condition in service."""

    kind = "condition"
    heading = "Coating condition"
    brief = "space block breakdown: edge_breakdown:"

    breakdown: Annotated[Decimal | None, _percent("Spot rust")] = None
    edge_breakdown: Annotated[Decimal | None, _percent("Rust on edges and welds")] = None
    hard_scale: Annotated[Decimal | None, _percent("Hard scale")] = None
    other_damage: Annotated[bool | None, Flag("Other coating damage")] = None
