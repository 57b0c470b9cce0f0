"""How much of a surface that did not pass has been examined again."""

from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Surface
from fieldlog.rules.coating.zones import limits_of
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger


def too_small(ledger: Ledger, retest: Entry[Surface]) -> str | None:
    """Why a retest cannot answer for all that did not pass. One with no area is of all of it."""
    for failed in (each for each in ledger.chain(retest)[1:] if each.record.area and blocking(ledger, each)):
        areas = [each.record.area or failed.record.area or Decimal(0) for each in ledger.once(ledger.retests(failed))]
        done = max(sum(areas, Decimal(0)), retest.record.area or failed.record.area or Decimal(0))
        if not limits_of(ledger).covers(done, failed.record.area):
            text = _("The retests cover {done} of the {area} m² that did not pass. Give all that was examined again.")
            return text.format(done=done, area=failed.record.area)
    return None
