"""What an FRP boat owes as a whole."""

from collections.abc import Iterator

from fieldlog.i18n import _
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Attendance, Person
from fieldlog.records.laminating import GLASS, MEMBERS, RESINS, Bond, Layup, Lot, Schedule
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.rules.checklist import ship_requirement
from fieldlog.rules.laminating.balance import lots_overdrawn
from fieldlog.rules.laminating.owed.part import named, subject_of
from fieldlog.rules.laminating.parts import joinable_from, laminate_of
from fieldlog.rules.laminating.usage import layups_in_boat, lots_in, works_in_boat
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import Gap, Proof, lost_with


@ship_requirement("particulars")
def _particulars(ledger: Ledger, item: Item) -> Iterator[Proof]:
    absent = ledger.ship.absent("length", "sandwich_bulkheads", "frp_fuel_tanks")
    gap = Gap(_("Correct the ship's particulars to give: {what}.", what=", ".join(absent)), "ship")
    yield Proof([ledger.ship_entry], [gap] if absent else [])


@ship_requirement("supervisor")
def _supervisor(ledger: Ledger, item: Item) -> Iterator[Proof]:
    people = [each for each in ledger.all(Person) if each.record.years]
    gap = Gap(_("Add the engineer who supervises the moulding, with their years of experience."), Person.kind)
    yield Proof(people, [] if people else [gap])


@ship_requirement("schedules")
def _schedules(ledger: Ledger, item: Item) -> Iterator[Proof]:
    for member in item.words("members"):
        own, name = [e for e in ledger.all(Schedule) if member in e.record.members], MEMBERS.show(member, ledger.zone)
        gap = Gap(_("Add the laminate schedule of the {member}.", member=name), Schedule.kind, {"members": name})
        yield Proof(own, [] if own else [gap], detail=name)


@ship_requirement("deck-joint")
def _deck_joint(ledger: Ledger, item: Item) -> Iterator[Proof]:
    def has_plies(bond: Bond) -> bool:
        layups = laminate_of(ledger, bond.part).glass_layups or layups_in_boat(ledger)
        return not layups or layups[0].at <= bond.at

    def is_of_hull(part: str | None) -> bool:
        schedule = ledger.named(Schedule, part)
        return not schedule or not {"side-shell", "upper-deck"}.isdisjoint(schedule.members)

    works = (e for e in ledger.all(Bond) if not e.record.is_discarded and not e.record.repair and has_plies(e.record))
    logged = [*(e for e in works if e.record.member in ("deck", "shell")), *ledger.filed(Measurement, "bolt-pitch")]
    since = joinable_from(ledger)
    joints = [each for each in logged if (not since or each.at >= since.at) and is_of_hull(each.fields.get("part"))]
    text = _("Log the bond of the moulded deck to the shell or, if they are bolted, measure the bolt pitch.")
    yield Proof(joints, [] if joints else [Gap(text, Bond.kind, {"member": "deck"})])


@ship_requirement("stock")
def _stock(ledger: Ledger, item: Item) -> Iterator[Proof]:
    gaps = []
    for codes, kg in lots_overdrawn(ledger):
        lot, names, over = ledger.all_named(Lot, str(codes[0]))[-1], ", ".join(map(str, codes)), figure(kg, 0, places=2)
        text = _("Lot {code}: {kg} kg more was used than it held. Correct its quantity, or the entries that name it.")
        gaps.append(Gap(text.format(code=names, kg=over), about=lot, lost=lost_with(lot, "stock", over)))
    yield Proof([each for each in ledger.all(Lot) if each.record.quantity and not each.record.is_discarded], gaps)


@ship_requirement("moulding")
def _any_materials(ledger: Ledger, item: Item) -> Iterator[Proof]:
    """All that pack 1 asks of the work."""
    if not ledger.all(Layup):
        yield Proof([], [Gap(_("Log the lay-ups of the hull."), Layup.kind)])
    for entry in works_in_boat(ledger):
        work, materials = entry.record, {lot.material for lot in lots_in(ledger, entry)}
        absent = [] if materials & set(RESINS) else [work.label("mixes")]
        if vars(work)["method"] not in ("adhesive", "gelcoat", "core") and not materials & set(GLASS):
            absent.append(work.label("lots"))
        gap = Gap(_("Complete {entry} with: {what}.", entry=named(ledger, entry), what=", ".join(absent)), about=entry)
        yield Proof([entry], [gap] if absent else [], detail=named(ledger, entry), subject=subject_of(work.part))


@ship_requirement("reworked")
def _reworked(ledger: Ledger, item: Item) -> Iterator[Proof]:
    """Another tank's test does not serve one that was worked on after its own."""
    point = item.traits["point"]
    visits = {key(e.record.part): e for e in ledger.filed(Attendance, point) if e.record.accepts}
    for name, visit in visits.items():
        later = [e for e in works_in_boat(ledger) if key(e.record.part) == name and e.record.finished > visit.at]
        if later:
            text = _("{part} was worked on after its test of {time}. Have it tested again.")
            start, whole = {"point": point, "part": visit.record.part or ""}, visits.get("")
            gap = Gap(text.format(part=visit.record.part, time=ledger.time(visit.at)), Attendance.kind, start)
            is_tested = whole and all(whole.at >= each.record.finished for each in later)
            yield Proof([visit, *later], [] if is_tested else [gap], detail=start["part"])
