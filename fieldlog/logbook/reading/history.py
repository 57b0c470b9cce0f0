"""What has happened to an entry since it was written, in words that screens and reports share."""

from collections.abc import Iterator, Sequence
from datetime import tzinfo
from itertools import pairwise
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.signing import coverage
from fieldlog.records import AnyEntry, shown, summary
from fieldlog.records.general import Action, Ncr
from fieldlog.records.housekeeping import Signature, Void
from fieldlog.rules.delivery import standing
from fieldlog.rules.integrity import rivals
from fieldlog.rules.ledger import Ledger

_PLACING = {"space", "block", "retest_of", "replaces", "outside_patch", "discarded", "layup"}


class Mention(NamedTuple):
    text: str
    entry: AnyEntry | None = None  # the other entry that it speaks of


def name_of(entry: AnyEntry) -> str:
    return entry.record.number or entry.short if isinstance(entry.record, Ncr) else entry.short


def settlement(ledger: Ledger, entry: AnyEntry) -> Mention | None:
    found = standing(ledger, entry)
    if found.unsettled:
        return Mention(
            _("It blocks delivery.") if found.blocking else _("Its fault blocks delivery through another entry.")
        )
    if settler := found.settled_by:
        sort = _("Retest") if settler.record.retest_of and settler.kind == entry.kind else _(settler.record.heading)
        return Mention(_("Settled by: {kind} {id}.", kind=sort, id=name_of(settler)), settler)
    return None


def related(repository: Repository, ledger: Ledger, entry: AnyEntry) -> Iterator[Mention]:
    if entry.kind != Void.kind and not repository.stands(entry):
        current = repository.current(entry.origin)
        yield Mention(_("Corrected by {id}.", id=current.short), current) if current else Mention(_("Voided."))
        return
    if settled := settlement(ledger, entry):
        yield settled
    for rival in rivals(ledger, entry):
        if rival != entry:
            said = difference(entry, rival, ledger.zone)
            yield Mention(
                _("Disputed by {id} ({name}): {change}", id=rival.short, name=rival.writer, change=said), rival
            )
    for field in ("retest_of", "entry", "ncr", "layup"):
        if cited := ledger.current(vars(entry.record).get(field)):
            yield Mention(f"{entry.record.label(field)}: {_(cited.record.heading)} {name_of(cited)}", cited)
    for retest in () if entry.record.weather else ledger.retests(entry):
        yield Mention(f"{_('Retest')}: {retest.short} ({ledger.time(retest.at)})", retest)
    for other in (*ledger.filed(Ncr, entry.origin), *ledger.filed(Action, entry.origin)):
        yield Mention(f"{_(other.record.heading)} {name_of(other)}: {other.fields['description']}", other)
    for signature in ledger.filed(Signature, entry.id):
        yield Mention(f"{_(signature.record.heading)}: {signature.by}, {ledger.time(signature.at)}", signature)
    if isinstance(entry.record, Signature):
        yield from (
            Mention(f"{verdict.sign} {text}", other) for verdict, text, other in coverage(repository, entry.record)
        )


def is_completion(old: AnyEntry, new: AnyEntry) -> bool:
    """Whether a correction only fills what was empty. A block or a retest that is added changes what an entry is."""
    before, after = old.fields, new.fields
    if set(before.get("pins", ())) < set(after.get("pins", ())):
        before.pop("pins", None)
    filled = new.kind == old.kind and before.items() <= after.items() and set(old.attachments) <= set(new.attachments)
    added = after.keys() - before.keys()
    return filled and bool(added or new.attachments != old.attachments) and not added & _PLACING


def is_completed_only(ledger: Ledger, entry: AnyEntry) -> bool:
    return all(is_completion(*pair) for pair in pairwise(ledger.versions(entry)))


def difference(old: AnyEntry, new: AnyEntry, zone: tzinfo) -> str:
    if new.kind == Void.kind:
        return _("Voided.")
    if old.kind != new.kind and old.kind != Void.kind:
        return f"{_(new.record.heading)}: {summary(new.record, zone)}"
    if old.kind == Void.kind:
        return _("Restored.")
    changed = (name for name in new.record.specs() if getattr(old.record, name) != getattr(new.record, name))
    parts = [f"{new.record.label(name)}: {_change(old, new, name, zone)}" for name in changed]
    parts += (f"+ {each.name}" for each in new.attachments if each not in old.attachments)
    parts += (f"− {each.name}" for each in old.attachments if each not in new.attachments)
    return "; ".join(parts) or _("No field changed.")


def _change(old: AnyEntry, new: AnyEntry, name: str, zone: tzinfo) -> str:
    before, after = getattr(old.record, name), getattr(new.record, name)
    if isinstance(before, tuple) and isinstance(after, tuple) and len(before) == len(after) > 6:
        return ", ".join(f"#{n} {a} → {b}" for n, (a, b) in enumerate(zip(before, after, strict=True), 1) if a != b)
    return " → ".join(shown(each.record, name, zone) or "—" for each in (old, new))


def changes(history: Sequence[AnyEntry], version: AnyEntry, zone: tzinfo) -> str:
    """What one version in an entry's `history` did."""
    earlier = [each for each in history if each.id in version.amends]
    return " / ".join(difference(each, version, zone) for each in earlier) or _("First written.")
