"""Soluble salt is at most 50 mg/m², and is tested before the first coat."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Salt, Surface
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.scope import own_figure
from fieldlog.rules.coating.stack import Coating, Sort
from fieldlog.rules.coating.zones import places_of
from fieldlog.rules.findings import SEVERITY, Cause, Finding
from fieldlog.rules.judge import check, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import inherited_causes
from fieldlog.rules.pack import Rule
from fieldlog.rules.requirements import lost_with

SALT_FIRST = "pspc.coat.salt-first"


def _levels(record: Salt, rule: Rule) -> list[Decimal]:
    levels = [] if record.nacl is None else [record.nacl]
    if record.conductivity is not None and record.blank is not None:
        rise = record.conductivity - record.blank
        if record.factor:
            levels.append(record.factor * rise)
        elif record.volume:
            levels.append(rule["bresle"] * record.volume * rise / record.patch_area)
    return levels


@check("pspc.salt.limit", Salt)
@own_figure
def salt_limit(entry: Entry[Salt], rule: Rule, ledger: Ledger) -> Finding:
    if not (levels := _levels(entry.record, rule)):
        return rule.lacks(Salt.label("blank"))
    nacl = max(levels)  # where a typed level and the conductivity disagree
    found = _("Salt {nacl} mg/m².", nacl=figure(nacl, rule["nacl"]))
    return rule.hold(nacl <= rule["nacl"], found, nacl=nacl).missed_by(salt=nacl)


def is_first_coat(coat: Coat) -> bool:
    return coat.type == "primer" or (coat.type in ("full", "stripe") and coat.number == 1)


class Tested(NamedTuple):
    """How the steel had been tested when a coat went on."""

    tests: list[Entry[Salt]]  # since the last blasting, without those that had been retested
    since: Entry[Surface] | None  # the last blasting or grinding

    @property
    def fresh(self) -> bool:
        return any(not self.since or each.at >= self.since.record.finished for each in self.tests)


def tested_at(ledger: Ledger, coating: Coating, moment: datetime) -> Tested:
    done = [each for each in coating.preparations if each.at <= moment and (each.record.bares or each.record.blasted)]
    blasted = [each.record.finished for each in done if each.record.blasted]
    tests = [each for each in ledger.standing(coating.salts, moment) if not blasted or each.at >= max(blasted)]
    return Tested(tests, max(done, key=lambda each: each.record.finished, default=None))


def coats_on_steel(coating: Coating) -> list[Entry[Coat]]:
    first = coating.layer(1)
    on_patch = [*coating.coats[:1], *(first.coats if first else ())] if coating.is_patch else []
    earliest = coating.coats[:1] if coating.sort == Sort.ZONE else []  # whatever it is called
    return list(dict.fromkeys(on_patch)) or [e for e in coating.coats if e in earliest or is_first_coat(e.record)]


def untested(ledger: Ledger, coating: Coating) -> dict[str, list[Entry[Coat]]]:
    """The coats that went on steel with no test since it was prepared, by the reason that names the lost test."""
    found: dict[str, list[Entry[Coat]]] = {}
    for coat in coats_on_steel(coating):
        if not (tested := tested_at(ledger, coating, coat.at)).fresh:
            found.setdefault(lost_with(tested.since or coating.coats[0], "salt"), []).append(coat)
    return found


def tests_under(ledger: Ledger, entry: Entry[Coat]) -> list[Entry[Salt]]:
    coat = entry.record
    if not (coatings := coatings_first_painted(ledger, entry)):  # shop primer, which lies on the primary preparation
        made = ledger.standing(ledger.in_zone(Salt, coat.space, coat.block), coat.at)
        return [each for each in made if each.record.is_primary and not places_of(ledger, entry)]
    return list(dict.fromkeys(test for each in coatings for test in tested_at(ledger, each, coat.at).tests))


def coatings_first_painted(ledger: Ledger, entry: Entry[Coat]) -> list[Coating]:
    first = ledger.twins(entry)[0]
    return [coating for _stack, coating in places_of(ledger, entry) if first in coats_on_steel(coating)]


@check(SALT_FIRST, Coat)
def salt_first(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat, coatings = entry.record, coatings_first_painted(ledger, entry)
    if not is_first_coat(coat) or (places_of(ledger, entry) and not coatings):
        return None
    none = rule.open(_("No salt test in {zone} before this coat.", zone=coat.zone))
    for coating in coatings:
        for reason in (each for each, coats in untested(ledger, coating).items() if ledger.twins(entry)[0] in coats):
            if stale := [each for each in coating.salts if each.at <= coat.at]:
                none = rule.open(_("Prepared again after the salt test of {time}.", time=ledger.time(stale[-1].at)))
            return replace(none, causes=(Cause(reason),))
    if not (found := [(test, each) for test in tests_under(ledger, entry) for each in judge(ledger, test)]):
        return none
    test, finding = max(found, key=lambda pair: SEVERITY[pair[1].verdict])
    said = rule.says(finding.verdict, f"{_('Test at {time}:', time=ledger.time(test.at))} {finding.message}")
    return replace(said, causes=tuple(inherited_causes(ledger, found)))
