"""Work is judged by the climate readings in force while it went on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.records.coating import Work
from fieldlog.records.names import key
from fieldlog.records.spaces import InZone
from fieldlog.records.times import hours_between
from fieldlog.rules.findings import SEVERITY, Cause, Finding, Verdict
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger, R, in_order
from fieldlog.rules.nonconformity import inherited_causes
from fieldlog.rules.pack import Rule


def shelf_life(rule: Rule) -> timedelta:
    """How long a reading stays in force."""
    return timedelta(hours=float(rule["hours"]))


def _places(ledger: Ledger, kind: type[Record], work: Record) -> Iterator[list[str]]:
    """The topics of each place whose readings cover `work`: its zone and its whole space, or its bay."""
    if not isinstance(work, InZone):
        yield [key(getattr(work, kind.filed_by))]
        return
    primer_line = not work.space or (isinstance(work, Work) and work.is_primary)
    for space in (*work.spaces, *[None] * primer_line):
        for block in dict.fromkeys([work.block, None]):
            yield ledger.zone_topics(kind, space, block)


def _blocks_within(ledger: Ledger, kind: type[Record], work: Record) -> Iterator[list[str]]:
    """Work on a whole space is in each of its blocks. Their readings can fail it, and cannot stand for the space."""
    if isinstance(work, InZone) and not work.block and not (isinstance(work, Work) and work.is_primary):
        for space in work.spaces:
            yield from (ledger.zone_topics(kind, space, block) for block in ledger.blocks_named(kind, space))


def covers(reading: AnyEntry, work: Record) -> bool:
    return bool(vars(work).get("block") or not vars(reading.record).get("block"))


def readings_after(ledger: Ledger, kind: type[R], work: Record, rule: Rule) -> list[Entry[R]]:
    """Those taken while `work` cured."""
    end, topics = work.finished, [topic for place in _places(ledger, kind, work) for topic in place]
    return [each for each in ledger.during(kind, topics, end, end + cure_time(rule)) if each.at > end]


def cure_time(rule: Rule) -> timedelta:
    return timedelta(hours=float(rule["cure_hours"]))


def in_force(ledger: Ledger, kind: type[R], work: Record, rule: Rule) -> list[Entry[R]]:
    """Of each place: the latest round of readings at the start of `work`, and all until its end."""
    found: set[Entry[R]] = set()
    one_round = timedelta(minutes=float(rule["round_minutes"]))
    for place in (*_places(ledger, kind, work), *_blocks_within(ledger, kind, work)):
        readings = ledger.during(kind, place, work.at - shelf_life(rule), work.finished)
        latest = max((each.at for each in readings if each.at <= work.at), default=work.at)
        found.update(each for each in readings if latest - each.at <= one_round)
    return sorted(found, key=in_order)


def unwatched(ledger: Ledger, readings: Sequence[AnyEntry], work: Record, rule: Rule) -> Finding | None:
    """Where the readings leave `work` uncovered, if they do."""
    times, life, hours = [e.at for e in readings if covers(e, work)], shelf_life(rule), rule.figures["hours"]
    times = [*[each for each in times if each <= work.at][-1:], *(each for each in times if each > work.at)]
    gaps = [(earlier + life, later) for earlier, later in pairwise([*times, work.finished]) if later - earlier > life]
    if not times or times[0] > work.at:
        gaps.append((work.at, times[0] if times else work.finished))
        message = _("No climate reading in the {hours} h before {time}.", hours=hours, time=ledger.time(work.at))
    elif gaps:
        message = _(
            "No climate reading for over {hours} h after {time}.", hours=hours, time=ledger.time(gaps[0][0] - life)
        )
    else:
        return None
    uncovered = sum((hours_between(*each) for each in gaps), Decimal(0))
    return replace(rule.open(message, readings=len(readings)), causes=(Cause(f"{rule.id}:unwatched", uncovered),))


def work_climate(
    ledger: Ledger,
    kind: type[R],
    work: Record,
    rule: Rule,
    findings_of: Callable[[Ledger, Entry[R]], Iterable[Finding]] = judge,
) -> Finding:
    readings = in_force(ledger, kind, work, rule)
    missed = [(each, found) for each in readings for found in findings_of(ledger, each) if found.verdict != "pass"]
    gap = unwatched(ledger, readings, work, rule)
    if not missed:
        count = len(readings)
        return gap or rule.judge(
            True, _("Climate readings in force: {count}, all within limits.", count=count), readings=count
        )
    reading, worst = max(missed, key=lambda pair: SEVERITY[pair[1].verdict])
    firsts = {found.rule: (each, found) for each, found in reversed(missed) if found.verdict == worst.verdict}
    said = (
        f"{_('Reading at {time}:', time=ledger.time(each.at)) * (each != reading or found is worst)} {found.message}"
        for each, found in sorted(firsts.values(), key=lambda pair: (pair[1] is not worst, pair[0].at))
    )
    message = f"{' '.join(map(str.strip, said))} ({'; '.join(dict.fromkeys(e.clause for _r, e in firsts.values()))})"
    finding = (
        gap if gap and worst.verdict != Verdict.FAIL else rule.says(worst.verdict, message, readings=len(readings))
    )
    return replace(finding, causes=(*inherited_causes(ledger, missed), *(gap.causes if gap else ())))
