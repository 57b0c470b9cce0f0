"""How coating faults are settled. One under paint cannot be retested away; one that was blasted off is gone."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TypeVar

from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Coat, Dft, Inspection, Salt, Surface, Work
from fieldlog.records.spaces import Space
from fieldlog.rules.coating.film import MAXIMUM, POOLED, pool_finding, pools_with, thickest_allowed
from fieldlog.rules.coating.retests import OF_BLASTING
from fieldlog.rules.coating.salt import SALT_FIRST, coats_on_steel, tested_at, tests_under, untested
from fieldlog.rules.coating.scope import system_of_coat
from fieldlog.rules.coating.stack import Coating, Pool, Sort
from fieldlog.rules.coating.standards import ISO, SSPC, THICK
from fieldlog.rules.coating.zones import limits_of, places_of, stack_of, stacks_in, stacks_with, zones_of
from fieldlog.rules.delivery import Settlement, is_sound, settles, standing
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import accepted_reasons

W = TypeVar("W", bound=Work)


def _last_of_all(settlers: Sequence[AnyEntry | None]) -> AnyEntry | None:
    """An entry that serves several zones or patches is settled only if it is in each."""
    return settlers[-1] if settlers and all(settlers) else None


def removal_of(ledger: Ledger, entry: Entry[Work]) -> AnyEntry | None:
    return _last_of_all([coating.removed_by for _stack, coating in places_of(ledger, entry)])


class WorkSettlement(Settlement[W]):
    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        return removal_of(self.ledger, self.entry)

    def paint_over(self) -> Iterator[Entry[Coat]]:
        """The coats that may lie on what the entry saw."""
        work, places = self.entry.record, places_of(self.ledger, self.entry)
        for _stack, coating in places:
            yield from coating.coats
        if vars(work).get("stage") == "erection" and not any(coating.is_patch for _stack, coating in places):
            # A joint lies between blocks, and may be logged on either or on none.
            spaces = filter(None, (self.ledger.named(Space, each) for each in work.spaces))
            patches = (each for space in spaces for stack in stacks_in(self.ledger, space) for each in stack.patches)
            yield from (coat for each in patches if each.sort == Sort.JOINT for coat in each.coats)
        if not places or any(coating.sort == Sort.OTHER for _stack, coating in places):  # it may be in any block
            for space in work.spaces:
                yield from (
                    self.ledger.in_zone(Coat, space, work.block) if work.block else self.ledger.in_space(Coat, space)
                )

    def is_covered_by(self, moment: datetime) -> bool:
        # A plate that names no space may be in any, once it has had time to leave the primer line.
        anywhere = not self.entry.record.spaces and moment - self.entry.at > timedelta(days=1)
        return any(self.entry.at <= e.at < moment for e in (self.ledger.all(Coat) if anywhere else self.paint_over()))


@settles(Surface)
class SurfaceSettlement(WorkSettlement[Surface]):
    def takes_retest(self, retest: Entry[Surface], finding: Finding) -> bool:
        again = retest.record
        stripped = again.bares and limits_of(self.ledger).covers(again.area, self.entry.record.area)
        return (stripped or not self.is_covered_by(retest.at)) and is_sound(self.ledger, retest)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        """Or the whole zone was blasted again before any paint."""
        ledger, end, settlers = self.ledger, self.entry.record.finished, []
        for _stack, coating in places_of(ledger, self.entry):
            later = (
                e
                for e in coating.preparations
                if finding.rule in OF_BLASTING and e.at > end and e.record.method == "blast"
            )
            whole = (
                e for e in later if coating.sort == Sort.ZONE and limits_of(ledger).covers(e.record.area, coating.area)
            )
            clean = (e for e in whole if e.record.target != "intact-primer" and not self.is_covered_by(e.at))
            settlers.append(coating.removed_by or next((e for e in clean if is_sound(ledger, e)), None))
        return _last_of_all(settlers)


@settles(Salt)
class SaltSettlement(WorkSettlement[Salt]):
    def takes_retest(self, retest: Entry[Salt], finding: Finding) -> bool:
        return not self.is_covered_by(retest.at) and is_sound(self.ledger, retest)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        """Steel that is all blasted again, before any paint, is judged by the tests after that."""
        ledger, first, settlers = self.ledger, self.ledger.twins(self.entry)[0], []
        covers = limits_of(ledger).covers
        for _stack, coating in places_of(ledger, self.entry):
            later = (each for each in coating.salts if each.at > first.at and not self.is_covered_by(each.at))
            works = (e.record for e in coating.preparations if e.record.blasted and e.record.finished > first.at)
            blasted = [e.finished for e in works if coating.is_patch or not e.area or covers(e.area, coating.area)]
            fresh = (each for each in later if blasted and each.at >= min(blasted) and is_sound(ledger, each))
            settlers.append(coating.removed_by or next(fresh, None))
        return _last_of_all(settlers)

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        """The coats that took their verdict from it."""
        ledger, twins = self.ledger, self.ledger.twins(self.entry)
        coats = ((each, coat) for _stack, each in places_of(ledger, self.entry) for coat in coats_on_steel(each))
        return [*twins, *(coat for each, coat in coats if twins[0] in tested_at(ledger, each, coat.at).tests)]


@settles(Coat)
class CoatSettlement(WorkSettlement[Coat]):
    def _untested_with(self, finding: Finding) -> list[Entry[Coat]]:
        """The coats that lack the same salt test."""
        lacking = (untested(self.ledger, coating) for _stack, coating in places_of(self.ledger, self.entry))
        return [coat for each in lacking for cause in finding.causes for coat in each.get(cause.reason, ())]

    def _failed_tests(self, finding: Finding) -> list[Entry[Salt]]:
        if finding.rule != SALT_FIRST or self._untested_with(finding):
            return []
        return [each for each in tests_under(self.ledger, self.entry) if blocking(self.ledger, each)]

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        ledger, others = self.ledger, list[AnyEntry]()
        if finding.rule == SALT_FIRST:
            others += self._untested_with(finding) or [
                e for e in self._failed_tests(finding) if not is_sound(ledger, e)
            ]
        elif finding.rule.startswith("pspc.system."):
            system, coats = system_of_coat(ledger, self.entry), ledger.in_space(Coat, self.entry.record.space)
            others += (e for e in coats if system_of_coat(ledger, e) is system and not removal_of(ledger, e))
        return [*others, *ledger.twins(self.entry)]

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        if removal := super().by_later_work(finding):
            return removal
        if (tests := self._failed_tests(finding)) and all(is_sound(self.ledger, each) for each in tests):
            return standing(self.ledger, tests[-1]).settled_by
        lost = finding.rule == SALT_FIRST and self._untested_with(finding)
        return accepted_reasons(self.ledger).get(finding.causes[0].reason) if lost else None


@settles(Dft)
class FilmSettlement(WorkSettlement[Dft]):
    """A pool that fails 90/10 is one fault, which blocks through the set with the lowest reading."""

    def _failing_pools(self) -> list[Pool]:
        pools = ((each, pool) for each, pool in pools_with(self.ledger, self.entry) if not each.removed_by)
        return [
            pool
            for each, pool in pools
            if not pool.superseded_by and pool_finding(self.ledger, each, pool).verdict.blocks
        ]

    def _shows(self, entry: Entry[Dft], finding: Finding) -> bool:
        return any(
            (each.rule, each.message) == (finding.rule, finding.message) for each in blocking(self.ledger, entry)
        )

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        lowest: dict[Entry[Dft], tuple[object, ...]] = {}
        for pool in self._failing_pools() if finding.rule in POOLED else ():
            for each, values in pool.readings.items():
                lowest[each] = (not (values and self._shows(each, finding)), min(values, default=0), each.order)
        if not lowest or min(lowest.values())[0]:
            return self.ledger.twins(self.entry)
        return [twin for each in sorted(lowest, key=lowest.__getitem__) for twin in self.ledger.twins(each)]

    def takes_retest(self, retest: Entry[Dft], finding: Finding) -> bool:
        """The pool answers for 90/10 from then on. Spots settle nothing else until all have been measured again."""
        ledger, first = self.ledger, self.ledger.twins(self.entry)[0]
        if any(each.rule not in POOLED or each.verdict != Verdict.FAIL for each in standing(ledger, retest).unsettled):
            return False
        left = self._left()
        if finding.rule in POOLED:
            together = all(ledger.twins(retest)[0] in pool.readings for _each, pool in pools_with(ledger, first))
            return together and not (left and self._failing_pools() and self._is_live(finding))
        if not retest.record.replaces:
            return True
        if finding.rule == MAXIMUM:
            limits = [each and each.max_dft for each in thickest_allowed(ledger, self.entry)]
            return all(limit and max(left, default=0) <= limit for limit in limits)
        return not left and finding.rule != "pspc.dft.sampling"

    def _is_live(self, finding: Finding) -> bool:
        pools = pools_with(self.ledger, self.entry)
        return any(pool_finding(self.ledger, *each).message == finding.message for each in pools)

    def _left(self) -> list[Decimal]:
        """Its readings that no retest has replaced."""
        retests = [each.record.replaces for each in self.ledger.retests(self.entry)]
        spots = {spot for each in retests for spot in each or ()}
        return [value for spot, value in enumerate(self.entry.record.microns, 1) if all(retests) and spot not in spots]

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        """Readings that a further coat has superseded are final no more."""
        outdated = finding.rule in (*POOLED, "pspc.inspector", "pspc.dft.sampling")
        pools = [(each, pool) for each, pool in pools_with(self.ledger, self.entry) if outdated]
        later = [each.removed_by or self._painted_over(finding, each, pool) for each, pool in pools]
        return _last_of_all(later) or super().by_later_work(finding)

    def _painted_over(self, finding: Finding, coating: Coating, pool: Pool) -> AnyEntry | None:
        """Outside PSPC no requirement asks for new readings, and no other rule holds the maximum."""
        if finding.rule in (ISO, SSPC) and (not coating.final_pool or self._is_too_thick(finding, pool)):
            return None
        return pool.superseded_by

    def _is_too_thick(self, finding: Finding, pool: Pool) -> bool:
        system = pool.system
        if not system or not system.max_dft or all(each.reason != f"{finding.rule}:{THICK}" for each in finding.causes):
            return False
        return max(self._left(), default=0) > system.max_dft + ((system.correction or 0) if finding.rule == ISO else 0)


@settles(Inspection)
class InspectionSettlement(WorkSettlement[Inspection]):
    def takes_retest(self, retest: Entry[Inspection], finding: Finding) -> bool:
        hidden = self.entry.record.stage not in ("coat", "final") and self.is_covered_by(retest.at)
        return not (hidden and finding.rule == "pspc.inspection.result") and is_sound(self.ledger, retest)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        ledger, work, (stack,) = self.ledger, self.entry.record, stacks_with(self.ledger, self.entry)
        blocks = [work.block] if work.block else [each.block for each in zones_of(ledger, stack.zone.space)]
        stacks = [stack_of(ledger, work.space, each, work.campaign) for each in blocks]
        return _last_of_all([each.outdated.get(ledger.twins(self.entry)[0]) for each in stacks])
