"""A logbook at one moment, as screens and commands see it."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING

from fieldlog.logbook.reading.listing import bays, logged
from fieldlog.logbook.reading.pins import DrawingView, Place, picture_of, views_of
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.searching import Search, find_entries
from fieldlog.logbook.views.coating import CoatingView
from fieldlog.logbook.views.due import DueView
from fieldlog.logbook.views.entry import EntryView
from fieldlog.logbook.views.laminating import LaminatingView
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.housekeeping import Signature
from fieldlog.rules import Verdict
from fieldlog.rules.integrity import conflicts
from fieldlog.rules.ledger import Ledger, R

if TYPE_CHECKING:
    from PIL.Image import Image


class ShipView:
    """Take a new one after each write."""

    def __init__(self, repository: Repository, ledger: Ledger | None = None) -> None:
        self._repository, self._ledger = repository, ledger or Ledger(repository)
        own = self._ledger
        self.ship, self.ship_entry, self.pack, self.zone = own.ship, own.ship_entry, own.pack, own.zone
        self.due, self.coating, self.laminating = DueView(repository, own), CoatingView(own), LaminatingView(own)

    def of(self, entry: AnyEntry) -> EntryView:
        return EntryView(self._repository, self._ledger, entry)

    def time(self, moment: datetime) -> str:
        return self._ledger.time(moment)

    def day(self, moment: datetime) -> date:
        return self._ledger.day(moment)

    def all(self, kind: type[R]) -> Sequence[Entry[R]]:
        return self._ledger.all(kind)

    def all_named(self, kind: type[R], name: str | None) -> Sequence[Entry[R]]:
        return self._ledger.all_named(kind, name)

    def named(self, kind: type[R], name: str | None) -> R | None:
        return self._ledger.named(kind, name)

    def current(self, kind: type[R], origin: str) -> Entry[R] | None:
        return self._ledger.current_of(kind, origin)

    def search(
        self, wanted: Search, limit: int | None = 100, offset: int = 0, stop: Callable[[], bool] = bool
    ) -> list[AnyEntry]:
        return find_entries(self._repository, wanted, limit, offset, stop)

    def logged(self, day: object) -> list[AnyEntry]:
        return logged(self._repository, day)

    def bays(self) -> list[str]:
        return bays(self._repository)

    def conflicts(self) -> Sequence[Sequence[AnyEntry]]:
        return conflicts(self._ledger)

    def outdated_signatures(self) -> list[str]:
        """In words, those for delivery that do not cover all of the logbook."""
        signatures = (self.of(each) for each in self._ledger.filed(Signature, "delivery"))
        firsts = ((each.signed, *each.coverage[0]) for each in signatures)
        return [f"{verdict.sign} {who} {text}" for who, verdict, text, _entry in firsts if verdict != Verdict.PASS]

    def drawings(self, place: Place) -> dict[str, DrawingView]:
        """By title."""
        found = views_of(self._repository, self._ledger, place)
        titles = [each.title(self._ledger) for each in found]
        return {t + f" ({e.id[:6]})" * (titles.count(t) > 1): e for t, e in zip(titles, found, strict=True)}

    def picture(self, drawing: DrawingView, pixels: int) -> "Image":
        return picture_of(self._repository, drawing, pixels)
