"""How laminating faults are settled: what is in the hull cannot be retested away, and what is not there is no fault."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Confirmation
from fieldlog.records.laminating import Lot, Mix, Moulding
from fieldlog.records.testing import MaterialTest
from fieldlog.rules.delivery import Settlement, is_sound, settles, standing
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.laminating.mix import MIXES, mix_findings
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.laminating.usage import layups_in_boat, lots_in, works_in_boat, works_with
from fieldlog.rules.pack import Item
from fieldlog.rules.survey import LatestCounts
from fieldlog.rules.weather import cure_time


@settles(Moulding)
class MouldingSettlement(Settlement[Moulding]):
    """A bad mix is one fault, which blocks through the mix."""

    def _bad_mixes(self, finding: Finding) -> list[Entry[Mix]]:
        found = mix_findings(self.ledger, self.entry) if finding.rule == MIXES else ()
        return [mix for mix, each in found if each.verdict.blocks]

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        unsound = (each for each in self._bad_mixes(finding) if not is_sound(self.ledger, each))
        return [*unsound, *self.ledger.twins(self.entry)]

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        mixes = self._bad_mixes(finding)
        settled = mixes and all(is_sound(self.ledger, each) for each in mixes)
        return standing(self.ledger, mixes[-1]).settled_by if settled else None


@settles(Mix)
class MixSettlement(Settlement[Mix]):
    def takes_retest(self, retest: Entry[Mix], finding: Finding) -> bool:
        """A fresh batch proves nothing about a mix that was laid."""
        return not works_with(self.ledger, self.entry) and super().takes_retest(retest, finding)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        works = works_with(self.ledger, self.entry)
        return works[-1] if works and all(each.record.is_discarded for each in works) else None

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        """A nonconformity on a lay-up answers for a mix only if the mix went nowhere else."""
        works = self.ledger.once(works_with(self.ledger, self.entry))
        return [*self.ledger.twins(self.entry), *(works if len(works) == 1 else ())]


@settles(MaterialTest)
class MaterialTestSettlement(Settlement[MaterialTest]):
    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        lots = self.ledger.all_named(Lot, self.entry.record.lot)[-1:]
        return next((each for each in lots if each.record.is_discarded), None)


@settles(Confirmation)
class ConfirmationSettlement(LatestCounts):
    """Putting a practice right does nothing for the work that was finished meanwhile."""

    def _works_under(self, item: Item) -> Iterator[Moulding]:
        for work in works_in_boat(self.ledger):
            sorts = {"all", vars(work.record)["method"], *(each.material for each in lots_in(self.ledger, work))}
            yield from [work.record] if sorts.intersection(item.words("governs")) else ()

    def _is_in_time(self, met: AnyEntry, finding: Finding) -> bool:
        pack, since = self.ledger.pack, self.entry.at
        item = pack.tables["confirmation"].get(self.entry.fields["item"])
        if not item or "governs" not in item.traits or finding.verdict != Verdict.FAIL:
            return True
        works = list(self._works_under(item))
        if item.traits.get("seen_after") and not any(each.at <= since <= each.finished for each in works):
            since -= cure_time(pack.rules["frp.work.climate"])  # it was seen in what is curing
        return not any(since <= each.finished < met.at for each in works)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        met = super().by_later_work(finding)
        return met if met and self._is_in_time(met, finding) else None

    def takes_retest(self, retest: Entry[Record], finding: Finding) -> bool:
        return self._is_in_time(retest, finding) and super().takes_retest(retest, finding)


@settles(Measurement)
class MeasurementSettlement(Settlement[Measurement]):
    def takes_retest(self, retest: Entry[Measurement], finding: Finding) -> bool:
        """A gap in a core cannot be seen again, or mended, under plies that stay."""
        is_gap = self.ledger.pack.rules[finding.rule].traits.get("core") and finding.verdict == Verdict.FAIL
        return not (is_gap and self._is_laid_over(retest.at)) and super().takes_retest(retest, finding)

    def _is_laid_over(self, moment: datetime) -> bool:
        """A core that was not bedded until after the entry was being fitted dry."""
        ledger, part, found = self.ledger, self.entry.record.part, self.entry.at
        layups = (part and laminate_of(ledger, part).layups) or layups_in_boat(ledger)
        cores = [each for each in layups if any(lot.material == "core" for lot in lots_in(ledger, each))]
        plies = (each.record for each in layups if each.record.lays_glass and each.record.finished < moment)
        return any(found < e.finished or (cores and cores[-1].at <= e.at) for e in plies)
