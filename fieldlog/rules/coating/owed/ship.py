"""What the coating technical file needs of the ship as a whole."""

from collections.abc import Iterator
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.records.coating import Coat, Inspection, Surface
from fieldlog.records.general import Person
from fieldlog.records.names import key
from fieldlog.records.spaces import Space, System
from fieldlog.rules.checklist import Milestone, milestone, per, ship_requirement
from fieldlog.rules.coating.inspection import QUALIFIED
from fieldlog.rules.coating.scope import any_held, held_spaces, is_held, system_of_coat
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import Gap, Proof, condition

_LONG = Decimal(100)  # m


@condition("pspc")
def _under_pspc(ledger: Ledger) -> bool:
    return bool(held_spaces(ledger))


@per("system")
@remembered
def _systems(ledger: Ledger) -> list[str]:
    """Each held space's, and each that a coat in one stores."""
    coats = (each for each in ledger.all(Coat) if is_held(ledger, each.record.space))
    stored = (system.name for each in coats if (system := system_of_coat(ledger, each)))
    return list(dict.fromkeys([*(space.system for space in held_spaces(ledger) if space.system), *stored]))


def _people(ledger: Ledger, *qualifications: str) -> dict[str, AnyEntry]:
    people = {key(each.record.name): each for each in ledger.all(Person) if each.record.qualification in qualifications}
    return {each.record.name: each for each in people.values()}


@per("inspector")
def _inspectors(ledger: Ledger) -> list[str]:
    return list(_people(ledger, *QUALIFIED))


@per("assistant")
def _assistants(ledger: Ledger) -> list[str]:
    return list(_people(ledger, "assistant"))


@milestone("first-preparation")
def _first_preparation(ledger: Ledger) -> Milestone | None:
    held = (each for each in ledger.all(Surface) if any_held(ledger, each.record.spaces) and not each.record.in_service)
    return next((Milestone(_("the first preparation"), each.at, each) for each in held), None)


@milestone("last-inspection")
def _last_inspection(ledger: Ledger) -> Milestone | None:
    held = (e for e in reversed(ledger.all(Inspection)) if is_held(ledger, e.record.space) and not e.record.in_service)
    return next((Milestone(_("the last inspection"), each.at, each) for each in held), None)


@ship_requirement("spaces")
def _spaces(ledger: Ledger, item: Item) -> Iterator[Proof]:
    spaces = ledger.all(Space)
    gaps = [] if spaces else [Gap(_("Add the spaces to be coated."), Space.kind)]
    yield Proof(spaces, [*gaps, *(Gap(text, "ship") for text in _impossible_particulars(ledger))])


def _impossible_particulars(ledger: Ledger) -> Iterator[str]:
    """A slip such as 36.000 GT would lift all of PSPC."""
    ship = ledger.ship
    length = ship.lf or ship.length or Decimal(0)
    if ship.gt and max(ship.gt, _LONG) <= length:
        yield _("No ship of {length} m is of {gt} GT. Correct her particulars.", length=length, gt=ship.gt)
    if ship.lf and ship.length and ship.lf * 2 < ship.length:
        yield _("Lf {lf} m does not fit L {length} m. Correct her particulars.", lf=ship.lf, length=ship.length)


@ship_requirement("inspectors")
def _an_inspector(ledger: Ledger, item: Item) -> Iterator[Proof]:
    people = list(_people(ledger, *QUALIFIED).values())
    yield Proof(people, [] if people else [Gap(_("Add a qualified coating inspector."), Person.kind)])


@ship_requirement("top-coat")
def _light_top_coat(ledger: Ledger, item: Item) -> Iterator[Proof]:
    for name in _systems(ledger):
        for entry in ledger.all_named(System, name)[-1:]:
            text = _("{name}: the top coat must be light-coloured. Correct the system to state that it is.", name=name)
            yield Proof([entry], [] if entry.record.light_top_coat else [Gap(text, about=entry)], detail=name)
