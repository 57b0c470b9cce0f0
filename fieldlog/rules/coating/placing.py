"""An entry must be filed where its work was done: in a planned block, at the right stage and in the right phase."""

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Surface, Work
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import InZone
from fieldlog.rules.coating.scope import any_held, is_held
from fieldlog.rules.coating.zones import planned_blocks, stack_of
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import blocking, check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

PLANNED = "pspc.zone.planned"


@check(PLANNED, InZone, Ncr)
def planned(entry: Entry[InZone | Ncr], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not record.block:
        return None
    for space in record.spaces if isinstance(record, InZone) else record.names_in("space"):
        if (blocks := planned_blocks(ledger, space)) and key(record.block) not in blocks and is_held(ledger, space):
            text = _("{block} is not a planned block of {space}. Correct the entry, or plan the block.")
            return rule.open(f"{text.format(block=record.block, space=space)} {suggest(record.block, blocks.values())}")
    return None


def _was_delivered(ledger: Ledger, entry: Entry[Work]) -> bool:
    if day := ledger.ship.delivery_date:
        return ledger.day(entry.at) >= day
    return any(each.at <= entry.at and not blocking(ledger, each) for each in ledger.filed(Signature, "delivery"))


@check("pspc.work.phase", Work)
def phase(entry: Entry[Work], rule: Rule, ledger: Ledger) -> Finding | None:
    work = entry.record
    if not work.in_service or _was_delivered(ledger, entry) or not any_held(ledger, work.spaces):
        return None
    why = _("The ship had not been delivered. Correct the phase, or the ship's delivery date.")
    return rule.open(f"{work.label('phase')}: {shown(work, 'phase', ledger.zone)}. {why}")


@check("pspc.surface.stage", Surface)
def stage(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    """A repair that is typed as primary would bare steel and owe nothing."""
    work = entry.record
    for space in (each for each in work.spaces if work.is_primary and work.bares and is_held(ledger, each)):
        blocks = [work.block] if work.block else [*planned_blocks(ledger, space).values()] or [""]
        coats = (stack_of(ledger, space, each or None, work.campaign).own.coats for each in blocks)
        if all(each and each[0].at < entry.at for each in coats):
            return rule.open(f"{_('{zone} had been painted by then.', zone=work.zone)} {rule.text}")
    return None
