"""What must be in a logbook before work can be judged, in the order in which it is best entered."""

from typing import NamedTuple

from fieldlog.i18n import N_
from fieldlog.records import Record
from fieldlog.records.general import Instrument, Person
from fieldlog.records.laminating import Lot, Schedule
from fieldlog.records.spaces import PlannedBlock, Space, System
from fieldlog.rules.ledger import Ledger


class Step(NamedTuple):
    kind: type[Record]
    purpose: str
    optional: bool = False


_STEPS = {
    "steel": (
        Step(Person, N_("Who inspects, with their certificate.")),
        Step(Instrument, N_("Each gauge, with its calibration.")),
        Step(System, N_("The figures from the paint's data sheet.")),
        Step(Space, N_("Each tank, with its area and its blocks.")),
        Step(PlannedBlock, N_("Only where a tank's blocks differ in area."), optional=True),
    ),
    "frp": (
        Step(Person, N_("Who supervises, with their years of experience.")),
        Step(Instrument, N_("Scales and meters, with their calibration."), optional=True),
        Step(Lot, N_("Each lot of resin, hardener and glass.")),
        Step(Schedule, N_("The plies of each part, from the approved drawing.")),
    ),
}


def steps_of(ledger: Ledger) -> tuple[Step, ...]:
    return _STEPS.get(ledger.ship.material, ())


def steps_left(ledger: Ledger) -> list[Step]:
    return [each for each in steps_of(ledger) if not each.optional and not ledger.all(each.kind)]
