"""What the coating technical file needs of the ship as a whole."""

from collections.abc import Iterator

from fieldlog.i18n import _
from fieldlog.records.coating import Salt, Space, Surface, System
from fieldlog.records.general import Confirmation, Person
from fieldlog.records.names import key
from fieldlog.rules.checklist import condition, incomplete, per, requirement, wanted
from fieldlog.rules.coating.inspection import QUALIFIED
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.findings import Blocker
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item


def held_spaces(ledger: Ledger) -> list[Space]:
    return [each.record for each in ledger.all(Space) if is_held(ledger, each.record.name)]


@condition("pspc")
def _under_pspc(ledger: Ledger) -> bool:
    return bool(held_spaces(ledger))


@per("system")
def _systems(ledger: Ledger) -> list[str]:
    return list(dict.fromkeys(space.system for space in held_spaces(ledger) if space.system))


def _people(ledger: Ledger, *qualifications: str) -> list[str]:
    people = (each.record for each in ledger.all(Person))
    return list({key(each.name): each.name for each in people if each.qualification in qualifications}.values())


@per("inspector")
def _inspectors(ledger: Ledger) -> list[str]:
    return _people(ledger, *QUALIFIED)


@per("assistant")
def _assistants(ledger: Ledger) -> list[str]:
    return _people(ledger, "assistant")


@requirement("spaces")
def _spaces(ledger: Ledger, item: Item) -> Iterator[Blocker]:
    if not ledger.all(Space):
        yield wanted(item, _("Add the spaces to be coated."), "space")


@requirement("inspectors")
def _an_inspector(ledger: Ledger, item: Item) -> Iterator[Blocker]:
    if not _inspectors(ledger):
        yield wanted(item, _("Add a qualified coating inspector."), "person")


@requirement("top-coat")
def _light_top_coat(ledger: Ledger, item: Item) -> Iterator[Blocker]:
    for name in _systems(ledger):
        if (system := ledger.named(System, name)) and not system.light_top_coat:
            text = _("{name}: the top coat must be light-coloured. Correct the system to state that it is.", name=name)
            yield incomplete(item, text, ledger.all_named(System, name)[-1])


@requirement("primary")
def _primary_preparation(ledger: Ledger, item: Item) -> Iterator[Blocker]:
    if any(each.record.result == "not-applicable" for each in ledger.filed(Confirmation, "shop-primer")[-1:]):
        return
    entries = [each for each in ledger.all(Surface) if each.record.stage == "primary"]
    surfaces = [each.record for each in entries]
    salts = [each.record for each in ledger.all(Salt) if each.record.stage == "primary"]
    if not any(each.primer_dft for each in surfaces) or all(each.primer_cured is None for each in surfaces):
        text = _("Log the primary preparation, with the shop primer's thickness and cure.")
        yield wanted(item, text, "surface", stage="primary")
    plates = {key(each.plate) for each in salts if each.plate}
    months = {f"{ledger.day(each.at):%Y-%m}" for each in salts}
    for entry, surface in zip(entries, surfaces, strict=True):
        month, start = f"{ledger.day(surface.at):%Y-%m}", {"stage": "primary", "space": surface.space}
        if absent := surface.absent("primer_line") or (surface.primer_line == "by-hand" and surface.absent("plate")):
            text = _(
                "Correct the primary preparation of {time} to give: {what}.",
                time=ledger.time(surface.at),
                what=absent[0],
            )
            yield incomplete(item, text, entry)
        elif surface.primer_line == "by-hand" and key(surface.plate) not in plates:
            plates.add(key(surface.plate))
            text = _("Log a salt test of plate {plate}, which was primed by hand.", plate=surface.plate)
            yield wanted(item, text, "salt", plate=surface.plate, **start)
        elif surface.primer_line == "automatic" and month not in months:
            months.add(month)
            yield wanted(item, _("Log the primer line's salt test for {month}.", month=month), "salt", **start)
