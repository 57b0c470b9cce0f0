"""A space's zones, and what each still needs at each stage of its newbuilding coat."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypeVar

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import (
    MEMBERS,
    Coat,
    Dft,
    Inspection,
    PlannedBlock,
    Salt,
    Space,
    Surface,
    System,
    Work,
    zone_name,
)
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, natural, says_something
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.film import NINETY_TEN, pool, statistics
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger

W = TypeVar("W", bound=Work)
WORK_KINDS = (Surface, Salt, Coat, Dft, Inspection)


@dataclass(frozen=True)
class Zone:
    space: Space
    block: str | None
    area: Decimal | None = None
    lacks: tuple[str, ...] = ()
    planned: bool = True  # False for work on a whole space that is planned by blocks

    @property
    def name(self) -> str:
        return zone_name(self.space.name, self.block)


def planned_blocks(ledger: Ledger, name: str) -> list[str]:
    space, sized = ledger.named(Space, name), ledger.in_space(PlannedBlock, name)
    return [*((space and space.blocks) or ()), *(each.record.block for each in sized)]


def zones_of(ledger: Ledger, space: Space) -> list[Zone]:
    """The planned blocks and any other that has been worked on; with none, the space itself."""
    sized = {key(each.record.block): each.record for each in ledger.in_space(PlannedBlock, space.name)}
    works = [each.record for kind in WORK_KINDS for each in ledger.in_space(kind, space.name)]
    worked = [each.block for each in works if each.phase == "newbuilding" and getattr(each, "stage", "") != "primary"]
    names = {key(name): name for name in (*worked, *planned_blocks(ledger, space.name)) if name}
    lacks = space.lacks or ()
    if not names:
        return [Zone(space, None, space.area, lacks)]
    areas = {name: block.area for name, block in sized.items() if block.area}
    rest = (space.area or 0) - sum(areas.values(), Decimal(0))
    share = rest / (len(names) - len(areas)) if rest > 0 and len(names) > len(areas) else None
    zones = [
        Zone(space, block, areas.get(name, share), lacks + ((name in sized and sized[name].lacks) or ()))
        for name, block in sorted(names.items(), key=lambda pair: natural(pair[1]))
    ]
    return [*zones, Zone(space, None, planned=False)] if None in worked else zones


class Stage(NamedTuple):
    name: str  # a column of the tank board: surface, salt, stripe 1, full 1, dft 1, ..., dft final, inspection
    kind: str
    fields: dict[str, str]  # to start the entry that is due
    entries: Sequence[AnyEntry]
    due: list[str]  # what is missing
    item: str  # the checklist item that asks for it


def _work(ledger: Ledger, kind: type[W], space: str, block: str | None) -> list[Entry[W]]:
    entries = ledger.in_zone(kind, space, block)
    return [e for e in entries if e.record.phase == "newbuilding" and getattr(e.record, "stage", "") != "primary"]


def stages(ledger: Ledger, zone: Zone, system: System | None) -> Iterator[Stage]:
    place = zone.space.name, zone.block
    surfaces, salts = _work(ledger, Surface, *place), _work(ledger, Salt, *place)
    coats, films = _work(ledger, Coat, *place), _work(ledger, Dft, *place)
    secondary = {"stage": "secondary"}
    yield Stage(
        "surface",
        "surface",
        secondary,
        surfaces,
        list(_preparation(ledger, zone, system, surfaces, coats)),
        "preparation",
    )
    yield Stage("salt", "salt", secondary, salts, [] if salts else [_("Log a salt test.")], "salt")
    planned = {"stripe": system.stripe_coats if system else 2, "full": system.coats if system else 2}
    for number in range(1, max(planned.values()) + 1):
        for sort in (sort for sort, count in planned.items() if number <= count):
            own = [each for each in coats if (each.record.type, each.record.number) == (sort, number)]
            due = [*_coat(ledger, zone, sort, number, ledger.standing(own)), *_application(ledger, system, own)]
            yield Stage(f"{sort} {number}", "coat", {"type": sort, "number": str(number)}, own, due, "coats")
        if number < planned["full"]:
            sets = [each for each in films if each.record.coat == str(number)]
            begun = min((e.at for e in coats if (e.record.type, e.record.number) == ("full", number)), default=None)
            measured = any(begun is None or each.at >= begun for each in sets)
            due = [] if measured else [_("Measure the film after coat {number}.", number=number)]
            yield Stage(f"dft {number}", "dft", {"coat": str(number)}, sets, due, "coat-dft")
    painted = max((each.record.finished for each in coats if each.record.type in planned), default=None)
    final = [each for each in films if each.record.coat == "final"]
    yield Stage(
        "dft final", "dft", {"coat": "final"}, final, list(_final_film(ledger, zone, final, painted)), "final-dft"
    )
    inspections = _work(ledger, Inspection, *place)
    if zone.block:  # a tank is often inspected as a whole
        inspections += _work(ledger, Inspection, zone.space.name, None)
    yield Stage(
        "inspection", "inspection", {}, inspections, list(_inspection(ledger, inspections, painted)), "inspection"
    )


def left_bare(ledger: Ledger, zone: Zone) -> Iterator[str]:
    """Paint that was taken off again after the zone's last coat."""
    name, block = zone.space.name, zone.block
    coats = (
        list(ledger.in_space(Coat, name))
        if block is None
        else _work(ledger, Coat, name, block) + _work(ledger, Coat, name, None)
    )
    if not coats:
        return
    painted = max(each.record.finished for each in coats)
    for surface in _work(ledger, Surface, name, block):
        if surface.at > painted and surface.record.method != "wash":
            yield _("Log the coat that covers the preparation of {time}.", time=ledger.time(surface.at))


def _preparation(
    ledger: Ledger, zone: Zone, system: System | None, surfaces: list[Entry[Surface]], coats: list[Entry[Coat]]
) -> Iterator[str]:
    records = [each.record for each in surfaces if each.record.stage == "secondary"]
    if not records:
        yield _("Log the secondary preparation, with edges, welds, dust and oil.")
        return
    if coats and records[0].at > coats[0].at:
        yield _("The secondary preparation is dated after the first coat. Correct its time, or log the earlier one.")
    approved = {key(each) for each in (system and system.primers) or ()}
    primary = (each.record for each in ledger.in_space(Surface, zone.space.name) if each.record.stage == "primary")
    primers = {each.primer for each in primary if each.primer and key(each.block) in (key(zone.block), "")}
    if not any(each.target in ("plate", "intact-primer") for each in records):
        for primer in sorted(each for each in primers if key(each) not in approved):
            yield _("Log the removal of shop primer {primer}, which the system does not list.", primer=primer)
    checks = {
        _("edges"): ("edge_radius", "edge_passes", "edge_equivalent"),
        _("welds"): ("weld_grade",),
        _("dust"): ("dust_size",),
        _("oil"): ("oil",),
    }
    absent = [what for what, fields in checks.items() if all(len(r.absent(*fields)) == len(fields) for r in records)]
    if absent:
        yield _("Record in the secondary preparation: {what}.", what=", ".join(absent))


def _coat(ledger: Ledger, zone: Zone, sort: str, number: int, entries: list[Entry[Coat]]) -> Iterator[str]:
    coat = _("full coat {number}", number=number) if sort == "full" else _("stripe coat {number}", number=number)
    if not entries:
        yield _("Log {coat}.", coat=coat)
        return
    fields = ("area", "ventilation", "wet_film") if sort == "full" else ("area", "ventilation")
    if absent := dict.fromkeys(label for each in entries for label in each.record.absent(*fields)):
        yield _("Correct {coat} to give: {what}.", coat=coat, what=", ".join(absent))
    elif sort == "full" and zone.area:
        covered = sum((each.record.area or Decimal(0) for each in entries), Decimal(0))
        if covered * 100 < zone.area * ledger.pack.rules["pspc.zone.area"]["covered"]:
            yield _("Log the rest of {coat}: {done} of {area} m².", coat=coat, done=covered, area=figure(zone.area))


def _application(ledger: Ledger, system: System | None, entries: list[Entry[Coat]]) -> Iterator[str]:
    """What the entries of one coat must show between them."""
    if not (coats := [each.record for each in entries]):
        return
    targets = {each.target for each in coats}
    if coats[0].type == "full" and all(each.tool != "spray" for each in coats):
        yield _("Full coat {number} must be sprayed. Log that, or correct its tool.", number=coats[0].number)
    if coats[0].type == "stripe" and None not in targets:
        owed = {"edges"} if any(each.butts_omitted for each in coats) else {"edges", "welds"}
        if not owed <= targets:
            yield _("Log stripe coat {number} on both edges and welds.", number=coats[0].number)
    if system and system.approval_expires and ledger.day(coats[-1].at) > system.approval_expires:
        yield _("The type approval of {name} had lapsed. Correct the system to give its renewal.", name=system.name)


def _final_film(ledger: Ledger, zone: Zone, sets: list[Entry[Dft]], painted: datetime | None) -> Iterator[str]:
    logged, sets = sets, [each for each in sets if painted is None or each.at >= painted]
    system, rule = ledger.named(System, zone.space.system), ledger.pack.rules[NINETY_TEN]
    if sets and len(sets) < len(logged) and system and system.ndft:
        last, everything = (statistics(pool(ledger, each), system.ndft, rule) for each in (sets, logged))
        if last["percent_at_ndft"] < rule["share"] <= everything["percent_at_ndft"]:
            yield _(
                "Readings from before the last coat make up the 90/10 share. Correct them to the coat they followed."
            )
    if not zone.area:
        yield _("Give the zone's area, which decides how many readings it needs.")
    else:
        needed = math.ceil(zone.area / ledger.pack.rules["pspc.dft.sampling"]["flat_m2"])
        if (count := len(pool(ledger, sets))) < needed:
            yield _("Take final readings after the last coat: {count} of {needed} so far.", count=count, needed=needed)
    measured = {each.record.member for each in sets}
    if sets and (absent := [member for member in MEMBERS.split() if member not in {*measured, *zone.lacks}]):
        names = ", ".join(Dft.specs()["member"].show(member, ledger.zone) for member in absent)
        yield _("Take final readings on: {members}.", members=names)


def is_signed(ledger: Ledger, entry: AnyEntry) -> bool:
    signatures = (each for each in ledger.filed(Signature, entry.id) if not blocking(ledger, each))
    return bool(entry.attachments) or any(key(each.by) == key(entry.by) for each in signatures)


def _inspection(ledger: Ledger, entries: list[Entry[Inspection]], painted: datetime | None) -> Iterator[str]:
    for marked in (each for each in entries if each.record.defects):
        if not any(each.record.rechecked and each.at >= marked.at for each in entries):
            yield _("Repair and recheck the defects marked on {time}.", time=ledger.time(marked.at))
    final = [e for e in ledger.standing(entries) if e.record.stage == "final" and (painted is None or e.at >= painted)]
    if not final:
        yield _("Log the final inspection record, after the last coat.")
    elif not any(says_something(each.record.verified_by) for each in final):
        yield _("Correct the inspection record to say who verified it for the yard.")
    elif not any(is_signed(ledger, each) for each in final):
        yield _("Sign the inspection record, or attach the signed sheet.")
