"""How much of a surface that did not pass has been examined again."""

from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Surface
from fieldlog.rules.coating.stack import Sort
from fieldlog.rules.coating.zones import limits_of, places_of
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger

OF_BLASTING = ("pspc.surface.grade", "pspc.surface.profile", "pspc.work.climate")  # what only blasting again mends


def _area_of(ledger: Ledger, entry: Entry[Surface]) -> Decimal | None:
    """With none, work on the plate is on all of the zone."""
    if entry.record.area or entry.record.target not in ("plate", None) or not entry.record.bares:
        return entry.record.area
    return next((each.area for _stack, each in places_of(ledger, entry) if each.sort == Sort.ZONE), None)


def shortfall(ledger: Ledger, retest: Entry[Surface]) -> str | None:
    """Why a retest cannot answer for all that did not pass. One with no area is of all of it."""
    for failed in (each for each in ledger.chain(retest)[1:] if blocking(ledger, each)):
        if failed.record.bares and retest.record.target == "intact-primer" != failed.record.target:
            return _("Work on intact primer is no retest of bared steel.")
        missed = {each.rule for each in blocking(ledger, failed)}
        if failed.record.bares and retest.record.method == "sweep" and missed.intersection(OF_BLASTING):
            return _("Sweeping does not make good what blasting missed.")
        if area := _area_of(ledger, failed):
            areas = (each.record.area or area for each in ledger.once(ledger.retests(failed)))
            if not limits_of(ledger).covers(done := max(sum(areas, Decimal(0)), retest.record.area or area), area):
                text = _(
                    "The retests cover {done} of the {area} m² that did not pass. Give all that was examined again."
                )
                return text.format(done=done, area=area)
    return None
