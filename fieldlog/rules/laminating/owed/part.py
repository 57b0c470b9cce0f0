"""What each part owes: a schedule, its plies, materials that account for them, and a watched cure."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from itertools import combinations

from fieldlog.i18n import N_, _
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.laminating import GLASS, Bond, Layup, Lot, Moulding, Schedule, Shop
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.plies import MAT, ROVING
from fieldlog.rules.laminating.balance import LOTS_FOR, laminating_mixes, liquid_mixes, resin_laid, resin_short
from fieldlog.rules.laminating.curing import cure_readings
from fieldlog.rules.laminating.glass import glass_in, plies_of
from fieldlog.rules.laminating.parts import laminate_of, laminates
from fieldlog.rules.laminating.planner import next_layup
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.usage import layups_in_boat, lots_in, material_of, mixes_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.registry import Registry
from fieldlog.rules.repeats import at_once, repeats, typed_twice
from fieldlog.rules.requirements import Asked, Gap, Proof, Subject, ask, lost_with, to_correct
from fieldlog.rules.weather import cure_time

_SANDWICH_WORDS = {"sandwich", "skin", "core", "foam", "balsa"}  # in the names of as-built items
SCHEDULE, PLIES, MATERIALS, CURE, BONDS = "schedule", "plies", "materials", "cure", "bonds"
STAGE_TITLES = {
    SCHEDULE: N_("Schedule"),
    "material": N_("Material test"),
    PLIES: N_("Plies laid"),
    MATERIALS: N_("Materials"),
    CURE: N_("Cure"),
    BONDS: N_("Bonds"),
    "strength": N_("Strength test"),
}

part_requirement: Registry[Callable[[Ledger, Laminate], Iterable[Proof]]] = Registry()


def subject_of(part: str) -> Subject:
    return Subject("part", part, part, {"part": part})


def asked_of_part(ledger: Ledger, laminate: Laminate) -> Iterator[Asked]:
    for item in ledger.pack.tables["checklist"].values():
        if item.words("of") == ["part"]:
            yield from ask(
                "checklist", item, subject_of(laminate.part), partial(part_requirement[item.id], ledger, laminate)
            )


def named(ledger: Ledger, entry: AnyEntry) -> str:
    return f"{_(entry.record.heading)} ({ledger.time(entry.at)})"


def bonds_of(ledger: Ledger, laminate: Laminate) -> list[Entry[Bond]]:
    return ledger.once(each for each in ledger.filed(Bond, laminate.part) if not each.record.is_discarded)


@part_requirement("schedule")
def schedule(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    for entry in (found := ledger.all_named(Schedule, laminate.part)[-1:]):
        gaps = [*to_correct(entry, _("the schedule"), ("plies", "area", "drawing") if laminate.is_structural else ())]
        joined = any(each.record.member == "primary" for each in bonds_of(ledger, laminate))
        if not laminate.is_structural and (joined or any(each.record.primary for each in laminate.layups)):
            gaps = [Gap(_("It is non-structural, but a lay-up or bond says that it is a primary member."), about=entry)]
        yield Proof(found, [each._replace(lost="") for each in gaps], SCHEDULE)
    if not found and laminate.layups:
        text = _("Add its laminate schedule, or correct its lay-ups to name a part that has one.")
        yield Proof([], [Gap(text, Schedule.kind)], SCHEDULE)


def _job_of(ledger: Ledger, entry: Entry[Layup]) -> Hashable:
    """Two crews have their own mixes, or say which was where."""
    layup = entry.record
    return plies_of(layup), layup.area, frozenset(mixes_in(ledger, entry)), key(layup.note)


def _unnamed_core(ledger: Ledger, laminate: Laminate) -> Iterator[Gap]:
    """Its sandwich tests are owed only once a lay-up names the core."""

    def has_core(layups: Iterable[Entry[Layup]]) -> bool:
        return any(lot.material == "core" for each in layups for lot in lots_in(ledger, each))

    def is_of_it(part: str | None) -> bool:
        """One of no known part may be of any, so a boat with no core answers for it through her first part."""
        if part and laminate_of(ledger, part) in laminates(ledger):
            return key(part) == key(laminate.part)
        return layups_in_boat(ledger)[0] in laminate.layups and not has_core(layups_in_boat(ledger))

    if laminate.layups and not has_core(laminate.layups):
        own = (each for each in ledger.all(Measurement) if is_of_it(each.record.part))
        for entry in [each for each in own if _SANDWICH_WORDS.intersection(each.record.item.split("-"))][:1]:
            text = _("It was measured as a sandwich on {time}, and no lay-up names a core.", time=ledger.time(entry.at))
            yield Gap(text, Layup.kind, {"method": "core"}, lost=lost_with(entry, "core"))


@part_requirement("plies")
def plies(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    gaps: list[Gap] = []
    for entry in laminate.layups:
        laid = ("plies", "area") if entry.record.lays_glass and laminate.is_structural else ()
        gaps += to_correct(entry, named(ledger, entry), (*laid, "until"))
        if entry.record.method == "gelcoat" and entry.record.plies:
            gaps.append(
                Gap(f"{named(ledger, entry)}: {_('gelcoat has no plies. Correct one of the two.')}", about=entry)
            )
    gaps += _unnamed_core(ledger, laminate)
    if laminate.is_structural and laminate.due:
        start = next_layup(ledger, laminate.part)
        text = _("{done} of its {count} plies are laid. Next: {plies} over {area} m².")
        said = text.format(done=laminate.done, count=len(laminate.scheduled), **start)
        if any(len(ledger.twins(each)) > 1 for each in laminate.layups):
            said += " " + _("Lay-ups that are alike count once: tell two crews' apart with a note.")
        gaps.append(Gap(said, Layup.kind, start))
    twice = repeats(laminate.glass_layups, partial(_job_of, ledger))
    gaps += list(_doubled(ledger, laminate)) or (typed_twice(ledger, *each) for each in twice.items())
    if gaps or laminate.layups:
        yield Proof(laminate.layups, gaps, PLIES)


def _gap(ledger: Ledger, entry: AnyEntry, text: str, *what: object) -> Gap:
    """The same imbalance, made greater, has another reason: a closed nonconformity then no longer covers it."""
    return Gap(f"{named(ledger, entry)}: {text}", about=entry, lost=lost_with(entry, *map(str, what)))


def _doubled(ledger: Ledger, laminate: Laminate) -> Iterator[Gap]:
    """The same plies cannot go on the same place twice at once, so one entry would hide a day that is missing."""
    whole = laminate.schedule.area if laminate.schedule else None
    for one, other in combinations((each.record for each in laminate.glass_layups), 2) if whole else ():
        if (
            at_once(one, other)
            and plies_of(one) == plies_of(other)
            and ((one.area or 0) + (other.area or 0)) * laminate.covered > laminate.area
        ):
            entry = next(each for each in laminate.layups if each.record is other)
            yield _gap(
                ledger, entry, _("another lay-up has the same plies there at that time. Was it typed twice?"), "twice"
            )


def _late_mixes(ledger: Ledger, entry: Entry[Moulding]) -> Iterator[Gap]:
    if late := [
        each.record.code for each in mixes_in(ledger, entry) if entry.record.until and each.at > entry.record.until
    ]:
        yield _gap(ledger, entry, _("{codes} was mixed after it ended.", codes=", ".join(late)), "late", len(late))


def _wrong_mixes(ledger: Ledger, laminate: Laminate, entry: Entry[Layup]) -> Iterator[Gap]:
    """The first lay-up may have been logged together with its gelcoat."""
    for mix in mixes_in(ledger, entry):
        code, lot = mix.record.code, ledger.named(Lot, mix.record.resin)
        if lot and lot.material == "gelcoat" and entry.record.lays_glass and entry != laminate.layups[0]:
            yield _gap(ledger, entry, _("{code} is gelcoat, which is no laminating resin.", code=code), "gelcoat", code)


def _unaccelerated(ledger: Ledger, entry: Entry[Moulding]) -> Iterator[Gap]:
    for mix in mixes_in(ledger, entry):
        code, lots = mix.record.code, lots_in(ledger, mix)
        if mix.record.accelerator_g is None and any(e.accelerator_min or e.material == "accelerator" for e in lots):
            text = _("give the accelerator in {code}, which its resin needs.", code=code)
            yield _gap(ledger, entry, text, "accelerator", code)._replace(about=mix)


def _resin(ledger: Ledger, entry: Entry[Layup]) -> Iterator[Gap]:
    layup = entry.record
    fit = {"gelcoat": ("gelcoat", "resin"), "core": ("resin", "adhesive")}.get(layup.method, ("resin",))
    if not any(material_of(ledger, each) in fit for each in mixes_in(ledger, entry)):
        text = _("give its mixes of laminating resin.") if layup.lays_glass else _("give its mixes.")
        yield _gap(ledger, entry, text, "mixes")
    elif not layup.lays_glass and not liquid_mixes(ledger, entry, *fit):
        yield _gap(ledger, entry, _("none of its mixes was still liquid when it began."), "stale")
    elif short := resin_short(ledger)[entry]:
        kg = {"laid": figure(resin_laid(ledger, layup), places=2), "short": figure(short, 0, places=2)}
        yield _gap(
            ledger,
            entry,
            _("it took at least {laid} kg of resin; {short} kg is in none of its mixes.", **kg),
            "resin",
            kg["short"],
        )
    yield from _late_mixes(ledger, entry)


def _glass(ledger: Ledger, entry: Entry[Layup]) -> Iterator[Gap]:
    layup, lots = entry.record, lots_in(ledger, entry)
    for ply in dict.fromkeys(plies_of(layup)):
        own = (e for e in lots if e.material in LOTS_FOR[{MAT: "mat", ROVING: "roving"}.get(ply.fabric, "other")])
        fits = (
            layup.method == "spray" if e.material == "roving" else e.areal_weight in (None, ply.weight) for e in own
        )
        if not any(fits):
            yield _gap(ledger, entry, _("give the lot of its {ply}.", ply=ply), "lot", ply)
    for lot in (each for each in lots if each.material == "core" and not each.core_type):  # it decides gaps and 4.3.6
        yield from to_correct(ledger.all_named(Lot, lot.code)[-1], f"{_(Lot.heading)} {lot.code}", ["core_type"])
    if layup.method == "core" and not any(each.material == "core" for each in lots):
        yield _gap(ledger, entry, _("give the lot of its core."), "core")
    if not plies_of(layup) or not layup.area:
        return
    expected, within = glass_in(plies_of(layup), layup.area), ledger.pack.rules["frp.balance"]["glass_within"] / 100
    for field, weights in {
        "mat_kg": [expected.mat],
        "roving_kg": [expected.roving, expected.total - expected.mat],
    }.items():
        typed: Decimal | None = vars(layup)[field]
        if typed is not None and all(abs(typed - each) > each * within for each in weights):
            text = _(
                "{what} {typed} kg, but its plies and area come to {kg} kg.",
                what=layup.label(field),
                typed=typed,
                kg=figure(weights[0], places=2),
            )
            yield _gap(ledger, entry, text, field, typed, weights[0])


@part_requirement("materials")
def materials(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    gaps = [
        gap
        for entry in laminate.layups
        for gap in (
            *_resin(ledger, entry),
            *_wrong_mixes(ledger, laminate, entry),
            *_unaccelerated(ledger, entry),
            *_glass(ledger, entry),
        )
    ]
    if laminate.layups:
        yield Proof(list(dict.fromkeys(mix for e in laminate.layups for mix in mixes_in(ledger, e))), gaps, MATERIALS)


@part_requirement("shop-cure")
def cure(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    evidence, gaps, hours = list[Entry[Shop]](), [], cure_time(ledger.pack.rules["frp.work.climate"])
    for entry in laminate.layups:
        evidence += (readings := cure_readings(ledger, entry))[:1]
        if not readings:
            end, place = entry.record.finished, entry.record.place
            text = _("read the climate of {place} while it cures: after {start}, by {end}.")
            text = text if entry.record.until else _("read the climate of {place} once it has ended.")
            said = text.format(place=place, start=ledger.time(end), end=ledger.time(end + hours))
            gaps.append(
                Gap(f"{named(ledger, entry)}: {said}", Shop.kind, {"place": place}, lost=lost_with(entry, "cure"))
            )
    if laminate.layups:
        yield Proof(evidence, gaps, CURE)


def _adhesive(ledger: Ledger, entry: Entry[Bond]) -> Iterator[Gap]:
    """One that is mixed with a hardener owes the mix, which proves its ratio (5.1.5-2)."""
    lots = [each for each in lots_in(ledger, entry) if each.material == "adhesive"]
    mixed, liquid = (
        {key(each.record.resin) for each in mixes}
        for mixes in (mixes_in(ledger, entry), liquid_mixes(ledger, entry, "adhesive"))
    )
    if not lots:
        yield _gap(ledger, entry, _("give its adhesive's mix or lot."), "mixes")
    for lot in (each for each in lots if key(each.code) not in liquid):
        if key(lot.code) in mixed:
            yield _gap(ledger, entry, _("none of its mixes was still liquid when it began."), "stale")
        elif any(lot.dose_limits("hardener")) or any(e.material == "hardener" for e in lots_in(ledger, entry)):
            yield _gap(ledger, entry, _("give its mix of {code}, which takes a hardener.", code=lot.code), "mixes")


@part_requirement("bonds")
def bonds(ledger: Ledger, laminate: Laminate) -> Iterator[Proof]:
    entries, gaps = bonds_of(ledger, laminate), list[Gap]()
    for entry in entries:
        used, glued = {lot.material for lot in lots_in(ledger, entry)}, entry.record.method == "adhesive"
        gaps += (*to_correct(entry, named(ledger, entry), ["until"]), *_late_mixes(ledger, entry))
        if entry.record.method == "mat-in" and entry.record.joint in ("T", "L"):
            gaps.append(_gap(ledger, entry, _("a T or L joint is laminated in place, not pressed."), "mat-in"))
        gaps += _unaccelerated(ledger, entry)
        gaps += _adhesive(ledger, entry) if glued else ()
        if not glued and not laminating_mixes(ledger, entry):
            gaps.append(_gap(ledger, entry, _("give its mixes of laminating resin."), "mixes"))
        if not glued and used.isdisjoint(GLASS):
            gaps.append(_gap(ledger, entry, _("give the lots of its glass."), "lot"))
        elif not glued and entry.record.face_ply == "mat" and used.isdisjoint(LOTS_FOR["mat"]):
            gaps.append(_gap(ledger, entry, _("give the lot of its {ply}.", ply=_("mat")), "lot"))
    if entries:
        yield Proof([*entries, *(mix for each in entries for mix in mixes_in(ledger, each))], gaps, BONDS)
