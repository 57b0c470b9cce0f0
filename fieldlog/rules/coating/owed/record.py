"""The inspector's word: an accepted final inspection after all the work, verified and signed."""

from collections.abc import Iterator

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Inspection
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, says_something
from fieldlog.rules.coating.owed.remedies import work_between
from fieldlog.rules.coating.owed.zone import Case, knows_patches, zone_requirement
from fieldlog.rules.coating.stack import Coating, Sort, Stack
from fieldlog.rules.coating.stages import INSPECTION
from fieldlog.rules.delivery import is_sound
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import Gap, Proof, lost_with


def signatures_on(ledger: Ledger, entry: Entry[Inspection]) -> list[Entry[Signature]]:
    """Its observer's own, of this very version."""
    genuine = (each for each in ledger.filed(Signature, entry.id) if not blocking(ledger, each))
    return [each for each in genuine if key(each.by) == key(entry.by)]


def has_signed_sheet(ledger: Ledger, entry: Entry[Inspection]) -> bool:
    asked = "signed_sheet" in ledger.pack.tables["checklist"]["inspection"].words("asks")
    return bool(entry.attachments and (entry.record.signed_sheet or not asked))


def _lacks(ledger: Ledger, entry: Entry[Inspection]) -> Iterator[Gap]:
    if not says_something(entry.record.verified_by):
        yield Gap(_("Correct the inspection record to say who verified it for the yard."), about=entry)
    if not signatures_on(ledger, entry) and not has_signed_sheet(ledger, entry):
        yield Gap(_("Sign the inspection record, or attach the signed sheet and say that it is one."), about=entry)


def acceptance_of(ledger: Ledger, stack: Stack, coating: Coating) -> Entry[Inspection] | None:
    """The most complete of the accepted final inspections that follow all its work, and any rejection."""
    work = [each.record for each in coating.preparations if each.record.abrades]
    ends = [each.finished for each in (*work, *(each.record for each in coating.coats))]
    ends += (each.at for each in stack.inspections if (each.record.stage, each.record.result) == ("final", "rejected"))
    later = [each for each in stack.inspections if each.record.accepts and all(each.at > end for end in ends)]
    if not coating.is_patch:
        later = [each for each in later if all(each.at >= e.at for e in stack.inspections if e.record.marks_defects)]
    elif coating.final_pool:
        later = [each for each in later if all(each.at >= measured.at for measured in coating.final_pool.readings)]
    versions = [twin for each in later for twin in ledger.twins(each)]
    return min(versions, key=lambda each: (len(list(_lacks(ledger, each))), not is_sound(ledger, each)), default=None)


def _defects_left(case: Case, marked: Entry[Inspection]) -> Iterator[Gap]:
    """One record may tell of both the defects and their repair. Those of bare steel are mended with no entry."""
    rechecks = [each for each in case.stack.inspections if each.record.rechecked and each.at >= marked.at]
    time, in_paint = case.ledger.time(marked.at), marked.record.stage in ("coat", "final")
    if not rechecks:
        yield Gap(_("Repair and recheck the defects marked on {time}.", time=time), Inspection.kind)
    elif not knows_patches(case) or marked in rechecks:
        return
    elif in_paint and not work_between(case, marked, rechecks[-1].at):
        text = _("Log the repair of the defects marked on {time}: no work precedes their recheck.", time=time)
        yield Gap(text, Coat.kind, {"type": "touch-up"}, lost=lost_with(marked, "repair"))
    elif not in_paint and any(marked.at < each.at < rechecks[0].at for each in _first_paint(case, marked)):
        text = _("The defects marked on {time} were painted over before their recheck.", time=time)
        yield Gap(text, about=rechecks[0], lost=lost_with(marked, "covered"))


def _first_paint(case: Case, marked: Entry[Inspection]) -> list[Entry[Coat]]:
    """Of the steel that had been prepared, and not yet painted, when it was inspected."""
    sections = (section for each in case.stack.coatings for section in each.sections)
    return [each.paint for each in sections if each.paint and any(e.at <= marked.at for e in each.preparations)]


@zone_requirement("inspection")
def inspection(case: Case) -> Iterator[Proof]:
    ledger, coating, entries = case.ledger, case.coating, case.stack.inspections
    accepted, gaps = acceptance_of(ledger, case.stack, coating), list[Gap]()
    for marked in (each for each in entries if each.record.marks_defects and not coating.is_patch):
        gaps += _defects_left(case, marked)
    sanded = any(each.record.method == "sand" for each in coating.preparations)
    if coating.sort == Sort.OTHER and not coating.coats and not sanded:
        yield from [Proof(entries, gaps, INSPECTION)] if gaps else ()
        return
    if accepted:
        gaps += _lacks(ledger, accepted)
    else:
        text = _("Log an accepted final inspection, after the last preparation, coat and touch-up.")
        last = _("Log an accepted final inspection, after the patch's final readings.") if coating.is_patch else text
        gaps.append(Gap(last, Inspection.kind, {"stage": "final"}))
    shown = [accepted] if accepted else []
    yield Proof(shown if coating.sort != Sort.ZONE else [*entries, *shown], gaps, INSPECTION)
