"""Checks on any entry: that it is whole, undisputed, refers to what exists, and that a retest is one."""

from collections.abc import Sequence
from functools import cache

from fieldlog.i18n import _
from fieldlog.records import KINDS, AnyEntry, Entry, Record, is_a
from fieldlog.records.coating import Dft, Surface
from fieldlog.records.general import Instrument, Limit
from fieldlog.records.housekeeping import Loss, PackEntry
from fieldlog.records.spaces import InZone
from fieldlog.records.specs import Listed
from fieldlog.rules.coating.retests import shortfall
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import blocking, check, run_checks
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.newer import NEWER, unread_finding
from fieldlog.rules.pack import Rule

CONFLICT, INTACT = "entry.conflict", "entry.intact"


@check("instrument.calibration", Record)
def calibration(entry: AnyEntry, rule: Rule, ledger: Ledger) -> Finding | None:
    if not (name := entry.record.instrument):
        return None
    day = ledger.day(entry.at)
    known = [each.record for each in ledger.all_named(Instrument, name)]
    if not known:
        return rule.open(_("{name} is not registered. Add it as an instrument.", name=name))
    begun = [each for each in known if not each.valid_from or each.valid_from <= day]
    until = max((each.calibrated_until for each in begun if each.calibrated_until), default=None)
    if until and day <= until:
        return rule.judge(True, _("{name} is calibrated until {day}.", name=name, day=until))
    if any(not each.calibrated_until for each in begun):
        return rule.lacks(f"{name}: {Instrument.label('calibrated_until')}")
    return rule.judge(False, _("{name} had no valid calibration on {day}.", name=name, day=day))


@check(INTACT, Record)
def intact(entry: AnyEntry, rule: Rule, ledger: Ledger) -> Finding | None:
    return None if entry.intact else rule.open(_("This entry was altered outside fieldlog. Verify the logbook."))


def rivals(ledger: Ledger, entry: AnyEntry) -> Sequence[AnyEntry]:
    """The versions that dispute `entry`, itself among them; none if it is undisputed."""
    if versions := ledger.forks().get(entry.origin):
        return versions
    record = entry.record
    if not record.named_by:
        return ()
    named = ledger.beside(entry) if isinstance(record, InZone) else ledger.all_named(type(record), record.called)
    same = [each for each in named if each.record.identity == record.identity]
    return same if len(same) > 1 and len({ledger.alike(each.record.definition.items()) for each in same}) > 1 else ()


def conflicts(ledger: Ledger) -> list[Sequence[AnyEntry]]:
    """Each set of versions that waits for a person to choose."""
    named = (each for kind in KINDS.values() if kind.named_by for each in ledger.all(kind))
    found = (*ledger.forks().values(), *(rivals(ledger, each) for each in named))
    return list({tuple(versions): versions for versions in found if versions}.values())


@check(CONFLICT, Record)
def conflict(entry: AnyEntry, rule: Rule, ledger: Ledger) -> Finding | None:
    if not (versions := rivals(ledger, entry)):
        return None
    return rule.open(
        _("Versions {ids} disagree. Open the one that is right, and keep it.", ids=", ".join(v.short for v in versions))
    )


@check(NEWER, PackEntry)
def newer_pack(entry: Entry[PackEntry], rule: Rule, ledger: Ledger) -> Finding | None:
    pack = ledger.pack
    return unread_finding(pack, pack.unread) if pack.unread and entry.record.version == pack.version else None


@check("entry.lost", Loss)
def lost(entry: Entry[Loss], rule: Rule, ledger: Ledger) -> Finding:
    record = entry.record
    if not (missing := ledger.missing(record.hashes)) and not record.uncounted:
        return rule.judge(True, _("All that was lost has been found in another copy."))
    left = _("Still missing: {count}.", count=len(missing)) if missing else ""
    return rule.open(" ".join(filter(None, (record.description, left, rule.text))))


@cache
def _listed(kind: type[Record]) -> list[tuple[str, str]]:
    """The fields that name a line of the pack, but for those that pick a rule, which say so themselves."""
    tables = ((name, spec.table) for name, spec in kind.specs().items() if isinstance(spec, Listed))
    return [(name, table) for name, table in tables if not table.endswith(".")]


@check("entry.reference", Record)
def reference(entry: AnyEntry, rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    for field, table in _listed(type(record)):
        if (item := getattr(record, field)) and item not in ledger.pack.listed(table):
            return rule.open(_("The rule pack does not list {name}.", name=item))
    if isinstance(record, Limit) and record.name not in ledger.pack.rules[record.rule].figures:
        return rule.open(_("The rule pack does not list {name}.", name=record.name))
    for field, link in record.links().items():
        for name in record.names_in(field):
            found = ledger.all_named(KINDS[link.to], name)
            if any(each.unread for each in found):
                return rule.open(_("It names {name}, which was written by a newer fieldlog.", name=name))
            if link.loose:
                continue
            if not (named := found and found[-1].record):
                return rule.open(_("It names {name}, which has been voided.", name=name))
            if link.only and getattr(named, link.only[0]) not in link.only[1:]:
                return rule.open(_("{name} is no longer fit for: {field}.", name=name, field=record.label(field)))
    return None


def _left_out(ledger: Ledger, retest: Record, finding: Finding, repeated: set[str]) -> list[str]:
    """The figures of a missed finding that the retest does not give; or the whole rule, if it gives none."""
    rule, reasons = ledger.pack.rules[finding.rule], (each.reason.rpartition(":")[2] for each in finding.causes)
    if rule.id in repeated:
        return retest.absent(*(name for name in reasons if name in retest.specs() and name in rule.words("fields")))
    excused = rule.traits.get("retest_may_omit") or rule.traits.get("lasting")
    if isinstance(retest, Surface) and rule.id.startswith("pspc."):  # no look at it undoes blasting in the damp
        excused = excused and retest.bares and (finding.verdict, rule.id) != (Verdict.FAIL, "pspc.surface.profile")
    return [] if excused else [rule.title]


@check("entry.retest", Record)
def retest(entry: Entry[Record], rule: Rule, ledger: Ledger) -> Finding | None:
    if not entry.record.retest_of or not ledger.current(entry.record.retest_of):
        return None
    if not (original := ledger.retested(entry)):
        return rule.open(_("It does not count as a retest.") + " " + rule.text)
    if isinstance(entry.record, Dft) and entry.record.replaces:
        return None  # the set's other readings, and their findings, stay
    repeated = {finding.rule for finding in run_checks(ledger, entry, but=rule.id)}
    # The whole chain, or a second retest could drop what the first one owed.
    missed = (finding for link in ledger.chain(original) for finding in blocking(ledger, link))
    if left := dict.fromkeys(name for each in missed for name in _left_out(ledger, entry.record, each, repeated)):
        return rule.open(_("The retest leaves out what did not pass: {what}.", what=", ".join(left)))
    if is_a(entry, Surface) and (why := shortfall(ledger, entry)):
        return rule.open(why)
    return rule.judge(True, _("Retest of {id}.", id=original.short))
