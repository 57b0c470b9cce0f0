"""Holds each coating of a zone against the requirements that the pack lists for its sort."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.coating.stack import Coating, Section, Sort, Stack
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.registry import Registry
from fieldlog.rules.requirements import Asked, Proof, Subject, ask


class Case(NamedTuple):
    """One line of the pack, and the coating that is held to it."""

    ledger: Ledger
    item: Item
    stack: Stack
    coating: Coating


zone_requirement: Registry[Callable[[Case], Iterable[Proof]]] = Registry()


def is_asked_of(item: Item, sort: Sort) -> bool:
    return sort in (item.words("of") or [Sort.ZONE])


def knows_patches(case: Case) -> bool:
    """Pack 1 asks nothing of work that follows a zone's first paint."""
    return is_asked_of(case.ledger.pack.tables["checklist"]["coats"], Sort.REPAIR)


def sections_of(case: Case) -> list[Section]:
    return case.coating.sections if knows_patches(case) else case.coating.sections[:1]


def on_section(case: Case, section: Section, text: str) -> str:
    if not (began := section.since or (section.coated is not None and next(iter(section.preparations), None))):
        return text
    return f"{_('The part that was prepared at {time}:', time=case.ledger.time(began.at))} {text}"


def patch_name(stack: Stack, patch: Coating) -> str:
    number = [each for each in stack.patches if each.sort == patch.sort].index(patch) + 1
    return _("joint {number}", number=number) if patch.sort == Sort.JOINT else _("repair {number}", number=number)


def subject_of(stack: Stack, coating: Coating) -> Subject:
    zone = stack.zone
    place = {"space": zone.space.name, "block": zone.block or ""}
    if coating.is_patch:
        return Subject("patch", f"{zone.name} / {patch_name(stack, coating)}", zone.space.name, place)
    return Subject("zone", zone.name, zone.space.name, place)


def asked_of(ledger: Ledger, stack: Stack, coating: Coating) -> Iterator[Asked]:
    if not is_held(ledger, stack.zone.space.name):
        return
    subject = subject_of(stack, coating)
    for item in ledger.pack.tables["checklist"].values():
        if (prove := zone_requirement.get(item.id)) and is_asked_of(item, coating.sort):
            yield from ask("checklist", item, subject, partial(prove, Case(ledger, item, stack, coating)))
