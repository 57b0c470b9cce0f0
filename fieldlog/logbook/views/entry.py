"""One entry, with all that the rules say of it."""

from collections.abc import Iterator

from fieldlog.logbook.reading.history import Mention, related
from fieldlog.logbook.reading.pins import Place, place_of
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.doubts import doubts
from fieldlog.logbook.writing.signing import coverage, in_words
from fieldlog.records import AnyEntry, Entry, is_a
from fieldlog.records.base import Fault
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.housekeeping import Signature
from fieldlog.rules import Finding, Verdict
from fieldlog.rules.coating.spots import Spot, Target, spots_of, target_under, touch_up_since
from fieldlog.rules.delivery import Standing, standing
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.headroom import cure_for
from fieldlog.rules.integrity import rivals
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.owing import Owed, owed_with


class EntryView:
    """Each answer is worked out when it is asked for."""

    def __init__(self, repository: Repository, ledger: Ledger, entry: AnyEntry) -> None:
        self._repository, self._ledger, self.entry = repository, ledger, entry

    @property
    def findings(self) -> list[Finding]:
        return judge(self._ledger, self.entry)

    @property
    def verdict(self) -> Verdict | None:
        return verdict_of(self.findings)

    @property
    def standing(self) -> Standing:
        """Which of its faults block, and what has settled the others."""
        return standing(self._ledger, self.entry)

    @property
    def stands(self) -> bool:
        """Whether nothing has corrected or voided it."""
        return self._repository.stands(self.entry)

    @property
    def latest(self) -> AnyEntry:
        """The version that has taken its place, if any has."""
        return self._repository.current(self.entry.origin) or self.entry

    @property
    def is_disputed(self) -> bool:
        return any(self.entry in each for each in (rivals(self._ledger, self.entry), *self._ledger.forks().values()))

    @property
    def owed(self) -> Owed:
        return owed_with(self._ledger, self.entry)

    @property
    def doubts(self) -> Iterator[Fault]:
        return doubts(self.entry.record, self._ledger)

    @property
    def cure(self) -> str:
        """Of a climate reading that fails: what would make it pass."""
        return cure_for(self._ledger, self.entry.record)

    @property
    def related(self) -> Iterator[Mention]:
        return related(self._repository, self._ledger, self.entry)

    @property
    def place(self) -> Place:
        return place_of(self._ledger, self.entry)

    @property
    def spots(self) -> list[Spot]:
        return spots_of(self._ledger, self.entry) if is_a(self.entry, Dft) else []

    @property
    def target(self) -> Target | None:
        return target_under(self._ledger, self.entry) if is_a(self.entry, Dft) else None

    @property
    def touch_up(self) -> Entry[Coat] | None:
        return touch_up_since(self._ledger, self.entry) if is_a(self.entry, Dft) else None

    @property
    def signed(self) -> str:
        """Of a signature: who signed what."""
        return in_words(self._repository, self.entry) if is_a(self.entry, Signature) else ""

    @property
    def coverage(self) -> list[tuple[Verdict, str, AnyEntry | None]]:
        return list(coverage(self._repository, self.entry.record)) if is_a(self.entry, Signature) else []
