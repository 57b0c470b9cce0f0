"""The tests belong to the hull: one before each main part is laid, and one after (4.4.3 to 4.4.5)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.general import Attendance
from fieldlog.records.laminating import Lot, Schedule
from fieldlog.records.names import key, says_something
from fieldlog.records.numbers import figure
from fieldlog.records.testing import MEMBERS_TESTED, LaminateTest
from fieldlog.rules.asbuilt.strength import panels_for, parts_measured
from fieldlog.rules.checklist import ship_requirement
from fieldlog.rules.judge import blocking, judge
from fieldlog.rules.laminating.allowance import reliances
from fieldlog.rules.laminating.balance import laminating_mixes
from fieldlog.rules.laminating.glass import thickness_of
from fieldlog.rules.laminating.lots import tests_of
from fieldlog.rules.laminating.owed.part import part_requirement
from fieldlog.rules.laminating.panels import STAGES, Panel, panels, standing_for
from fieldlog.rules.laminating.parts import is_cored, laminates, lots_of_part, parts_of_member
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.specimens import mean
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import Gap, Proof, lost_with


def omissions(ledger: Ledger, stage: str) -> list[Entry[Attendance]]:
    """Not one that the surveyor's attendance at the test has overtaken."""
    made = [
        each for each in ledger.filed(Attendance, f"{stage}-test") if each.record.result not in ("planned", "waived")
    ]
    last = {each.record.subject: each.record.result for each in made}
    omitted = (each for each in made if each.record.result == last[each.record.subject] == "omitted")
    return [each for each in omitted if not blocking(ledger, each)]


def _excuses(ledger: Ledger, omission: Entry[Attendance], member: str, part: str = "") -> bool:
    """One that names a part, or a member, is for that alone. With no schedules, no name of a part is known."""
    if schedule := ledger.named(Schedule, omission.record.part):
        return key(schedule.part) == key(part) if part else member in schedule.members
    if named := MEMBERS_TESTED.option_for(omission.record.part or ""):
        return named == member
    return not (omission.record.part and ledger.all(Schedule))


def _title(ledger: Ledger, stage: str) -> str:
    return ledger.pack.tables["attendance"][f"{stage}-test"].title


def _lacks_its_core(ledger: Ledger) -> bool:
    """Whether the ship has sandwich bulkheads, of which none is cored and none was bought in with its own test."""
    if not ledger.ship.sandwich_bulkheads or any(is_cored(ledger, e) for e in parts_of_member(ledger, "bulkhead")):
        return False
    tested = {key(each.entry.record.part) for each in panels(ledger, "material") if "bulkhead" in each.members}
    return not any(key(each.part) in tested and not each.schedule for each in laminates(ledger))


def _is_sandwich(ledger: Ledger, laminate: Laminate) -> bool:
    return is_cored(ledger, laminate) or (laminate in parts_of_member(ledger, "bulkhead") and _lacks_its_core(ledger))


def _members_tested(ledger: Ledger, laminate: Laminate) -> list[str]:
    """Those of 4.4.4-3 that the part is."""
    members = laminate.schedule.members if laminate.schedule else ()
    return [e for e in members if e in MEMBERS_TESTED.options and (e != "bulkhead" or _is_sandwich(ledger, laminate))]


def _report_gaps(ledger: Ledger, title: str, panel: Panel, *, sandwich: bool, filled: bool = False) -> Iterator[Gap]:
    asked = "additives" in ledger.pack.tables["checklist"]["laminate-tests"].words("asks")
    if absent := panel.lacks(sandwich=sandwich, also=["additives"] * asked + ["filler"] * filled):
        yield Gap(_("{test}: its report lacks {what}.", test=title, what=", ".join(absent)), about=panel.entry)


def _shear_values(ledger: Ledger, core: Lot, *, typed: bool) -> Iterator[Decimal]:
    """What a core is approved for. With no certificate, that is what its own test gave (4.4.4-6)."""
    yield from filter(None, [core.shear_strength] * typed)
    for test in ledger.standing(tests_of(ledger, core)) if not says_something(core.certificate) else ():
        found = (each.values.get("result") for each in judge(ledger, test) if each.rule == "frp.material.core-shear")
        yield from filter(None, found)


def _doubts(ledger: Ledger, laminate: Laminate, title: str, panel: Panel) -> Iterator[Gap]:
    """Figures in its report that another laminate would explain better."""
    entry, rule = panel.entry, ledger.pack.rules["frp.test.thickness"]
    if (moulded := entry.record.moulded_on) and moulded > ledger.day(entry.at):
        yield Gap(_("{test}: it is dated before its panel was moulded.", test=title), about=entry)
    shear = panel.result("sandwich_shear")
    for core in (each for each in lots_of_part(ledger, laminate) if each.material == "core" and shear):
        least = max(_shear_values(ledger, core, typed=core != panel.core), default=None)
        if shear and least and shear < least:
            text = _("{test}: its shear strength is below that approved for lot {code}.", test=title, code=core.code)
            yield Gap(text, about=entry, lost=lost_with(entry, "shear", str(shear), str(least)))
    readings = next(filter(None, (each.thickness for each in panel.tests)), None)
    by_hand = all(each.record.method in ("hand", "spray") for each in laminate.moulding)
    if readings and by_hand and not any(each.is_special for each in laminate.scheduled) and not panel.core:
        found, expected = mean(readings), thickness_of(laminate.scheduled, ledger.pack)
        if 100 * found < rule["least_share"] * expected:
            mm = {"found": figure(found, places=2), "expected": figure(expected, places=2)}
            text = _("{test}: its specimens are {found} mm thick; the plies come to {expected} mm.", test=title, **mm)
            yield Gap(text, about=entry, lost=lost_with(entry, "thin", *mm.values()))


def _part_gaps(ledger: Ledger, laminate: Laminate, title: str, panel: Panel) -> Iterator[Gap]:
    entry, layups = panel.entry, laminate.moulding
    if unlike := list(panel.unlike(laminate)):
        text = _(
            "{test}: that of {time} does not stand for it: {why}.",
            test=title,
            time=ledger.time(entry.at),
            why="; ".join(unlike),
        )
        yield Gap(text, about=entry)
        return
    filled = any(mix.record.filler for each in layups for mix in laminating_mixes(ledger, each))
    yield from _report_gaps(ledger, title, panel, sandwich=_is_sandwich(ledger, laminate), filled=filled)
    yield from _doubts(ledger, laminate, title, panel)
    if entry.record.stage == "material" and layups and entry.at > layups[0].at:
        text = _("{test}: it must precede the first lay-up ({time}).", test=title, time=ledger.time(layups[0].at))
        yield Gap(text, about=entry, lost=lost_with(entry, "late", layups[0].origin[:16]))
    elif entry.record.stage == "strength" and layups and panel.begun < (end := max(e.record.finished for e in layups)):
        text = _("{test}: it must follow the last lay-up ({time}).", test=title, time=ledger.time(end))
        yield Gap(text, about=entry, lost=lost_with(entry, "early", end.isoformat()))


def _failures_left(ledger: Ledger, laminate: Laminate, member: str, stage: str, title: str) -> Iterator[Gap]:
    """A failed test of a member is answered only by a retest that stands for that member too."""
    answered = {link for each in standing_for(ledger, stage, laminate, member) for link in each.chain}
    for retest in panels(ledger, stage):
        earlier = (Panel(ledger, retest.chain[n:]) for n in range(1, len(retest.chain)))
        failed = (each for each in earlier if each.entry not in answered and blocking(ledger, each.entry))
        if any(each.is_offered_for(laminate, member) and not any(each.unlike(laminate)) for each in failed):
            text = _("{test}: the retest of {time} does not stand for all that failed.")
            said = " ".join(
                [
                    text.format(test=title, time=ledger.time(retest.entry.at)),
                    *(f"({e})" for e in retest.unlike(laminate)),
                ]
            )
            yield Gap(said, about=retest.entry)


def _start(laminate: Laminate, stage: str, members: Sequence[str]) -> dict[str, str]:
    return {"stage": stage, "stands_for": ", ".join(members), "plies": " ".join(map(str, laminate.scheduled))}


@part_requirement("tests")
def of_part(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    members = _members_tested(ledger, laminate)
    thinned = any(laminate in parts_measured(ledger, each.entry.record) for each in reliances(ledger))
    for stage in STAGES if members or thinned else ():
        title, evidence, gaps = _title(ledger, stage), list[Entry[LaminateTest]](), dict[str, Gap]()
        omitted = [] if thinned else omissions(ledger, stage)
        owing = [e for e in members or [""] if not any(_excuses(ledger, each, e, laminate.part) for each in omitted)]
        if not owing:
            yield Proof(omitted, [], stage, _("{test}, omitted", test=title))
            continue
        untested = []
        for member in owing:
            gaps |= {each.text: each for each in _failures_left(ledger, laminate, member, stage, title)}
            offered = [each for each in panels(ledger, stage) if each.is_offered_for(laminate, member)]
            tried = {each: list(_part_gaps(ledger, laminate, title, each)) for each in offered}
            if best := min(tried, key=lambda each: (any(each.unlike(laminate)), len(tried[each])), default=None):
                evidence.append(best.entry)
                gaps |= {each.text: each for each in tried[best]}
            else:
                untested.append(member)
        if untested:
            names = ", ".join(MEMBERS_TESTED.show(each, ledger.zone) for each in untested) or laminate.part
            text = _("{test}: log one that stands for the {member}.", test=title, member=names)
            gaps[text] = Gap(text, LaminateTest.kind, _start(laminate, stage, untested))
        yield Proof(evidence, list(gaps.values()), stage, title)


def _of_member(ledger: Ledger, stage: str, member: str) -> Proof:
    title, name = _title(ledger, stage), MEMBERS_TESTED.show(member, ledger.zone)
    own = [each for each in panels(ledger, stage) if member in each.members]
    called = {key(name), *(key(each.entry.record.part) for each in own)}
    cored = (e for e in laminates(ledger) if key(e.part) in called or MEMBERS_TESTED.option_for(e.part) == member)
    sandwich = member == "bulkhead" or any(is_cored(ledger, each) for each in cored)
    absent = Gap(
        _("{test}: log one that stands for the {member}.", test=title, member=name),
        LaminateTest.kind,
        {"stage": stage, "stands_for": member},
    )
    best = min(own, key=lambda each: len(each.lacks(sandwich=sandwich)), default=None)
    gaps = list(_report_gaps(ledger, f"{title}, {name}", best, sandwich=sandwich)) if best else [absent]
    return Proof([each.entry for each in own], gaps, detail=f"{title}, {name}")


@ship_requirement("laminate-tests")
def of_ship(ledger: Ledger, item: Item) -> Iterator[Proof]:
    """What no scheduled part answers for."""
    by_part = "tests" in ledger.pack.tables["checklist"]
    for stage in STAGES:
        if omitted := omissions(ledger, stage):
            unnamed = [e for e in omitted if "surveyor" in item.words("asks") and not says_something(e.record.surveyor)]
            text = _("{test}: name the surveyor who agreed to omit it.", test=_title(ledger, stage))
            gaps = [Gap(text, about=omitted[0])] if unnamed == omitted else []
            yield Proof(omitted, gaps, detail=_("{test}, omitted", test=_title(ledger, stage)))
        members = (e for e in MEMBERS_TESTED.options if e != "bulkhead" or ledger.ship.sandwich_bulkheads)
        for member in (e for e in members if not any(_excuses(ledger, each, e) for each in omitted)):
            if not by_part or not any(member in _members_tested(ledger, e) for e in parts_of_member(ledger, member)):
                yield _of_member(ledger, stage, member)
    for measured, tested, _least in reliances(ledger) if by_part else ():
        if not parts_measured(ledger, record := measured.record):
            found = [each.entry for each in panels_for(ledger, record, "strength") if each.result(tested)]
            text = _(
                "The measurement {id} counts on a tested strength. Log a witnessed strength test of its part.",
                id=measured.short,
            )
            gap = Gap(text, LaminateTest.kind, {"stage": "strength", "part": record.part or ""})
            yield Proof(found, [] if found else [gap], detail=record.part or "")
