"""The documents, confirmations and attendance points that the pack asks of a ship.

The trades register the conditions (`when`) and the lists (`per`) that the pack's items name, and their
own requirements that no table can express.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, cast

from fieldlog.i18n import N_, _
from fieldlog.records import AnyEntry
from fieldlog.records.general import Attendance, Confirmation, Document
from fieldlog.records.names import key
from fieldlog.rules.delivery import is_sound
from fieldlog.rules.findings import Blocker
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.survey import awaited

F = TypeVar("F")
G = TypeVar("G", bound=Callable[..., Any])


class Registry(dict[str, F]):
    def __call__(self, name: str) -> Callable[[G], G]:
        def register(function: G) -> G:
            self[name] = cast(F, function)
            return function

        return register


condition: Registry[Callable[[Ledger], bool]] = Registry()
per: Registry[Callable[[Ledger], Sequence[str]]] = Registry()
requirement: Registry[Callable[[Ledger, Item], Iterable[Blocker]]] = Registry()

GROUPS = {
    "document": N_("Documents"),
    "confirmation": N_("Confirmations"),
    "attendance": N_("Survey attendance"),
}


class Line(NamedTuple):
    """One thing to tick off, and the entries that tick it."""

    table: str
    item: Item
    subject: dict[str, str]  # the system or person that it is needed for
    entries: Sequence[AnyEntry]

    @property
    def title(self) -> str:
        return " – ".join([self.item.title, *self.subject.values()])


def applies(ledger: Ledger, item: Item) -> bool:
    if item.traits.get("material", ledger.ship.material) != ledger.ship.material:
        return False
    return all(condition[name](ledger) for name in item.words("when"))


def lines(ledger: Ledger, table: str) -> Iterator[Line]:
    for item in ledger.pack.tables[table].values():
        if item.traits.get("extra") or not applies(ledger, item):
            continue
        if table == "document":
            yield from _document_lines(ledger, item)
        elif table == "confirmation":
            latest = ledger.filed(Confirmation, item.id)[-1:]
            yield Line(table, item, {}, [each for each in latest if is_sound(ledger, each)])
        else:
            made = [each for each in ledger.filed(Attendance, item.id) if each.record.result != "planned"]
            yield Line(table, item, {}, [each for each in made if not blocking(ledger, each)])


def unplanned_points(ledger: Ledger) -> list[Item]:
    """The attendance points that are neither attended nor planned."""
    planned = {each.record.point for each in awaited(ledger)}
    return [line.item for line in lines(ledger, "attendance") if not line.entries and line.item.id not in planned]


def _document_lines(ledger: Ledger, item: Item) -> Iterator[Line]:
    documents = filed_documents(ledger, item.id)
    if "per" not in item.traits:
        yield Line("document", item, {}, documents)
        return
    field, names = item.traits["per"], per[item.traits.get("of", item.traits["per"])](ledger)
    for name in names:
        # With only one system or person to choose from, a document need not say whose it is.
        own = (key(name), "") if len(names) == 1 else (key(name),)
        found = [each for each in documents if key(getattr(each.record, field)) in own]
        yield Line("document", item, {field: name}, found)


def filed_documents(ledger: Ledger, category: str) -> list[AnyEntry]:
    """A title alone is no document: it needs its file, or the place where the paper is held."""
    documents = (each for each in ledger.all(Document) if each.record.category == category)
    return [each for each in documents if each.attachments or each.record.held_at]


def missing(ledger: Ledger) -> Iterator[tuple[Blocker, bool]]:
    """Each item that is still missing, and whether it is only recommended."""
    todo = {
        "document": (_("File: {what}."), "category"),
        "confirmation": (_("Confirm: {what}."), "item"),
        "attendance": (_("Have the surveyor attend: {what}."), "point"),
    }
    for table, (text, field) in todo.items():
        for line in lines(ledger, table):
            if not line.entries:
                fields = {field: line.item.id, **line.subject}
                message = text.format(what=line.title)
                blocker = Blocker(None, message, _(GROUPS[table]), line.item.clause, kind=table, fields=fields)
                yield blocker, bool(line.item.traits.get("recommended"))
    for item in ledger.pack.tables["checklist"].values():
        if item.id in requirement and applies(ledger, item):
            yield from ((blocker, False) for blocker in requirement[item.id](ledger, item))


def wanted(item: Item, message: str, kind: str = "", /, **fields: str | None) -> Blocker:
    """A missing item, under the title of the requirement that asks for it."""
    given = {name: value for name, value in fields.items() if value}
    return Blocker(None, message, item.title, item.clause, kind=kind, fields=given)


def incomplete(item: Item, message: str, entry: AnyEntry) -> Blocker:
    return replace(wanted(item, message), about=entry.id)
