"""Structural materials are approved, and none is used past its date."""

from datetime import date

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot, Mix, Moulding
from fieldlog.records.names import key, says_something
from fieldlog.records.testing import LaminateTest, MaterialTest
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import blocking, check
from fieldlog.rules.laminating.usage import lots_in, mixes_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

NO_APPROVAL = ("gelcoat", "hardener", "accelerator")


def tests_of(ledger: Ledger, lot: Lot) -> list[Entry[MaterialTest]]:
    return [each for each in ledger.all(MaterialTest) if key(each.record.lot) == key(lot.code)]


def has_failed(ledger: Ledger, test: Entry[MaterialTest]) -> bool:
    return any(
        each.verdict == Verdict.FAIL and each.rule.startswith("frp.material.") for each in blocking(ledger, test)
    )


def _failures(ledger: Ledger, lot: Lot) -> list[Entry[MaterialTest]]:
    """The failed tests that no retest has made good."""
    tests = tests_of(ledger, lot)
    sound = (each for each in tests if each.record.retest_of and not blocking(ledger, each))
    mended = {twin for each in sound for link in ledger.chain(each) for twin in ledger.twins(link)}
    return [each for each in tests if each not in mended and has_failed(ledger, each)]


def sort_of(lot: Lot) -> str:
    """The heading under which the Guidance lists this material's tests."""
    return (lot.core_type or "core") if lot.material == "core" else lot.material


@check("frp.lot.approved", Lot)
def approved(entry: Entry[Lot], rule: Rule, ledger: Ledger) -> Finding | None:
    lot = entry.record
    if lot.material in NO_APPROVAL:
        return None
    if failed := _failures(ledger, lot):
        names = dict.fromkeys(ledger.pack.listed("frp.material.")[each.record.tested].title for each in failed)
        message = _("It failed, and has passed no retest: {what}.", what=", ".join(names))
        return rule.judge(False, message).missed_by(**{each.origin[:16]: 1 for each in failed})
    if says_something(lot.certificate):
        return rule.judge(True, _("Approved by certificate {number}.", number=lot.certificate))
    tests = ledger.standing(tests_of(ledger, lot))
    if not tests:
        return rule.lacks(lot.label("certificate"))
    if sort_of(lot) == "core":
        return rule.lacks(lot.label("core_type"))
    if lot.material == "fabric":  # the Guidance lists no tests for it
        return rule.lacks(lot.label("certificate"))
    passed = {
        each.record.tested for each in tests if says_something(each.record.witness) and not blocking(ledger, each)
    }
    properties = ledger.pack.listed("frp.material.")
    owed = [
        each.title for name, each in properties.items() if sort_of(lot) in each.words("needed") and name not in passed
    ]
    if owed:
        return rule.open(_("No certificate, and no passed, witnessed test of: {what}.", what=", ".join(owed)))
    return rule.judge(True, _("Approved by witnessed material tests."))


def _day_used(ledger: Ledger, entry: Entry[Mix | Moulding]) -> date:
    record = entry.record
    return ledger.day((record.used_at if isinstance(record, Mix) else None) or record.finished)


@check("frp.lot.certificate", Moulding)
def certificate(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    for lot in (each for each in lots_in(ledger, entry) if each.material not in NO_APPROVAL):
        if lot.certificate_expires and lot.certificate_expires < _day_used(ledger, entry):
            return rule.hold(
                False, _("That of lot {code} lapsed on {day}.", code=lot.code, day=lot.certificate_expires)
            )
    return None


@check("frp.work.discarded", Mix, Moulding, LaminateTest)
def discarded(entry: Entry[Mix | Moulding | LaminateTest], rule: Rule, ledger: Ledger) -> Finding | None:
    used = (*(each.record for each in mixes_in(ledger, entry)), *lots_in(ledger, entry))
    if not (names := [each.called for each in used if each.is_discarded]):
        return None
    return rule.hold(False, _("{names}: discarded.", names=", ".join(names))).missed_by(
        **dict.fromkeys(map(key, names), 1)
    )


@check("frp.lot.expiry", Mix, Moulding)
def expiry(entry: Entry[Mix | Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    dated = sorted((lot.expires, lot.code) for lot in lots_in(ledger, entry) if lot.expires)
    if not dated:
        return None
    used = _day_used(ledger, entry)
    if lapsed := [_("Lot {code} expired on {day}.", code=code, day=day) for day, code in dated if day < used]:
        return rule.judge(False, " ".join(lapsed))
    return rule.judge(
        True, _("All lots are in date; the first to expire is {code}, on {day}.", code=dated[0][1], day=dated[0][0])
    )
