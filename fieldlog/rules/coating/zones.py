"""A space's zones, and the stack of each, from the logbook."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Inspection, Surface, Work
from fieldlog.records.names import key, natural
from fieldlog.records.spaces import PlannedBlock, Space, System
from fieldlog.rules.coating.replay import KINDS, replay
from fieldlog.rules.coating.scope import system_of_coat
from fieldlog.rules.coating.stack import Coating, Limits, Sort, Stack, Zone
from fieldlog.rules.ledger import Ledger, remembered

Campaign = tuple[str, str]
NEWBUILDING: Campaign = ("newbuilding", "")


@remembered
def limits_of(ledger: Ledger) -> Limits:
    area, sampling = ledger.pack.rules["pspc.zone.area"], ledger.pack.rules["pspc.dft.sampling"]
    return Limits(area["covered"] / 100, area["patch_times"], area["patch_readings"], sampling["flat_m2"])


@remembered
def planned_blocks(ledger: Ledger, name: str) -> dict[str, str]:
    """Their names, by key."""
    space, sized = ledger.named(Space, name), ledger.in_space(PlannedBlock, name)
    return {key(each): each for each in (*((space and space.blocks) or ()), *(each.record.block for each in sized))}


def _is_built(work: Work) -> bool:
    return not work.in_service and not work.is_primary


def _blocks_worked(ledger: Ledger, space: Space) -> dict[str, str]:
    """With no plan: those that were prepared or painted as blocks, and not only patched in a space coated whole."""
    works = [each.record for kind in (Surface, Coat) for each in ledger.in_space(kind, space.name)]
    works = [each for each in works if _is_built(each) and key(each.space) == key(space.name)]
    prepared = [each for each in works if isinstance(each, Surface) and each.stage == "secondary"]
    whole = any(not each.block for each in prepared)
    return {key(each.block): each.block for each in (prepared if whole else works) if each.block}


@remembered
def _blocks(ledger: Ledger, name: str) -> dict[str, Zone]:
    """The zones that share the space's steel between them, by the key of their block."""
    if not (space := ledger.named(Space, name)):
        return {}
    system, lacks = ledger.named(System, space.system), space.lacks or ()
    if not (names := planned_blocks(ledger, name) or _blocks_worked(ledger, space)):
        return {"": Zone(space, None, system, space.area, lacks)}
    sized = {key(each.record.block): each.record for each in ledger.in_space(PlannedBlock, name)}
    areas = {each: block.area for each, block in sized.items() if block.area}
    rest = (space.area or 0) - sum(areas.values(), Decimal(0))
    share = rest / (len(names) - len(areas)) if rest > 0 and len(names) > len(areas) else None
    return {
        each: Zone(space, block, system, areas.get(each, share), lacks + ((each in sized and sized[each].lacks) or ()))
        for each, block in sorted(names.items(), key=lambda pair: natural(pair[1]))
    }


def zones_of(ledger: Ledger, space: Space) -> list[Zone]:
    """Those that owe a coat: its planned blocks; with no plan, the blocks worked on, or else the space itself."""
    return list(_blocks(ledger, space.name).values())


def _zone(ledger: Ledger, name: str, block: str | None) -> Zone:
    if zone := _blocks(ledger, name).get(key(block)):
        return zone
    space = ledger.named(Space, name) or Space.holding(Space.defaults() | {"name": name})  # it was voided
    area = None if block else space.area
    return Zone(space, block, ledger.named(System, space.system), area, space.lacks or (), owes_coat=False)


def stack_of(ledger: Ledger, space: str, block: str | None, campaign: Campaign = NEWBUILDING) -> Stack:
    known = _blocks(ledger, space).get(key(block))
    return _stack(ledger, space, known.block if known else block, campaign)


@remembered
def _stack(ledger: Ledger, space: str, block: str | None, campaign: Campaign) -> Stack:
    zone = _zone(ledger, space, block)
    logged: list[Entry[Work]] = [each for kind in KINDS for each in ledger.in_zone(kind, space, block)]
    logged += ledger.in_zone(Inspection, space, None) if block else ()  # a tank is often inspected as a whole
    entries = ledger.once(each for each in logged if each.record.campaign == campaign and not each.record.is_primary)
    painted_from = None
    if not zone.owes_coat and any(isinstance(each.record, Surface) for each in entries):
        coats = (each for each in ledger.in_space(Coat, space) if each.record.campaign == campaign)
        painted_from = next((each.at for each in coats), None)
    if block and zone.owes_coat and (whole := _stack(ledger, space, None, campaign)).removed:
        # The whole space was stripped. Its blocks start over, unless it is being coated whole.
        entries += (each for each in whole.own.preparations if each.record.bares)
    systems = {each: system_of_coat(ledger, each) for each in ledger.in_zone(Coat, space, block)}
    retested = ((each, ledger.retested(each)) for each in entries if each.record.retest_of)
    originals = {retest: ledger.twins(original)[0] for retest, original in retested if original}
    return replay(zone, entries, limits_of(ledger), systems, originals, painted_from)


def owed_stack(ledger: Ledger, space: str, block: str | None) -> Stack:
    """As `stack_of`. A space that was stripped whole owes its new coat as a whole, or block by block."""
    stack, whole = stack_of(ledger, space, block), stack_of(ledger, space, None)
    stripped = not whole.zone.owes_coat and whole.own.sort == Sort.ZONE
    spared = not stack.own.layers and (stack is whole) != bool(whole.own.layers)
    return replace(stack, own=replace(stack.own, sort=Sort.OTHER)) if stripped and spared else stack


def stacks_in(ledger: Ledger, space: Space) -> list[Stack]:
    """Of each zone that owes a coat, then of any other that has been worked in."""
    zones = _blocks(ledger, space.name)
    works = (each.record for kind in KINDS for each in ledger.in_space(kind, space.name))
    others = {key(each.block): each.block for each in works if _is_built(each) and key(each.block) not in zones}
    return [owed_stack(ledger, space.name, block) for block in (*(e.block for e in zones.values()), *others.values())]


class Place(NamedTuple):
    stack: Stack
    coating: Coating


def stacks_with(ledger: Ledger, entry: Entry[Work]) -> list[Stack]:
    work = entry.record
    return [] if work.is_primary else [stack_of(ledger, each, work.block, work.campaign) for each in work.spaces]


@remembered
def places_of(ledger: Ledger, entry: Entry[Work]) -> list[Place]:
    """Each coating, on the steel or since removed, that a preparation, salt test, coat or DFT set is part of."""
    first = ledger.twins(entry)[0]
    return [
        Place(stack, coating)
        for stack in stacks_with(ledger, entry)
        for coating in (*stack.coatings, *stack.removed)
        if first in coating.entries
    ]
