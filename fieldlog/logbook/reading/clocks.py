"""Entries that a wrong clock wrote. The links between entries tell their true order, whatever their times say."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.records import AnyEntry, Record
from fieldlog.records.housekeeping import ClockCheck
from fieldlog.records.specs import short_id
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Pack
from fieldlog.store import ancestry, queries
from fieldlog.store.file import Store
from fieldlog.store.lines import microseconds

RULE = "entry.clock"
MOST = 200  # entries flagged for one fault
ARRIVED = "arrived "  # the notes of when entries from the future were merged in
_RECENT = 50  # arrivals


class Doubt(NamedTuple):
    entry: AnyEntry
    text: str
    acceptable: bool  # an observation in the future can only be corrected or voided


def slack(pack: Pack) -> timedelta:
    return timedelta(hours=float(pack.rules[RULE]["slack_hours"]))


def lead(pack: Pack) -> timedelta:
    return timedelta(hours=float(pack.rules[RULE]["ahead_hours"]))


def is_observed(record: Record) -> bool:
    return not (record.set_up or record.internal or record.may_lie_ahead())


def recorded_after(repository: Repository, ids: Iterable[str], moment: datetime) -> tuple[list[str], bool]:
    """These entries and those before them, as far back as they were recorded well after `moment`.

    If that is all of the logbook, or very many, then `moment` is more likely wrong: only the nearest are given, and
    True. An import stands for its rows.
    """
    limit, store = moment + slack(repository.pack), repository.store

    def late(rows: Iterable[Any]) -> list[Any]:
        return [row for row in rows if row and (time := ancestry.recorded_in(row.body)) and time > limit]

    nearest = late(ancestry.row_of(store, each) for each in ids)
    found, waiting = {row.id: row for row in nearest}, list(nearest)
    while waiting and len(found) <= MOST:
        earlier = [row for row in late(ancestry.parents_of(store, waiting.pop())) if row.id not in found]
        found.update((row.id, row) for row in earlier)
        waiting += earlier
    is_behind = bool(waiting) or any(row.seq == 1 for row in found.values())
    rows = nearest if is_behind else found.values()
    return list(dict.fromkeys(row.id if row.origin else row.batch or row.id for row in rows)), is_behind


def note_arrivals(repository: Repository, since: int, now: datetime) -> None:
    """So that what came from the future stays flagged when its time has passed."""
    early = recorded_after(repository, repository.store.heads(), now)[0]
    if new := [each for each in early if (row := ancestry.row_of(repository.store, each)) and row.seq > since]:
        with suppress(InputError):
            repository.store.note({ARRIVED + each: now.isoformat() for each in new})


def carry_arrivals(store: Store, noted: Mapping[str, str]) -> None:
    """Those of another copy."""
    own = store.recall(ARRIVED)
    new = {name: datetime.fromisoformat(time).isoformat() for name, time in noted.items() if name not in own}
    store.note({ARRIVED + name: time for name, time in new.items()})


def _accepted(ledger: Ledger) -> set[str]:
    return {entry_id for each in ledger.all(ClockCheck) if not each.unread for entry_id in each.record.entries}


def _standing(repository: Repository, ids: Iterable[str]) -> list[AnyEntry]:
    return [each for each in repository.decoded(queries.by_ids(repository.store, list(ids))) if repository.stands(each)]


def doubts(repository: Repository, at_odds: Mapping[str, str], foretold: Iterable[str], now: datetime) -> list[Doubt]:
    """`at_odds` pairs entries whose recording belies their order; `foretold` were recorded before they happened."""
    ledger, found = Ledger(repository), dict[str, Doubt]()
    accepted = _accepted(ledger)
    ahead = queries.Filter(start=microseconds(now + lead(repository.pack)))
    future = repository.decoded(queries.newest(repository.store, repository.mark, ahead, MOST))
    for entry in (each for each in (*future, *_standing(repository, foretold)) if is_observed(each.record)):
        text = _("It is dated in the future. Correct its time, or void it.")
        found[entry.id] = Doubt(entry, text, acceptable=False)
    seen = {name: datetime.fromisoformat(time) for name, time in repository.store.recall(ARRIVED).items()}
    seen = dict.fromkeys(recorded_after(repository, repository.store.heads(), now)[0], now) | seen
    for entry in (standing := _standing(repository, {*at_odds, *seen} - found.keys())):
        partner = at_odds.get(entry.id, "")
        is_mended = at_odds.get(partner) == entry.id and all(each.id != partner for each in standing)
        if entry.id in accepted or (is_mended and partner not in found and entry.id not in seen):
            continue
        said = _("It was recorded at {time} by its tablet's clock.", time=ledger.time(entry.recorded))
        for other in repository.decoded(queries.by_ids(repository.store, [partner])):
            order = _("Entry {id}, written after it, says {time}.")
            order = order if other.recorded < entry.recorded else _("Entry {id}, written before it, says {time}.")
            against = order.format(id=short_id(other.id), time=ledger.time(other.recorded))
            break
        else:
            against = _("It was here at {time} already.", time=ledger.time(seen.get(entry.id, now)))
        advice = _("Correct its time, or accept that as it is.")
        found[entry.id] = Doubt(entry, f"{said} {against} {advice}", acceptable=True)
    return sorted(found.values(), key=lambda each: each.entry.order)


def warnings(repository: Repository, now: datetime) -> Iterator[str]:
    last = next(
        queries.in_arrival_order(repository.store, repository.mark, max(0, repository.mark - _RECENT), backwards=True),
        (),
    )
    times = {name: time for _seq, name, *_index, body in last if (time := ancestry.recorded_in(body)) and time > now}
    if times and (late := {name for name, time in times.items() if time > now + slack(repository.pack)}):
        ledger = Ledger(repository)
        for entry in islice(reversed(_standing(repository, late - _accepted(ledger))), 1):
            yield _(
                "This computer's clock says {now}, and the logbook has an entry recorded at {time}. "
                "If this clock is behind, set it before you write.",
                now=ledger.time(now),
                time=ledger.time(entry.recorded),
            )
