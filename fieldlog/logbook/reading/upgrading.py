"""What this release's rule pack would make of a logbook that has an older one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fieldlog.logbook.reading.overlay import Overlay
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.screening import Screening
from fieldlog.logbook.reading.status_cache import record_part
from fieldlog.records import KINDS, AnyEntry
from fieldlog.rules import Requirement, Status, Verdict
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import shipped_pack
from fieldlog.rules.status import judge_part, part_names, status_of


class Change(NamedTuple):
    """A verdict that would change."""

    entry: AnyEntry
    rule: str
    before: Verdict | None
    after: Verdict | None


class Upgrade(NamedTuple):
    changes: list[Change]
    requirements: list[Requirement]  # those that are new or ask for more, each with only what is newly owed
    status: Status


def _changes(old: Ledger, new: Ledger) -> Iterator[Change]:
    for entry in (each for kind in KINDS.values() for each in old.all(kind)):
        before, after = ({each.rule: each.verdict for each in judge(ledger, entry)} for ledger in (old, new))
        for rule in before | after:
            is_new_and_met = rule not in old.pack.rules and after[rule] == Verdict.PASS
            if before.get(rule) != after.get(rule) and not is_new_and_met:
                yield Change(entry, rule, before.get(rule), after.get(rule))


def _further(before: Status, after: Status) -> Iterator[Requirement]:
    asked = {(each.id, each.subject) for each in before.requirements}
    owed = {gap.message for each in before.requirements for gap in each.owed}
    for each in after.requirements:
        new = tuple(gap for gap in each.owed if gap.message not in owed)
        if new or (each.id, each.subject) not in asked:
            yield replace(each, owed=new)


def preview_upgrade(repository: Repository) -> Upgrade | None:
    """None if the logbook's own pack is as new."""
    if (pack := shipped_pack()).version <= repository.pack.version:
        return None
    old, new = Ledger(repository), Ledger(Overlay(repository, pack=repository.with_limits(pack)))
    record = record_part(repository, Screening())
    before, after = (status_of([record, *(judge_part(e, name) for name in part_names(e))], e.pack) for e in (old, new))
    return Upgrade(list(_changes(old, new)), list(_further(before, after)), after)
