"""A board: subjects against the stages of their work. Each cell sums up its requirements and its entries."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fieldlog.records import AnyEntry
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import Requirement, State, Verdict, verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import Subject

DUE = "due"
WORST_FIRST = ("fail", "open", DUE, "warn", "pass", "")


class Window(NamedTuple):
    """When the next coat may go on, in ISO times."""

    number: int
    opens: str | None
    closes: str | None
    fields: Mapping[str, str]  # that start it


class Row(NamedTuple):
    subject: str
    level: str
    label: str  # within its space
    place: Mapping[str, str]  # the fields with which an entry names it
    cells: dict[str, str]  # by stage: a verdict, DUE, or "" where nothing is asked or logged
    window: Window | None = None
    figures: Sequence[str] = ()  # of a part: its plies, and its thickness in mm


class Cell(NamedTuple):
    """What lies behind one cell."""

    subject: Subject
    stage: str
    title: str
    entries: Sequence[AnyEntry]
    requirements: Sequence[Requirement]
    start: tuple[str, Mapping[str, str]]  # the kind and the fields of a further entry


def worst_cell(cells: Iterable[str]) -> str:
    return min(cells, key=WORST_FIRST.index, default="")


def cell_for(requirement: Requirement) -> str:
    return DUE if requirement.state == State.MISSING and not requirement.evidence else requirement.state.verdict.value


def joined(cells: Sequence[str]) -> str:
    """A stage that has been begun is no longer due, but open."""
    cell = worst_cell(cells)
    return Verdict.OPEN.value if cell == DUE and set(cells) - {DUE, ""} else cell


def cell_of(ledger: Ledger, entries: Iterable[AnyEntry], requirements: Iterable[Requirement]) -> str:
    cells = [cell_for(each) for each in requirements]
    for entry in entries:
        found = standing(ledger, entry)
        warned = found.nonconformities or any(each.verdict == Verdict.WARN for each in judge(ledger, entry))
        cells.append((verdict_of(found.unsettled) or (Verdict.WARN if warned else Verdict.PASS)).value)
    return joined(cells)
