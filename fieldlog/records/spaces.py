"""What is to be coated and with what: systems, spaces and blocks, and the zone that an entry belongs to."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from fieldlog.i18n import _
from fieldlog.records.base import Fault, Links, Record
from fieldlog.records.general import Block
from fieldlog.records.names import key
from fieldlog.records.specs import Choice, Clock, Day, Flag, Link, Many, Number, NumberOrUnlimited, Text

MEMBERS = "flat boundary stiffener primary opening complex"
MEMBER_LABELS = {"flat": "flat surface", "primary": "primary member", "complex": "complex area"}
SHARED = "+"  # begins the topic of an entry that serves several spaces, and joins their ids
SPACE = Link("Space", "space", sticky=True)
_ABSENT = Many(
    Choice("Members it lacks", MEMBERS, labels=MEMBER_LABELS), more=True, help="Annex 3 wants no readings on these."
)


def percent(label: str, **options: Any) -> Number:
    return Number(label, "%", high=100, **options)


def steel_temp(label: str) -> Number:
    return Number(label, "°C", low=-80, high=200, usual=(-25, 70))


_ACCEPTANCE = Choice(
    "Film standard",
    "90-10 iso-19840 sspc-pa2",
    labels={"90-10": "90/10", "iso-19840": "ISO 19840", "sspc-pa2": "SSPC-PA 2"},
    more=True,
    help="A space that is held to PSPC always keeps 90/10.",
)
_CORRECTION = Number(
    "Correction", "µm", high=100, when=("acceptance", "iso-19840"), help="Taken off each reading, for the profile."
)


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
    rh_max: Annotated[Decimal | None, percent("Highest humidity")] = None
    steel_temp_min: Annotated[Decimal | None, steel_temp("Lowest steel temperature")] = None
    steel_temp_max: Annotated[Decimal | None, steel_temp("Highest steel temperature")] = None
    recoat_min_h: Annotated[Decimal | None, Number("Overcoat after", "h", high=100_000)] = None
    recoat_max_h: Annotated[
        Decimal | Literal["unlimited"] | None,
        NumberOrUnlimited("Overcoat within", "h", high=100_000, help="In hours, or “unlimited”."),
    ] = None
    thinner_max: Annotated[Decimal | None, percent("Most thinner")] = None
    primers: Annotated[tuple[str, ...] | None, Many(Text("Approved shop primers"))] = None
    light_top_coat: Annotated[bool | None, Flag("Light-coloured top coat")] = None
    acceptance: Annotated[str | None, _ACCEPTANCE] = None
    correction: Annotated[Decimal | None, _CORRECTION] = None
    primer_dft_min: Annotated[Decimal | None, Number("Thinnest shop primer", "µm", more=True)] = None
    primer_dft_max: Annotated[Decimal | None, Number("Thickest shop primer", "µm", more=True)] = None
    maker: Annotated[str | None, Text("Maker", more=True)] = None
    colours: Annotated[str | None, Text("Colours", more=True)] = None
    volume_solids: Annotated[Decimal | None, percent("Volume solids", more=True)] = None
    type_approval: Annotated[str | None, Text("Type approval number", more=True)] = None
    approval_expires: Annotated[date | None, Day("Type approval expires", more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from self.ordered("ndft", "max_dft")
        yield from self.ordered("steel_temp_min", "steel_temp_max")
        if self.recoat_limit is not None:
            yield from self.ordered("recoat_min_h", "recoat_max_h")
        yield from self.ordered("primer_dft_min", "primer_dft_max")

    @property
    def recoat_limit(self) -> Decimal | None:
        """None where the maker sets none, or it is not given."""
        return None if self.recoat_max_h == "unlimited" else self.recoat_max_h

    def lists(self, primer: str | None) -> bool:
        return key(primer) in map(key, self.primers or ())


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
    erection_joints: Annotated[
        bool | None, Flag("Has erection joints", more=True, help="Say no if its blocks are not welded together in it.")
    ] = None
    by_contract: Annotated[bool, Flag("Held to PSPC by contract", more=True)] = False
    lacks: Annotated[tuple[str, ...] | None, _ABSENT] = None


class InZone(Record):
    """Belongs to a zone: a space, and optionally one block of it."""

    hull_material = "steel"

    space: Annotated[str | None, SPACE]
    block: Annotated[str | None, Block] = None

    @property
    def spaces(self) -> tuple[str, ...]:
        """Every space that it serves, its own first."""
        space, others = self.space, self.__dict__.get("also_spaces")
        if space and others:
            return space, *(each for each in others if key(each) != key(space))
        return (space,) if space else ()

    @property
    def zone(self) -> str:
        return zone_name(self.space, self.block)

    def topic(self, links: Links) -> str:
        return zone_topic([each or "" for name in ("space", "also_spaces") for each in links.get(name, ())], self.block)

    def measures_again(self, original: Record) -> bool:
        everywhere = isinstance(original, InZone) and set(map(key, original.spaces)) <= set(map(key, self.spaces))
        return everywhere and super().measures_again(original)


def zone_topic(space_origins: Sequence[str], block: str | None) -> str:
    """Where a zone's entries are filed: under the space's id, which outlasts a change of its name."""
    heads = list(dict.fromkeys(origin[:16] for origin in space_origins))
    return f"{SHARED * (len(heads) > 1)}{SHARED.join(heads)}/{key(block)}"


def topic_heads(topic: str) -> list[str]:
    """What comes before the block: the id of each space, or for other kinds the name that they are filed by."""
    head = topic.partition("/")[0]
    return head[1:].split(SHARED) if head.startswith(SHARED) else [head]


def zone_name(space: str | None, block: str | None) -> str:
    return " / ".join(filter(None, (space or _("(no space)"), block)))


class PlannedBlock(InZone):
    """A block of a space, with its own area. Blocks without one share what is left of the space's."""

    kind = "block"
    heading = "Block"
    named_by = "block"
    brief = "space block area"
    set_up = True

    space: Annotated[str, SPACE]
    block: Annotated[str, Text("Block")]
    area: Annotated[Decimal | None, Number("Area", "m²", positive=True)] = None
    lacks: Annotated[tuple[str, ...] | None, _ABSENT] = None

    @property
    def identity(self) -> str:
        return f"{key(self.space)} {key(self.block)}"
