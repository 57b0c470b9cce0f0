"""What the pack asks of the ship as a whole: documents, confirmations, attendance points and the trades' own items.

The trades register the lists (`per`) and the moments (`after`, `before`) that the pack's items name, and a
function for each of their items that no table can express.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import NamedTuple

from fieldlog.i18n import N_, _
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.general import Attendance, Confirmation, Document
from fieldlog.records.names import key
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.registry import Registry
from fieldlog.rules.requirements import Asked, Gap, Proof, Subject, applies, ask, lost_with
from fieldlog.rules.survey import awaited


class Milestone(NamedTuple):
    """A point in the work that an attendance must follow or precede."""

    name: str
    at: datetime
    entry: AnyEntry


per: Registry[Callable[[Ledger], Sequence[str]]] = Registry()
milestone: Registry[Callable[[Ledger], Milestone | None]] = Registry()
ship_requirement: Registry[Callable[[Ledger, Item], Iterable[Proof]]] = Registry()


def filed_documents(ledger: Ledger, category: str) -> list[AnyEntry]:
    """A title alone is no document: it needs its file, or the place where the paper is held."""
    documents = (each for each in ledger.all(Document) if each.record.category == category)
    return [each for each in documents if each.attachments or each.record.held_at]


def _documents(ledger: Ledger, item: Item) -> Iterator[Proof]:
    def proof(found: Sequence[AnyEntry], **whose: str) -> Proof:
        text = _("File: {what}.", what=" – ".join([item.title, *whose.values()]))
        gaps = [] if found else [Gap(text, Document.kind, {"category": item.id, **whose})]
        return Proof(found, gaps, detail="".join(whose.values()))

    documents = filed_documents(ledger, item.id)
    if "per" not in item.traits:
        yield proof(documents)
        return
    field, names = item.traits["per"], per[item.traits.get("of", item.traits["per"])](ledger)
    # With only one system or person to choose from, a document need not say whose it is.
    only = len(names if "of" in item.traits else {key(each.record.called) for each in ledger.all(KINDS[field])}) == 1
    for name in names:
        own = (key(name), "") if only else (key(name),)
        yield proof([each for each in documents if key(getattr(each.record, field)) in own], **{field: name})


def _confirmation(ledger: Ledger, item: Item) -> Iterator[Proof]:
    latest = ledger.filed(Confirmation, item.id)[-1:]
    gap = Gap(_("Confirm: {what}.", what=item.title), Confirmation.kind, {"item": item.id})
    yield Proof(latest, [] if latest else [gap])


def _attendance(ledger: Ledger, item: Item) -> Iterator[Proof]:
    logged = [each for each in ledger.filed(Attendance, item.id) if each.record.result != "planned"]
    made = [each for each in logged if not blocking(ledger, each)]
    after, before = (
        milestone[name](ledger) if (name := item.traits.get(side)) else None for side in ("after", "before")
    )
    for each in made:
        in_order = (not after or each.at >= after.at) and (not before or each.at <= before.at)
        if in_order or not each.record.accepts:  # a waiver has no time of its own
            yield Proof(logged, [])
            return
    said = [_("Have the surveyor attend: {what}.", what=item.title)]
    for text, limit in ((_("It must follow {what} ({time})."), after), (_("It must precede {what} ({time})."), before)):
        said += [text.format(what=limit.name, time=ledger.time(limit.at))] if made and limit else []
    lost = lost_with(after.entry, item.id) if after and before else ""
    yield Proof(logged, [Gap(" ".join(said), Attendance.kind, {"point": item.id}, lost=lost)])


_TABLES = {
    "document": (N_("Documents"), _documents),
    "confirmation": (N_("Confirmations"), _confirmation),
    "attendance": (N_("Survey attendance"), _attendance),
}


def ship_subject(ledger: Ledger, group: str = "") -> Subject:
    return Subject("ship", ledger.ship.hull, group)


def asked_in(ledger: Ledger, table: str) -> Iterator[Asked]:
    """What one of the pack's tables asks of this ship."""
    group, shared = _TABLES.get(table, ("", None))
    for item in ledger.pack.tables[table].values():
        prove = shared or ship_requirement.get(item.id)
        if prove and not item.traits.get("extra") and applies(ledger, item):
            yield from ask(table, item, ship_subject(ledger, group and _(group)), partial(prove, ledger, item))


def unplanned_points(ledger: Ledger) -> list[Item]:
    """The attendance points that are neither attended nor planned."""
    planned = {each.record.point for each in awaited(ledger)}
    return [each.item for each in asked_in(ledger, "attendance") if each.proof.gaps and each.item.id not in planned]
