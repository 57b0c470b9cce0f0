"""What the place of an entry still owes, for a form to say before it is saved."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.rules.board import Cell
from fieldlog.rules.coating import board as tanks
from fieldlog.rules.delivery import blockers_among
from fieldlog.rules.findings import Blocker
from fieldlog.rules.laminating import board as parts
from fieldlog.rules.ledger import Ledger


class Owed(NamedTuple):
    here: list[Blocker]  # all that keeps the entry's own cell of the board from passing, but for its own findings
    elsewhere: list[Blocker]  # in the rest of its row, in the order of the work

    def lines(self, most: int = 5) -> Iterator[tuple[str, Blocker]]:
        for label, group, shown in ((_("Still owed:"), self.here, most), (_("Next:"), self.elsewhere, 1)):
            for n, each in enumerate(group[:shown], 1):
                more = _("(and {count} more)", count=len(group) - n) if n == shown < len(group) else ""
                yield f"{label} {each.message} {more}".strip(), each


def owed_with(ledger: Ledger, entry: AnyEntry) -> Owed:
    owed, twins = Owed([], []), ledger.twins(entry)
    for cell in (*tanks.cells_with(ledger, entry), *parts.cells_with(ledger, entry)):
        (owed.here if twins[0] in cell.entries else owed.elsewhere).extend(_owed_in(ledger, cell, twins))
    return Owed(*(list({each.message: each for each in group}.values()) for group in owed))


def _owed_in(ledger: Ledger, cell: Cell, but: list[AnyEntry]) -> Iterator[Blocker]:
    yield from blockers_among(ledger, (each for each in cell.entries if each not in but), "")
    for requirement in cell.requirements:
        yield from requirement.owed
