"""The paint: every coat of the system over all the area, fully recorded, and watched while it cured."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Climate, Coat
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import System
from fieldlog.rules.coating.climate import cure_readings
from fieldlog.rules.coating.owed.zone import Case, on_section, sections_of, zone_requirement
from fieldlog.rules.coating.scope import system_of_coat
from fieldlog.rules.coating.stack import Coating, Layer, Sort
from fieldlog.rules.coating.stages import full, stage_of, stripe
from fieldlog.rules.coating.zones import limits_of
from fieldlog.rules.repeats import repeats, typed_twice
from fieldlog.rules.requirements import Gap, Proof, lost_with, to_correct
from fieldlog.rules.weather import cure_time

_TIMES = 5  # its zone's area, which decides how many readings are owed, beyond which a coat's shows a slip


def full_coat(number: int) -> str:
    return _("full coat {number}", number=number)


def numbers_of(coating: Coating) -> list[int]:
    """The full coats that it owes, and any others that it has."""
    owed = range(1, coating.full_coats + 1) if coating.sort != Sort.OTHER else ()
    return sorted({*owed, *(each.number for each in coating.layers)})


def _hidden(coating: Coating, number: int, *what: str) -> str:
    """A coat can be made good until a later one covers the steel."""
    later = next((each.completed_by for each in coating.layers if each.number > number and each.completed_by), None)
    return lost_with(later, *what, str(number)) if later else ""


@zone_requirement("coats")
def coats(case: Case) -> Iterator[Proof]:
    coating, shown = case.coating, list[Entry[Coat]]()
    stripes = range(1, coating.stripe_coats + 1) if coating.sort in (Sort.ZONE, Sort.JOINT) else range(0)
    for number in sorted({*stripes, *numbers_of(coating)}):
        if number in stripes:
            shown += coating.stripes(number)
            yield _stripe_coat(case, number)
        if number in numbers_of(coating):
            shown += (coat for each in coating.layers if each.number == number for coat in each.coats)
            yield _full_coat(case, number)
    by_stage: dict[str, list[Entry[Coat]]] = {}
    for entry in (each for each in coating.coats if each not in shown):
        by_stage.setdefault(stage_of(coating, entry), []).append(entry)
    for stage, others in by_stage.items():
        ended = [name for name in case.item.words("asks") if name == "until"]
        yield Proof(others, list(_recorded(case, others, _("the coat"), ended)), stage, _("other coats"))


def _recorded(case: Case, entries: Iterable[Entry[Coat]], name: str, fields: Sequence[str]) -> Iterator[Gap]:
    ledger = case.ledger
    for entry in entries:
        yield from to_correct(entry, f"{name} ({ledger.time(entry.at)})", fields)
        system = system_of_coat(ledger, entry)
        if system and system.approval_expires and ledger.day(entry.at) > system.approval_expires:
            text = _(
                "The type approval of {name} had lapsed. Correct the system to give its renewal.", name=system.name
            )
            yield Gap(text, about=ledger.all_named(System, system.name)[-1], lost=lost_with(entry, "approval"))


def _stripe_coat(case: Case, number: int) -> Proof:
    coating, name = case.coating, _("stripe coat {number}", number=number)
    entries, start = coating.stripes(number), {"type": "stripe", "number": str(number)}
    if coating.sort == Sort.JOINT and number > 1 and (omitted := [e for e in coating.coats if e.record.butts_omitted]):
        return Proof(omitted, [], stripe(number), name)
    lost, targets = _hidden(coating, number, "stripe"), {each.record.target for each in entries}
    gaps = list(_recorded(case, entries, name, ["area", "ventilation", *case.item.words("asks")]))
    owed = {"welds"} if coating.sort == Sort.JOINT else {"edges", "welds"}
    owed -= {"welds"} if any(each.record.butts_omitted for each in entries) else set()
    earlier, above = coating.stripes(number - 1)[:1], coating.layer(number + 1)
    if not entries:
        gaps.append(Gap(_("Log {coat}.", coat=name), Coat.kind, start, lost=lost))
    elif None not in targets and not owed <= targets:
        gaps.append(
            Gap(_("Log stripe coat {number} on both edges and welds.", number=number), Coat.kind, start, lost=lost)
        )
    elif any(entries[-1].at < each.record.finished for each in earlier) or (above and entries[0].at > above.end):
        text = _("The time of {coat} does not fit the order of the coats. Correct its time or its number.", coat=name)
        gaps.append(Gap(text, about=entries[0], lost=lost_with(entries[0], "order")))
    else:
        gaps += _unstriped_sections(case, number, _("Log {coat}.", coat=name), start)
    return Proof(entries, gaps, stripe(number), name)


def _unstriped_sections(case: Case, number: int, text: str, start: dict[str, str]) -> Iterator[Gap]:
    """A stripe coat serves the steel that had been prepared by then, and was not yet under the next coat."""
    coating, above, sections = case.coating, case.coating.layer(number + 1), sections_of(case)
    for section in sections if len(sections) > 1 else ():
        area = section.coated if section.coated is not None else coating.area
        over = above.reaching(area, limits_of(case.ledger)) if above and area else None
        after = (each for each in coating.stripes(number) if not section.since or each.at >= section.since.at)
        if not any(not over or each.at <= over.record.finished for each in after):
            lost = lost_with(over, "stripe", str(number)) if over else ""
            yield Gap(on_section(case, section, text), Coat.kind, start, lost=lost)


def _doubled(case: Case, layer: Layer) -> Iterator[Gap]:
    twice, area = repeats(layer.coats), case.coating.area
    rest = [each.area or area or Decimal(0) for each in layer.parts if each.coat not in twice]
    if twice and area and not limits_of(case.ledger).covers(sum(rest, Decimal(0)), area):
        yield from (typed_twice(case.ledger, *each) for each in twice.items())


def _full_coat(case: Case, number: int) -> Proof:
    coating, asks, repair = case.coating, case.item.words("asks"), case.coating.sort == Sort.REPAIR
    name = _("coat {number}", number=number) if repair else full_coat(number)
    layers = [each for each in coating.layers if each.number == number]
    entries, lost = [coat for each in layers for coat in each.coats], _hidden(coating, number, "full")
    start = {"type": "touch-up"} if repair else {"type": "full", "number": str(number)}
    if number > coating.full_coats or coating.sort == Sort.OTHER:
        return Proof(entries, list(_recorded(case, entries, name, asks and ["area", *asks])), full(number), name)
    gaps = list(_recorded(case, entries, name, ["area", *([] if repair else ["ventilation", "wet_film"]), *asks]))
    if not layers:
        gaps.append(Gap(_("Log {coat}.", coat=name), Coat.kind, start, lost=lost))
    elif coating.area and not layers[0].completed_by:
        text = _(
            "Log the rest of {coat}: {done} of {area} m².", coat=name, done=layers[0].area, area=figure(coating.area)
        )
        gaps.append(Gap(text, Coat.kind, start, lost=_hidden(coating, number, "full", str(layers[0].area))))
    elif coating.sort == Sort.ZONE and not _is_sprayed(entries):
        text = _("Full coat {number} must be sprayed. Log that, or correct its tool.", number=number)
        gaps.append(Gap(text, about=entries[0], lost=lost_with(entries[0], "tool")))
    elif (
        coating.sort == Sort.ZONE
        and coating.area
        and (area := max(e.area or 0 for e in layers[0].parts)) > coating.area * _TIMES
    ):
        text = _("Full coat {number} gives {area} m² in a zone of {zone} m². Correct one of the two.")
        gaps.append(Gap(text.format(number=number, area=area, zone=figure(coating.area)), about=entries[0]))
    else:
        gaps += _doubled(case, layers[0])
    return Proof(entries, gaps, full(number), name)


def _is_sprayed(entries: Sequence[Entry[Coat]]) -> bool:
    """Corners that a gun cannot reach are brushed, so it is the greater part that counts."""
    areas = [(each.record.tool == "spray", each.record.area or Decimal(1)) for each in entries]
    return 2 * sum(area for sprayed, area in areas if sprayed) >= sum(area for _sprayed, area in areas)


@zone_requirement("cure")
def cure(case: Case) -> Iterator[Proof]:
    ledger = case.ledger
    for layer in case.coating.layers:
        evidence, gaps = list[Entry[Climate]](), []
        for entry in layer.coats:
            evidence += (readings := cure_readings(ledger, entry))[:1]
            if not readings:
                text = _("Read the climate, with the steel temperature, while {coat} cures: after {start}, by {end}.")
                if not entry.record.until:
                    text = _("Read the climate, with the steel temperature, once {coat} has ended.")
                times = {
                    "start": entry.record.finished,
                    "end": entry.record.finished + cure_time(ledger.pack.rules["pspc.work.climate"]),
                }
                said = text.format(
                    coat=full_coat(layer.number), **{name: ledger.time(at) for name, at in times.items()}
                )
                gaps.append(Gap(said, Climate.kind, lost=lost_with(entry, "cure")))
        yield Proof(evidence, gaps, full(layer.number), full_coat(layer.number))
