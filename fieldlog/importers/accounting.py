"""Says what of a file was left out, and what a person should know of the rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.importers.columns import why_unused
from fieldlog.importers.finding import Found
from fieldlog.importers.layout import Layout
from fieldlog.logbook.writing.intake import Intake
from fieldlog.logbook.writing.series import Series
from fieldlog.records import Record
from fieldlog.records.coating import Dft
from fieldlog.rules.coating.zones import planned_blocks

_NAMED = 8  # of the things that one reason leaves out


class LeftOut(NamedTuple):
    what: str
    why: str


def _unused(layouts: Sequence[Layout]) -> Iterator[tuple[Layout, int]]:
    """Columns with a title or with anything in them. The groups of one table share its rows."""
    tables: dict[int, list[Layout]] = {}
    for each in layouts:
        tables.setdefault(id(each.rows), []).append(each)
    for groups in tables.values():
        first, body = groups[0], groups[0].body
        used = {n for each in groups for ns in each.columns.values() for n in ns} | {*first.unit_columns.values()}
        for n in range(max(len(first.titles), max(map(len, body), default=0))):
            if n not in used and ("".join(first.titles[n : n + 1]) or any("".join(e[n : n + 1]).strip() for e in body)):
                yield first, n


def left_out(kind: type[Record], found: Found, layouts: Sequence[Layout]) -> list[LeftOut]:
    columns = (
        (_("Column {column}", column=layout.name(n)), why_unused(kind, "".join(layout.titles[n : n + 1])))
        for layout, n in _unused(layouts)
    )
    return [LeftOut(*each) for each in dict.fromkeys([*found.left_out, *columns])]


def in_words(items: Sequence[LeftOut]) -> Iterator[str]:
    reasons: dict[str, list[str]] = {}
    for what, why in items:
        reasons.setdefault(why, []).append(what)
    for why, things in reasons.items():
        more = [_("… and {count} more", count=len(things) - _NAMED)] * (len(things) > _NAMED)
        yield _("Left out ({why}): {what}.", why=why, what="; ".join([*things[:_NAMED], *more]))


def cautions(intake: Intake, new: Sequence[Series]) -> Iterator[str]:
    sets = [each.model.record for each in new if isinstance(each.model.record, Dft)]
    if count := sum(each.at == intake.clock.now for each in sets):
        yield _("Sets with no time of their own, which take that of the import: {count}.", count=count)
    unplaced = [each.space for each in sets if not each.block and planned_blocks(intake.ledger, each.space)]
    for space in dict.fromkeys(unplaced):
        yield _("Sets with no block, though {space} has blocks: {count}.", space=space, count=unplaced.count(space))
