"""What is due: whether work may go on, what is under way, and what is about to lapse."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from fieldlog.logbook.reading import today
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.setting_up import Step, steps_left, steps_of
from fieldlog.records import Entry
from fieldlog.records.general import Attendance
from fieldlog.rules.checklist import unplanned_points
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.survey import awaited


class DueView:
    def __init__(self, repository: Repository, ledger: Ledger) -> None:
        self._repository, self._ledger = repository, ledger

    def weather(self, now: datetime) -> list[today.Weather]:
        return today.weather(self._repository, now)

    def jobs(self, now: datetime) -> Iterator[today.Job]:
        return today.jobs_under_way(self._repository, now)

    def open_mixes(self, now: datetime) -> Iterator[today.Reminder]:
        return today.open_mixes(self._ledger, now)

    def lapsing(self, now: datetime) -> Iterator[today.Reminder]:
        return today.lapsing(self._ledger, now)

    def planned_visits(self) -> Iterator[today.Reminder]:
        return today.planned_visits(self._ledger)

    def awaited(self) -> Iterable[Entry[Attendance]]:
        return awaited(self._ledger)

    def unplanned_points(self) -> Iterable[Item]:
        return unplanned_points(self._ledger)

    def steps(self) -> Sequence[Step]:
        """Of setting the ship up."""
        return steps_of(self._ledger)

    def steps_left(self) -> Sequence[Step]:
        return steps_left(self._ledger)
