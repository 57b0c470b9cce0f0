"""An entry must be filed where its work was done: in a planned block, and in the right phase of the ship's life."""

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Work
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import InZone
from fieldlog.rules.coating.scope import any_held, is_held
from fieldlog.rules.coating.zones import planned_blocks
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
