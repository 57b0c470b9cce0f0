"""Runs the checks that concern an entry."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.rules.findings import Finding
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.newer import unread_finding
from fieldlog.rules.pack import Pack, Rule

Check = Callable[[Entry[Any], Rule, Ledger], Finding | None]
C = TypeVar("C", bound=Check)


class _Registered(NamedTuple):
    rule: str
    kinds: tuple[type[Record], ...]
    check: Check


_CHECKS: list[_Registered] = []


def check(rule: str, *kinds: type[Record]) -> Callable[[C], C]:
    """Register a check. A `rule` that ends in a dot is completed by the entry (see `Record.picks_rule`)."""

    def register(function: C) -> C:
        _CHECKS.append(_Registered(rule, kinds, function))
        _checks_on.cache_clear()
        return function

    return register


@cache
def _checks_on(kind: type[Record]) -> list[_Registered]:
    concerned = (each for each in _CHECKS if issubclass(kind, each.kinds))
    return sorted(concerned, key=lambda each: Record in each.kinds)  # the kind's own rules lead


def rules_on(kind: type[Record], pack: Pack) -> Iterator[Rule]:
    for each in _checks_on(kind):
        if each.rule.endswith("."):
            yield from (rule for name, rule in pack.rules.items() if name.startswith(each.rule))
        elif each.rule in pack.rules:
            yield pack.rules[each.rule]


def rule_picked(record: Record) -> str:
    field, prefix = record.picks_rule or ("", "")
    return f"{prefix}{getattr(record, field)}" if field else ""


def run_checks(ledger: Ledger, entry: AnyEntry, but: str = "") -> Iterator[Finding]:
    rules = ledger.pack.rules
    if entry.unread:
        yield unread_finding(ledger.pack, entry.unread)
        return
    for name, _kinds, function in _checks_on(type(entry.record)):
        if name.endswith(".") and (name := rule_picked(entry.record)) not in rules:
            yield rules["entry.reference"].open(_("The rule pack has no rule {rule}.", rule=name))
        # A logbook is judged by its own pack, which may be older than this release's checks.
        if name == but or not (rule := rules.get(name)):
            continue
        try:
            finding = function(entry, rule, ledger)
        except InputError:
            raise  # the logbook could not be read, which is no verdict
        except Exception as error:
            finding = rule.open(_("This check broke down ({error}). Please report it.", error=repr(error)))
        if finding:
            yield finding


@remembered
def judge(ledger: Ledger, entry: AnyEntry) -> list[Finding]:
    return list(run_checks(ledger, entry))


def blocking(ledger: Ledger, entry: AnyEntry) -> list[Finding]:
    return [finding for finding in judge(ledger, entry) if finding.verdict.blocks]
