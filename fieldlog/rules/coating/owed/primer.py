"""Shop primer: how it went on, and its removal from each zone whose system does not list it."""

from collections.abc import Iterator
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Salt, Surface
from fieldlog.records.general import Confirmation
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import System
from fieldlog.rules.checklist import ship_requirement
from fieldlog.rules.coating.owed.zone import subject_of
from fieldlog.rules.coating.salt import coats_on_steel
from fieldlog.rules.coating.scope import held_spaces, system_of_coat
from fieldlog.rules.coating.stack import Sort, Stack, Zone
from fieldlog.rules.coating.stages import SURFACE
from fieldlog.rules.coating.surface import leaves_primer, removes_primer
from fieldlog.rules.coating.zones import stack_of, zones_of
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import Gap, Proof, lost_with, to_correct


@remembered
def _primaries(ledger: Ledger) -> list[Entry[Surface]]:
    return ledger.once(each for each in ledger.all(Surface) if each.record.is_primary and not each.record.in_service)


@ship_requirement("primary")
def primary_preparation(ledger: Ledger, item: Item) -> Iterator[Proof]:
    lifted, surfaces = ledger.filed(Confirmation, "shop-primer")[-1:], _primaries(ledger)
    if any(each.record.result == "not-applicable" for each in lifted):
        yield Proof(lifted, [])
    else:
        salts, gaps = [each for each in ledger.all(Salt) if each.record.is_primary], []
        recorded = (
            [e.method != "check", e.primer_dft, e.primer_cured is not None] for e in (e.record for e in surfaces)
        )
        if not surfaces or not all(map(any, zip(*recorded, strict=True))):
            text = _("Log the primary preparation, with the shop primer's thickness and cure.")
            gaps.append(Gap(text, Surface.kind, {"stage": "primary"}, lost=lost_with(ledger.ship_entry, "primary")))
        yield Proof([*surfaces, *salts], [*gaps, *_untested_plates(ledger, item, salts)])
    for zone in (zone for space in held_spaces(ledger) for zone in zones_of(ledger, space)):
        yield from primer_removal(ledger, zone)


def _untested_plates(ledger: Ledger, item: Item, salts: list[Entry[Salt]]) -> Iterator[Gap]:
    plates = {key(each.record.plate) for each in salts if each.record.plate}
    months = {f"{ledger.day(each.at):%Y-%m}" for each in salts}
    for entry in (each for each in _primaries(ledger) if each.record.method != "check"):
        surface, month = entry.record, f"{ledger.day(entry.at):%Y-%m}"
        start, lost = {"stage": "primary", "space": surface.space or ""}, lost_with(entry, "salt")
        fields = ["primer_line", *["plate"] * (surface.primer_line == "by-hand"), *item.words("asks")]
        yield from to_correct(entry, _("the primary preparation of {time}", time=ledger.time(entry.at)), fields)
        if surface.primer_line == "by-hand" and surface.plate and key(surface.plate) not in plates:
            plates.add(key(surface.plate))
            text = _("Log a salt test of plate {plate}, which was primed by hand.", plate=surface.plate)
            yield Gap(text, Salt.kind, start | {"plate": surface.plate}, lost=lost)
        elif surface.primer_line == "automatic" and month not in months:
            months.add(month)
            yield Gap(_("Log the primer line's salt test for {month}.", month=month), Salt.kind, start, lost=lost)


@remembered
def _primers_by_place(ledger: Ledger) -> dict[tuple[str, str], set[str]]:
    found: dict[tuple[str, str], set[str]] = {}
    for surface in (each.record for each in _primaries(ledger)):
        for space in surface.spaces or [""]:
            found.setdefault((key(space), key(surface.block)), set()).update(surface.names_in("primer"))
    return found


def _primers_on(ledger: Ledger, zone: Zone) -> set[str]:
    """Those logged for its space or for none; where its space has none of its own, all that the ship has."""
    known, space = _primers_by_place(ledger), key(zone.space.name)
    own = {each for block in (key(zone.block), "") for each in known.get((space, block), ())}
    return own.union(*(names for (where, _block), names in known.items() if not where or not own))


def _unlisted(primers: set[str], system: System | None) -> list[str]:
    return sorted({key(each): each for each in primers if not (system and system.lists(each))}.values())


def primer_removal(ledger: Ledger, zone: Zone) -> Iterator[Proof]:
    primers, coats = _primers_on(ledger, zone), ledger.in_zone(Coat, zone.space.name, zone.block)
    seen = (each.record for each in ledger.in_zone(Surface, zone.space.name, zone.block))
    primers = primers.union(e.primer for e in seen if e.primer and (e.target != "intact-primer" or e.method == "check"))
    if not any(_unlisted(primers, each) for each in (zone.system, *(system_of_coat(ledger, e) for e in coats))):
        return  # as nearly always, and then there is no need of its stack
    stack = stack_of(ledger, zone.space.name, zone.block)
    systems = [system_of_coat(ledger, each) for each in coats_on_steel(stack.own)] or [zone.system]
    unlisted = list(dict.fromkeys(name for each in systems for name in _unlisted(primers, each)))
    if unlisted and not any(each.sort == Sort.ZONE for each in stack.removed):
        yield _removal(ledger, stack, ", ".join(unlisted))


def _removal(ledger: Ledger, stack: Stack, primer: str) -> Proof:
    own, gaps = stack.own, []
    aimed = (each for section in own.sections for each in section.preparations if removes_primer(each.record))
    removals = [
        each for each in aimed if not leaves_primer(each.record) or blocking(ledger, each)
    ]  # one fault is enough
    treated = [e.record for e in ledger.standing(e for e in own.preparations if e.record.bares or e in removals)]
    done = sum(((each.area or 0) * (each.primer_removed or Decimal(100)) / 100 for each in treated), Decimal(0))
    sized, share = all(each.record.area for each in removals), ledger.pack.rules["pspc.surface.grade"]["removed"]
    if not removals or (sized and own.area and done * 100 < own.area * share):
        text = _("Log the removal of shop primer {primer}, which the system does not list.", primer=primer)
        text += f" ({figure(done)} / {figure(own.area)} m²)" if removals and own.area else ""
        start = {"stage": "secondary", "target": "intact-primer", "method": "blast"}
        gaps.append(Gap(text, Surface.kind, start, lost=lost_with(own.coats[0], "primer") if own.coats else ""))
    return Proof(removals, gaps, SURFACE, _("removal of {primer}", primer=primer), subject_of(stack, own))
