"""Records of the test room (ClassNK Rules for FRP ships, chapter 4)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from fieldlog.i18n import _
from fieldlog.records.base import Fault
from fieldlog.records.general import Part
from fieldlog.records.laminating import Frp
from fieldlog.records.plies import PLIES
from fieldlog.records.specs import Choice, Cites, Clock, Day, Flag, Link, Listed, Many, Number, Numbers, Text

Results = tuple[Decimal, ...] | None


def _size(label: str, unit: str = "mm", **options: Any) -> Numbers:
    return Numbers(label, unit, positive=True, help="One figure for each specimen, or one for all.", **options)


class GlassContent(Frp):
    """Glass content by burn-off."""

    kind = "glass-content"
    heading = "Glass content"
    filed_by = "part"
    brief = "part reinforcement"

    part: Annotated[str, Part]
    reinforcement: Annotated[str, Choice("Reinforcement", "mat roving-cloth mixed")]
    target: Annotated[Decimal | None, Number("Target", "%", high=100, when=("reinforcement", "mixed"))] = None
    crucible_g: Annotated[Decimal, Number("Crucible", "g")]
    with_sample_g: Annotated[Decimal, Number("With sample", "g")]
    after_burn_g: Annotated[Decimal, Number("After burning", "g")]
    lot: Annotated[str | None, Link("Lot", "lot", more=True)] = None
    layup: Annotated[str | None, Cites("Lay-up", "layup", more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        if self.with_sample_g <= self.crucible_g:
            yield "with_sample_g", _("must be above the weight of the crucible")
        elif not self.crucible_g <= self.after_burn_g <= self.with_sample_g:
            yield "after_burn_g", _("must lie between the weights of the crucible and of the crucible with the sample")


class Witnessed(Frp):
    """A test, with what its report must state (4.4.4-4; Guidance 4.1.2-2(5))."""

    trailing = True

    witness: Annotated[str | None, Text("Witnessed by", sticky=True, recurs=True)] = None
    room: Annotated[str | None, Text("Test room", more=True, sticky=True)] = None
    room_temp: Annotated[Decimal | None, Number("Room temperature", "°C", low=-80, high=100, more=True)] = None
    room_rh: Annotated[Decimal | None, Number("Room humidity", "%", high=105, more=True)] = None
    machine: Annotated[str | None, Text("Testing machine", more=True, sticky=True)] = None
    moulded_on: Annotated[date | None, Day("Moulded on", more=True)] = None
    moulding: Annotated[str | None, Text("Moulding method and conditions", more=True)] = None
    additives: Annotated[str | None, Text("Hardener, accelerator and amounts", more=True)] = None
    filler: Annotated[str | None, Text("Filler and amount", more=True)] = None
    sampling: Annotated[str | None, Text("How specimens were taken", more=True)] = None
    specimens: Annotated[str | None, Text("Specimen shape and size", more=True)] = None

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        for result, raws in self.raw_figures().items():
            lists = {name: figures for name in raws.split() if (figures := getattr(self, name))}
            count = max(map(len, lists.values()), default=0)
            for name, figures in lists.items():
                if len(figures) not in (1, count):
                    yield name, _("expected one figure, or one for each of the {count} specimens", count=count)
            if getattr(self, result) and raws.split()[0] in lists:
                yield result, _("give the results or the figures to compute them from, not both")

    def raw_figures(self) -> dict[str, str]:
        """For each list of results, the lists that it can be computed from; the measured one comes first."""
        raise NotImplementedError


MEMBERS_TESTED = Choice("Stands for", "bottom-shell side-shell upper-deck bulkhead")
_SANDWICH = ("sandwich", "yes")


class LaminateTest(Witnessed):
    """A test of the hull's laminate. Type each specimen's result, or its load and size."""

    kind = "laminate-test"
    heading = "Laminate test"
    filed_by = "part"
    brief = "part stage witness"

    stage: Annotated[str, Choice("Test stage", "material strength")]
    part: Annotated[str, Part]
    stands_for: Annotated[tuple[str, ...] | None, Many(MEMBERS_TESTED, help="Members with this same lay-up.")] = None
    tensile: Annotated[Results, Numbers("Tensile strength", "N/mm²", usual=(20, 900))] = None
    tensile_modulus: Annotated[Results, Numbers("Tensile modulus", "N/mm²", usual=(1000, 60_000))] = None
    flexural: Annotated[Results, Numbers("Flexural strength", "N/mm²", usual=(20, 900))] = None
    flexural_modulus: Annotated[Results, Numbers("Flexural modulus", "N/mm²", usual=(1000, 60_000))] = None
    barcol: Annotated[Results, Numbers("Barcol hardness", high=100)] = None
    glass_content: Annotated[Results, Numbers("Glass content", "%", high=100)] = None
    thickness: Annotated[Results, Numbers("Thickness", "mm")] = None
    design_tensile: Annotated[
        Decimal | None, Number("Design tensile strength", "N/mm²", when=("stage", "strength"))
    ] = None
    design_flexural: Annotated[
        Decimal | None, Number("Design flexural strength", "N/mm²", when=("stage", "strength"))
    ] = None
    taken_from: Annotated[str | None, Text("Taken from", when=("stage", "strength"))] = None
    lots: Annotated[tuple[str, ...] | None, Many(Link("Glass, resin and core lots", "lot"))] = None
    plies: Annotated[str | None, PLIES] = None
    tensile_load: Annotated[Results, Numbers("Tensile breaking load", "N", more=True)] = None
    tensile_slope: Annotated[Results, Numbers("Load per extension", "N/mm", more=True)] = None
    tensile_width: Annotated[Results, _size("Tensile specimen width", more=True)] = None
    tensile_thickness: Annotated[Results, _size("Tensile specimen thickness", more=True)] = None
    gauge_length: Annotated[Results, _size("Gauge length", more=True)] = None
    flexural_load: Annotated[Results, Numbers("Flexural breaking load", "N", more=True)] = None
    flexural_slope: Annotated[Results, Numbers("Load per deflection", "N/mm", more=True)] = None
    flexural_width: Annotated[Results, _size("Flexural specimen width", more=True)] = None
    flexural_thickness: Annotated[Results, _size("Flexural specimen thickness", more=True)] = None
    span: Annotated[Results, _size("Span", more=True)] = None
    sandwich: Annotated[bool, Flag("Sandwich panel")] = False
    core: Annotated[str | None, Link("Core lot", "lot", only=("material", "core"), when=_SANDWICH)] = None
    sandwich_thickness: Annotated[Results, Numbers("Panel thickness", "mm", when=_SANDWICH)] = None
    sandwich_shear: Annotated[Results, Numbers("Panel shear strength", "N/mm²", when=_SANDWICH)] = None
    sandwich_tensile: Annotated[Results, Numbers("Panel tensile strength", "N/mm²", when=_SANDWICH)] = None
    shear_load: Annotated[Results, Numbers("Load at core failure", "N", when=_SANDWICH)] = None
    sandwich_load: Annotated[Results, Numbers("Panel breaking load", "N", when=_SANDWICH)] = None
    sandwich_width: Annotated[Results, _size("Panel specimen width", when=_SANDWICH)] = None
    skin_thickness: Annotated[Results, _size("Mean skin thickness", when=_SANDWICH)] = None
    core_thickness: Annotated[Results, _size("Core thickness", when=_SANDWICH)] = None
    modulus_ratio: Annotated[Results, _size("Core modulus over skin modulus", "", when=_SANDWICH)] = None

    def raw_figures(self) -> dict[str, str]:
        return LAMINATE_RAW

    @property
    def designed(self) -> dict[str, Decimal | None]:
        return {"tensile": self.design_tensile, "flexural": self.design_flexural}

    @property
    def subject(self) -> object:
        return self.stage


LAMINATE_RAW = {
    "tensile": "tensile_load tensile_width tensile_thickness",
    "tensile_modulus": "tensile_slope tensile_width tensile_thickness gauge_length",
    "flexural": "flexural_load flexural_width flexural_thickness span",
    "flexural_modulus": "flexural_slope flexural_width flexural_thickness span",
    "sandwich_shear": "shear_load sandwich_width skin_thickness core_thickness",
    "sandwich_tensile": "sandwich_load sandwich_width skin_thickness core_thickness modulus_ratio",
}
_CERTIFIED = "From the certificate or the maker's data sheet."


class MaterialTest(Witnessed):
    """One property of one raw material lot. Type each specimen's result, or the figures that it comes from."""

    kind = "material-test"
    heading = "Raw material test"
    picks_rule = ("tested", "frp.material.")
    brief = "lot tested results witness"

    lot: Annotated[str, Link("Lot", "lot", sticky=True)]
    tested: Annotated[str, Listed("Property", "frp.material.")]
    unit: Annotated[str | None, Text("Unit", auto=True)] = None
    results: Annotated[Results, Numbers("Results", unit_from="unit")] = None
    minimum: Annotated[Decimal | None, Number("Least allowed", unit_from="unit", help=_CERTIFIED)] = None
    maximum: Annotated[Decimal | None, Number("Most allowed", unit_from="unit", help=_CERTIFIED)] = None
    force: Annotated[Results, Numbers("Load", "N")] = None
    slope: Annotated[Results, Numbers("Load per deflection", "N/mm")] = None
    weight: Annotated[Results, _size("Weight", "g")] = None
    weight_after: Annotated[Results, _size("Weight afterwards", "g")] = None
    sample_size: Annotated[Results, _size("Sample area (m²) or roving length (m)", "")] = None
    length: Annotated[Results, _size("Specimen length")] = None
    width: Annotated[Results, _size("Specimen width")] = None
    thickness: Annotated[Results, _size("Specimen thickness")] = None
    skin_thickness: Annotated[Results, _size("Mean skin thickness")] = None
    span: Annotated[Results, _size("Span or gauge length")] = None
    inner_span: Annotated[Results, _size("Inner span")] = None
    substrate_failure: Annotated[Results, Numbers("Substrate failure", "%", high=100)] = None
    cohesive_failure: Annotated[Results, Numbers("Cohesive failure", "%", high=100)] = None

    def raw_figures(self) -> dict[str, str]:
        measured = next((name for name in ("force", "slope", "weight") if getattr(self, name)), "force")
        sizes = "weight_after sample_size length width thickness skin_thickness span inner_span"
        return {"results": f"{measured} {sizes}"}

    def faults(self, clock: Clock) -> Iterator[Fault]:
        yield from super().faults(clock)
        yield from self.ordered("minimum", "maximum")

    @property
    def subject(self) -> object:
        return self.lot, self.tested
