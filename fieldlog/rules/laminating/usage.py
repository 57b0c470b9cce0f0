"""What went into each piece of work: its mixes and its lots."""

from fieldlog.records import AnyEntry, Entry
from fieldlog.records.laminating import Bond, Layup, Lot, Mix, Moulding
from fieldlog.records.names import key
from fieldlog.rules.ledger import Ledger, in_order, remembered


def mouldings(ledger: Ledger) -> list[Entry[Moulding]]:
    """Every lay-up and bond that was logged."""
    return sorted([*ledger.all(Layup), *ledger.all(Bond)], key=in_order)


@remembered
def works_in_boat(ledger: Ledger) -> list[Entry[Moulding]]:
    return ledger.once(each for each in mouldings(ledger) if not each.record.is_discarded)


def layups_in_boat(ledger: Ledger) -> list[Entry[Layup]]:
    return ledger.once(each for each in ledger.all(Layup) if not each.record.is_discarded)


@remembered
def all_mixes(ledger: Ledger) -> list[Entry[Mix]]:
    """One for each code, though two tablets logged it."""
    return list({key(each.record.code): each for each in ledger.all(Mix)}.values())


@remembered
def _by_layup(ledger: Ledger) -> dict[str | None, list[Entry[Mix]]]:
    found: dict[str | None, list[Entry[Mix]]] = {}
    for each in all_mixes(ledger):
        found.setdefault(each.record.layup, []).append(each)
    return found


def buckets_of(ledger: Ledger, entry: AnyEntry) -> list[Entry[Mix]]:
    """The mixes that were made for a lay-up, binned ones too. They cite it, so that two tablets can both add some."""
    return [mix for twin in ledger.twins(entry) for mix in _by_layup(ledger).get(twin.origin, ())]


@remembered
def mixes_in(ledger: Ledger, entry: AnyEntry) -> list[Entry[Mix]]:
    if not isinstance(entry.record, Moulding):
        return []
    named = (each for name in entry.record.mixes or () for each in ledger.all_named(Mix, name)[-1:])
    return list(dict.fromkeys([*named, *(e for e in buckets_of(ledger, entry) if not e.record.is_discarded)]))


@remembered
def lots_in(ledger: Ledger, entry: AnyEntry) -> list[Lot]:
    """Every lot that it uses, directly or through a mix."""
    users = (each.record for each in (entry, *mixes_in(ledger, entry)))
    names = (
        name for user in users for f, link in user.links().items() if link.to == "lot" for name in user.names_in(f)
    )
    return list({key(lot.code): lot for name in names if (lot := ledger.named(Lot, name))}.values())


def material_of(ledger: Ledger, mix: Entry[Mix]) -> str | None:
    lot = ledger.named(Lot, mix.record.resin)
    return lot.material if lot else None


@remembered
def _works_by_mix(ledger: Ledger) -> dict[str, list[Entry[Moulding]]]:
    found: dict[str, list[Entry[Moulding]]] = {}
    for work in mouldings(ledger):
        for mix in mixes_in(ledger, work):
            found.setdefault(key(mix.record.code), []).append(work)
    return found


def works_with(ledger: Ledger, mix: Entry[Mix]) -> list[Entry[Moulding]]:
    return _works_by_mix(ledger).get(key(mix.record.code), [])
