"""Structural materials are approved, and none is used past its date."""

from fieldlog.i18n import _
from fieldlog.records import Entry, Record
from fieldlog.records.laminating import Lot, Mix, Moulding
from fieldlog.records.names import key, says_something
from fieldlog.records.testing import MaterialTest
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import blocking, check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


def mixes_in(ledger: Ledger, record: Record) -> list[Mix]:
    names = (record.mixes or ()) if isinstance(record, Moulding) else ()
    return [mix for name in names if (mix := ledger.named(Mix, name))]


def lots_in(ledger: Ledger, record: Record) -> list[Lot]:
    """Every lot that `record` uses, directly or through a mix."""
    users = (record, *mixes_in(ledger, record))
    names = (
        name for user in users for f, link in user.links().items() if link.to == "lot" for name in user.names_in(f)
    )
    return list({key(lot.code): lot for name in names if (lot := ledger.named(Lot, name))}.values())


def sort_of(lot: Lot) -> str:
    """The heading under which the Guidance lists this material's tests."""
    return (lot.core_type or "core") if lot.material == "core" else lot.material


@check("frp.lot.approved", Lot)
def approved(entry: Entry[Lot], rule: Rule, ledger: Ledger) -> Finding | None:
    lot = entry.record
    if lot.material in ("gelcoat", "hardener", "accelerator"):
        return None
    if says_something(lot.certificate):
        return rule.judge(True, _("Approved by certificate {number}.", number=lot.certificate))
    tests = ledger.standing(each for each in ledger.all(MaterialTest) if key(each.record.lot) == key(lot.code))
    if not tests:
        return rule.lacks(lot.label("certificate"))
    if sort_of(lot) == "core":
        return rule.lacks(lot.label("core_type"))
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


@check("frp.lot.expiry", Mix, Moulding)
def expiry(entry: Entry[Mix | Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    dated = sorted((lot.expires, lot.code) for lot in lots_in(ledger, entry.record) if lot.expires)
    if not dated:
        return None
    used = ledger.day(getattr(entry.record, "used_at", None) or entry.record.finished)
    if lapsed := [_("Lot {code} expired on {day}.", code=code, day=day) for day, code in dated if day < used]:
        return rule.judge(False, " ".join(lapsed))
    return rule.judge(
        True, _("All lots are in date; the first to expire is {code}, on {day}.", code=dated[0][1], day=dated[0][0])
    )
