"""What the construction record of an FRP ship needs, beyond the pack's plain lists."""

from collections.abc import Iterator

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.general import Attendance
from fieldlog.records.laminating import GLASS, RESINS, Bond, Layup, Mix
from fieldlog.records.names import key, says_something
from fieldlog.records.testing import MEMBERS_TESTED, LaminateTest
from fieldlog.rules.checklist import ship_requirement
from fieldlog.rules.judge import blocking
from fieldlog.rules.laminating.laminate import core_of, results_of
from fieldlog.rules.laminating.lots import lots_in
from fieldlog.rules.laminating.trace import mouldings
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import Gap, Proof, Subject, condition

condition["adhesive"] = lambda ledger: any(each.record.method == "adhesive" for each in ledger.all(Bond))
condition["filler"] = lambda ledger: any(each.record.filler for each in ledger.all(Mix))
condition["heat-cure"] = lambda ledger: any(each.record.heat_cured for each in ledger.all(Layup))
condition["fuel-tanks"] = lambda ledger: bool(ledger.ship.frp_fuel_tanks)
condition["id-number"] = lambda ledger: bool(ledger.ship.international and (ledger.ship.gt or 300) >= 300)

_SINGLE_SKIN = ("thickness", "barcol", "glass_content", "flexural", "flexural_modulus", "tensile", "tensile_modulus")
_SANDWICH = ("sandwich_thickness", "sandwich_shear")
_REPORTED = ("room", "room_temp", "room_rh", "machine", "moulded_on", "moulding", "sampling", "specimens")


@ship_requirement("particulars")
def _particulars(ledger: Ledger, item: Item) -> Iterator[Proof]:
    absent = ledger.ship.absent("length", "sandwich_bulkheads", "frp_fuel_tanks")
    gap = Gap(_("Correct the ship's particulars to give: {what}.", what=", ".join(absent)), "ship")
    yield Proof([ledger.ship_entry], [gap] if absent else [])


@ship_requirement("moulding")
def _moulding(ledger: Ledger, item: Item) -> Iterator[Proof]:
    if not ledger.all(Layup):
        yield Proof([], [Gap(_("Log the lay-ups of the hull."), "layup")])
    for entry in mouldings(ledger):
        work = entry.record
        materials = {lot.material for lot in lots_in(ledger, work)}
        absent = [] if materials & set(RESINS) else [work.label("mixes")]
        if getattr(work, "method", None) != "adhesive" and not materials & set(GLASS):
            absent.append(work.label("lots"))
        what = f"{_(work.heading)} ({ledger.time(entry.at)})"
        gap = Gap(_("Correct {entry} to give: {what}.", entry=what, what=", ".join(absent)), about=entry)
        yield Proof([entry], [gap] if absent else [], detail=what, subject=Subject("part", work.part))


def _stands_for(test: LaminateTest, member: str) -> bool:
    return member == MEMBERS_TESTED.option_for(test.part) or member in (test.stands_for or ())


def _is_sandwich(test: LaminateTest, member: str, ledger: Ledger) -> bool:
    layups = (each.record for each in ledger.all(Layup))
    own = (
        each for each in layups if key(each.part) == key(test.part) or MEMBERS_TESTED.option_for(each.part) == member
    )
    cored = any(lot.material == "core" for each in (test, *own) for lot in lots_in(ledger, each))
    return cored or bool(test.sandwich) or member == "bulkhead"


def _report_lacks(test: LaminateTest, member: str, ledger: Ledger) -> list[str]:
    properties = list(_SINGLE_SKIN)
    if _is_sandwich(test, member, ledger):
        core = core_of(test, ledger)  # its tensile test is owed only where the core is counted on
        properties += [*_SANDWICH, *(["sandwich_tensile"] if core and core.tensile_strength else [])]
    absent = [test.label(field) for field in properties if not results_of(test, field)]
    return absent + test.absent(*_REPORTED, "lots", *(["taken_from"] if test.stage == "strength" else []))


def _report_of(entry: Entry[LaminateTest], member: str, ledger: Ledger) -> list[str]:
    """What the test lacks. A retest need only repeat what failed, but it needs a witness of its own."""
    own, *earlier = (_report_lacks(each.record, member, ledger) for each in ledger.chain(entry))
    absent = [label for label in own if all(label in each for each in earlier)]
    return absent if says_something(entry.record.witness) else [entry.record.label("witness"), *absent]


@ship_requirement("laminate-tests")
def _laminate_tests(ledger: Ledger, item: Item) -> Iterator[Proof]:
    members = [each for each in MEMBERS_TESTED.options if each != "bulkhead" or ledger.ship.sandwich_bulkheads]
    for stage in ("material", "strength"):
        visits, title = (
            ledger.filed(Attendance, f"{stage}-test"),
            ledger.pack.tables["attendance"][f"{stage}-test"].title,
        )
        if omitted := [each for each in visits if each.record.result == "omitted" and not blocking(ledger, each)]:
            yield Proof(omitted, [], detail=title)
            continue
        tests = ledger.standing(each for each in ledger.all(LaminateTest) if each.record.stage == stage)
        for member in members:
            name, gaps = MEMBERS_TESTED.show(member, ledger.zone), []
            if not (own := [each for each in tests if _stands_for(each.record, member)]):
                text = _("{test}: log one that stands for the {member}.", test=title, member=name)
                gaps.append(Gap(text, "laminate-test", {"stage": stage, "stands_for": member}))
            elif absent := _report_of(
                fullest := min(own, key=lambda e: len(_report_of(e, member, ledger))), member, ledger
            ):
                text = _(
                    "{test} of the {member}: its report lacks {what}.", test=title, member=name, what=", ".join(absent)
                )
                gaps.append(Gap(text, about=fullest))
            yield Proof(own, gaps, detail=f"{title}, {name}")
