"""How laminating faults are settled: what is in the hull cannot be retested away."""

from fieldlog.records import Entry
from fieldlog.records.laminating import Mix, Moulding
from fieldlog.rules.delivery import Settlement, settles
from fieldlog.rules.findings import Finding
from fieldlog.rules.laminating.trace import mouldings


@settles(Moulding)
class MouldingSettlement(Settlement[Moulding]):
    def takes_retest(self, retest: Entry[Moulding], finding: Finding) -> bool:
        return False


@settles(Mix)
class MixSettlement(Settlement[Mix]):
    def takes_retest(self, retest: Entry[Mix], finding: Finding) -> bool:
        """A fresh batch proves nothing about a mix that was laid."""
        laid = any(self.entry.record.code in (each.record.mixes or ()) for each in mouldings(self.ledger))
        return not laid and super().takes_retest(retest, finding)
