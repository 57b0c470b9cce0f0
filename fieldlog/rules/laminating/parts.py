"""A boat's parts, and the laminate of each, from the logbook."""

from fieldlog.records import Entry
from fieldlog.records.laminating import Layup, Lot, Schedule
from fieldlog.records.names import key
from fieldlog.rules.laminating.replay import Laminate, replay
from fieldlog.rules.laminating.usage import lots_in, works_in_boat
from fieldlog.rules.ledger import Ledger, in_order, remembered


def laminate_of(ledger: Ledger, part: str) -> Laminate:
    schedule = ledger.named(Schedule, part)
    works = (each.record.part for each in works_in_boat(ledger) if key(each.record.part) == key(part))
    return _laminate(ledger, schedule.part if schedule else next(works, part))


@remembered
def _laminate(ledger: Ledger, part: str) -> Laminate:
    layups = ledger.once(each for each in ledger.filed(Layup, part) if not each.record.is_discarded)
    return replay(part, ledger.named(Schedule, part), layups, ledger.pack.rules["frp.layup.plies"]["covered"] / 100)


@remembered
def laminates(ledger: Ledger) -> list[Laminate]:
    """Of each part that is scheduled, and then of any other that has been worked on."""
    names = [
        *(each.record.part for each in ledger.all(Schedule)),
        *(each.record.part for each in works_in_boat(ledger)),
    ]
    return [laminate_of(ledger, each) for each in {key(name): name for name in names}.values()]


def parts_of_member(ledger: Ledger, member: str | None) -> list[Laminate]:
    return [each for each in laminates(ledger) if each.schedule and member in each.schedule.members]


def joinable_from(ledger: Ledger) -> Entry[Layup] | None:
    """The lay-up with which there first was both a deck and a side to join it to."""
    layups = (
        [e for part in parts_of_member(ledger, each) for e in part.glass_layups]
        for each in ("upper-deck", "side-shell")
    )
    return max((min(each, key=in_order) for each in layups if each), key=in_order, default=None)


def lots_of_part(ledger: Ledger, laminate: Laminate) -> list[Lot]:
    return list({key(lot.code): lot for each in laminate.moulding for lot in lots_in(ledger, each)}.values())


def is_cored(ledger: Ledger, laminate: Laminate) -> bool:
    bedded = any(each.record.method == "core" for each in laminate.moulding)
    return bedded or any(lot.material == "core" for lot in lots_of_part(ledger, laminate))
