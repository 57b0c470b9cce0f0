"""Records of the hull as built."""

from decimal import Decimal
from typing import Annotated, Any

from fieldlog.records.base import Record
from fieldlog.records.general import Part
from fieldlog.records.names import key
from fieldlog.records.specs import Choice, Flag, Listed, Number, Numbers, Text

Given = Decimal | None


def _size(label: str, unit: str, high: float, low: float = 0, **options: Any) -> Number:
    """The range is what a ship can have, so that millimetres are never taken for metres."""
    return Number(label, unit, positive=True, low=low, high=high, **options)


def _height(label: str) -> Number:
    return Number(label, "m", high=50, help="Above the highest point of the tank.")


_DECK = Choice(
    "Deck use",
    "accommodation weather cargo weather-cargo fishing",
    labels={"weather-cargo": "cargo on a weather deck", "fishing": "catch on a weather deck"},
)
_POSITION = Choice(
    "Position",
    "upper-deck superstructure sheltered open-fronted",
    labels={
        "upper-deck": "upper deck, or forward 0.25 L",
        "superstructure": "other superstructure deck",
        "sheltered": "inside an open superstructure",
        "open-fronted": "inside one with no front",
    },
)
_SIDES = Numbers(
    "Corrosion on each side", "mm", high=10, positive=True, help="From table 1 of CSR-B 3/3. One figure serves both."
)
# A repair may change these. All other figures say what the member has to bear.
_REBUILT = "outer_skin inner_skin core_thickness core_shear core_strength core_modulus skin_modulus plywood_strength"
_REBUILT += " inertia modulus_actual undercut leaks value"


class Measurement(Record):
    """A measured scantling or detail, held against what the rules require. Each item asks for a few of the fields."""

    kind = "measurement"
    heading = "Measurement"
    filed_by = "item"
    picks_rule = ("item", "built.")
    brief = "item part value"

    item: Annotated[str, Listed("Item", "built.")]
    part: Annotated[str | None, Part] = None
    unit: Annotated[str | None, Text("Unit", auto=True)] = None
    required: Annotated[Given, Number("On the approved drawing", unit_from="unit", positive=True)] = None
    spacing: Annotated[Given, _size("Spacing S", "m", 10, 0.05)] = None
    span: Annotated[Given, _size("Span l", "m", 30, 0.05)] = None
    head: Annotated[Given, _size("Head h", "m", 50)] = None
    breadth: Annotated[Given, _size("Breadth b", "m", 30, 0.05)] = None
    thickness: Annotated[Given, _size("Thickness t", "mm", 300, 0.5)] = None
    diameter: Annotated[Given, _size("Diameter", "mm", 10_000, 2)] = None
    difference: Annotated[Given, Number("Difference in thickness", "mm", high=300)] = None
    undercut: Annotated[Given, Number("Undercut", "mm", high=10)] = None
    corrosion: Annotated[Given, Number("Corrosion addition", "mm", high=15)] = None

    ends: Annotated[bool | None, Flag("Within 0.1 L of an end")] = None
    forward: Annotated[bool | None, Flag("Forward", help="Within the fore part that the rule names.")] = None
    engine_room: Annotated[bool | None, Flag("At the main engine")] = None
    hat: Annotated[bool | None, Flag("Hat section")] = None
    sniped: Annotated[bool | None, Flag("Sniped ends")] = None
    tank_or_cargo: Annotated[bool | None, Flag("Bounds a tank or bears cargo")] = None
    framing: Annotated[str | None, Choice("Framing", "longitudinal transverse")] = None
    position: Annotated[str | None, _POSITION] = None
    hatch_area: Annotated[Given, _size("Hatch area", "m²", 300)] = None

    deck: Annotated[str | None, _DECK] = None
    cargo_load: Annotated[Given, Number("Cargo load", "kN/m²", high=300)] = None
    deck_height: Annotated[Given, _size("Height between decks", "m", 10)] = None
    block_coefficient: Annotated[Given, _size("Block coefficient", "", 1)] = None
    inertia: Annotated[Given, Number("Least moment of inertia", "cm⁴", positive=True)] = None
    plate_width: Annotated[Given, _size("Web depth or crown width", "mm", 3000, 5)] = None
    modulus_required: Annotated[Given, Number("Section modulus required", "cm³", positive=True)] = None
    modulus_actual: Annotated[Given, Number("Section modulus as built", "cm³", positive=True)] = None
    plywood_strength: Annotated[Given, _size("Flexural strength, if plywood", "N/mm²", 150, 5)] = None

    outer_skin: Annotated[Given, _size("Outer skin", "mm", 50, 0.5)] = None
    inner_skin: Annotated[Given, _size("Inner skin", "mm", 50, 0.5)] = None
    core_thickness: Annotated[Given, _size("Core thickness", "mm", 200, 1)] = None
    core_shear: Annotated[Given, _size("Panel shear strength", "N/mm²", 30)] = None
    core_strength: Annotated[Given, _size("Core compressive strength", "N/mm²", 100)] = None
    core_modulus: Annotated[Given, _size("Core compressive modulus", "N/mm²", 30_000, 1)] = None
    skin_modulus: Annotated[Given, _size("Skin's tested flexural modulus", "N/mm²", 60_000, 1000)] = None

    side_corrosion: Annotated[tuple[Decimal, ...] | None, _SIDES] = None
    yield_stress: Annotated[Given, _size("Specified yield stress", "N/mm²", 1000, 100)] = None
    cargo_temp: Annotated[Given, Number("Highest cargo temperature", "°C", low=-200, high=400)] = None
    clad: Annotated[bool | None, Flag("Clad plate")] = None
    screws: Annotated[str | None, Choice("Screws", "single twin")] = None
    post: Annotated[str | None, Choice("Propeller post", "fabricated cast bar")] = None
    dimension: Annotated[str | None, Choice("Dimension", "a b t1 t2 t3 td r", labels={"td": "tD", "r": "R"})] = None
    equipment_number: Annotated[Given, _size("Equipment number", "", 30_000)] = None

    overflow: Annotated[Given, _height("Top of the overflow")] = None
    bulkhead_deck: Annotated[Given, _height("Bulkhead deck")] = None
    coaming: Annotated[Given, _height("Top of the hatch coaming")] = None
    relief_valve: Annotated[Given, Number("Relief valve setting, as head", "m", high=50)] = None
    flooding: Annotated[Given, _height("Flooding level")] = None
    freeboard_deck: Annotated[Given, _height("Freeboard deck")] = None
    pump_head: Annotated[Given, Number("Ballast pump's greatest pressure, as head", "m", high=100)] = None
    leaks: Annotated[bool | None, Flag("Leak or deformation found")] = None

    value: Annotated[tuple[Decimal, ...], Numbers("Measured", unit_from="unit", help="The worst figure governs.")]

    @property
    def subject(self) -> object:
        return key(self.part)

    @property
    def aspects(self) -> tuple[object, ...]:
        return (self.required,)

    def assuming(self, **values: object) -> "Measurement":
        return self.holding(vars(self) | values)

    def under(self, earlier: "Measurement") -> "Measurement":
        """A retest, with the earlier measurement's spacing, loads and place, and all else that it leaves unsaid."""
        return earlier.assuming(**{name: value for name, value in self.given().items() if name in _REBUILT.split()})
