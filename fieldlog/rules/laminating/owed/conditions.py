"""When the pack's documents and confirmations apply to a boat, and the moments that attendance is ordered by."""

from collections.abc import Callable, Iterable

from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.laminating import Bond, Layup, Lot, Mix, PostCure
from fieldlog.records.testing import LaminateTest, MaterialTest
from fieldlog.rules.checklist import Milestone, milestone
from fieldlog.rules.laminating.glass import plies_of
from fieldlog.rules.laminating.lots import NO_APPROVAL
from fieldlog.rules.laminating.owed.tests import omissions
from fieldlog.rules.laminating.panels import STAGES
from fieldlog.rules.laminating.parts import is_cored, joinable_from, laminates
from fieldlog.rules.laminating.usage import layups_in_boat, lots_in, works_in_boat
from fieldlog.rules.ledger import Ledger, R
from fieldlog.rules.requirements import condition


def _some(kind: type[R], test: Callable[[R], object] = bool) -> Callable[[Ledger], bool]:
    return lambda ledger: any(test(each.record) for each in ledger.all(kind) if not each.record.is_discarded)


def _lots_used(ledger: Ledger) -> Iterable[Lot]:
    return (lot for each in works_in_boat(ledger) for lot in lots_in(ledger, each))


condition["fuel-tanks"] = lambda ledger: bool(ledger.ship.frp_fuel_tanks)
condition["id-number"] = lambda ledger: bool(ledger.ship.international and (ledger.ship.gt or 300) >= 300)
condition["bolted"] = _some(Measurement, lambda measured: measured.item.startswith("bolt-"))
condition["filler"] = _some(Mix, lambda mix: mix.filler)
condition["laid"] = _some(Layup, lambda layup: layup.lays_glass)
condition["by-hand"] = _some(Layup, lambda layup: layup.method in ("hand", "spray"))
condition["not-by-hand"] = _some(Layup, lambda layup: layup.method in ("spray", "infusion"))
condition["spray"] = _some(Layup, lambda layup: layup.method == "spray")
condition["infusion"] = _some(Layup, lambda layup: layup.method == "infusion")
condition["bond-line-not-given"] = _some(Bond, lambda bond: bond.method == "adhesive" and not bond.bond_line_mm)
condition["degreasing-not-given"] = _some(Bond, lambda bond: bond.degreased is None)
condition["cored"] = lambda ledger: any(is_cored(ledger, each) for each in laminates(ledger))
condition["omitted-tests"] = lambda ledger: any(omissions(ledger, each) for each in STAGES)


@condition("adhesive")
def _adhesive(ledger: Ledger) -> bool:
    bonds = (each for each in works_in_boat(ledger) if isinstance(each.record, Bond))
    used = any(lot.material == "adhesive" for each in bonds for lot in lots_in(ledger, each))
    return used or _some(Bond, lambda bond: bond.method == "adhesive")(ledger)


@condition("special-fabric")
def _special_fabric(ledger: Ledger) -> bool:
    used = any(lot.material == "fabric" for lot in _lots_used(ledger))
    return used or _some(Layup, lambda layup: any(each.is_special for each in plies_of(layup)))(ledger)


@condition("heat-cure")
def _heat_cure(ledger: Ledger) -> bool:
    return _some(PostCure)(ledger) or _some(Layup, lambda layup: layup.heat_cured)(ledger)


@condition("timber")
def _timber(ledger: Ledger) -> bool:
    wood = any(lot.core_type == "wood" for lot in _lots_used(ledger))
    return wood or _some(Measurement, lambda measured: measured.plywood_strength)(ledger)


@condition("undated-certificate")
def _undated_certificate(ledger: Ledger) -> bool:
    return any(e.certificate and not e.certificate_expires for e in _lots_used(ledger) if e.material not in NO_APPROVAL)


@condition("unregistered-machine")
def _unregistered_machine(ledger: Ledger) -> bool:
    """One that is named as the test's instrument is judged by its calibration."""
    return any(not each.record.instrument for kind in (LaminateTest, MaterialTest) for each in ledger.all(kind))


def _last(name: str, works: Iterable[AnyEntry]) -> Milestone | None:
    last = max(works, key=lambda each: each.record.finished, default=None)
    return Milestone(name, last.record.finished, last) if last else None


@milestone("first-layup")
def _first_layup(ledger: Ledger) -> Milestone | None:
    return next((Milestone(_("the first lay-up"), each.at, each) for each in layups_in_boat(ledger)), None)


@milestone("first-joint")
def _first_joint(ledger: Ledger) -> Milestone | None:
    """The day of the first bond, or sooner if deck and side were both there to be joined."""
    bonds = [each for each in works_in_boat(ledger) if isinstance(each.record, Bond)][:1]
    moments = [(each.at.astimezone(ledger.zone).replace(hour=0, minute=0, second=0), each) for each in bonds]
    moments += [(since.at, since)] if (since := joinable_from(ledger)) else []
    if not moments:
        return _first_layup(ledger)
    return Milestone(_("the moulding of the parts that are joined"), *min(moments, key=lambda each: each[0]))


milestone["last-layup"] = lambda ledger: _last(_("the last lay-up"), layups_in_boat(ledger))
milestone["last-moulding"] = lambda ledger: _last(_("the last lay-up or bond"), works_in_boat(ledger))
