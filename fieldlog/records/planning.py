"""What the planner asks. These are no kinds of entry: the lay-up and the buckets that follow are."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated

from fieldlog.records.general import Part
from fieldlog.records.laminating import AGENTS, GLASS_LOTS, METHOD, OVERLAP, RESIN_LOT, SANDED, STAGGER, Frp, Place
from fieldlog.records.plies import PLIES
from fieldlog.records.specs import Flag, Number


class Batch(Frp):
    """The resin for one lay-up."""

    heading = "Batch planner"

    part: Annotated[str | None, Part] = None
    plies: Annotated[str, PLIES]
    area: Annotated[Decimal, Number("Area", "m²", positive=True)]
    resin: Annotated[str | None, RESIN_LOT] = None
    lots: Annotated[tuple[str, ...] | None, AGENTS] = None
    bucket: Annotated[Decimal | None, Number("Bucket size", "kg", low=0.1, sticky=True)] = None
    hardener: Annotated[
        Decimal | None, Number("Hardener", "%", high=200, help="Empty means the middle of the maker's range.")
    ] = None
    by_volume: Annotated[bool | None, Flag("Hardener is measured in ml", more=True, sticky=True)] = None
    loss: Annotated[Decimal, Number("Allowance for loss", "%", high=100, usual=(5, 10), more=True)] = Decimal(5)


class LayupPlan(Batch):
    """A batch, with what the lay-up itself will record."""

    heading = "Start a lay-up"

    part: Annotated[str, Part]
    resin: Annotated[str, RESIN_LOT]
    place: Annotated[str, Place]
    glass: Annotated[tuple[str, ...] | None, GLASS_LOTS] = None
    overlap_mm: Annotated[Decimal | None, OVERLAP] = None
    stagger_mm: Annotated[Decimal | None, STAGGER] = None
    sanded: Annotated[bool | None, SANDED] = None
    method: Annotated[str, replace(METHOD, values="hand spray infusion", more=True)] = "hand"
