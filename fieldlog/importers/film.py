"""Film readings: which columns make one set, and which rows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

from fieldlog.i18n import _
from fieldlog.importers.cells import cells_of, counts_rows
from fieldlog.importers.columns import CODE, coat_in, member_in, ordinal, without_brackets
from fieldlog.importers.headings import Facts, Headings
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.vocabulary import plain, says

Typed = tuple[int, dict[str, Any]]  # a line, and its values


def _facts_of(title: str, headings: Headings) -> Facts:
    readers = {"coat": coat_in, "member": member_in, "block": headings.block_in, "space": headings.space_in}
    return {name: value for line in title.split("\n") for name, read in readers.items() if (value := read(line))}


def _codes(title: str) -> tuple[str, ...]:
    """What may be a block's name, or only a point's."""
    lines = (plain(without_brackets(line)) for line in title.split("\n"))
    return tuple(each for each in lines if (CODE.fullmatch(each) and not ordinal(each)) or (ordinal(each) or 0) > 99)


def by_group(layout: Layout, options: Options, headings: Headings) -> Iterator[Layout]:
    """A table whose titles name coats, members or blocks is one table for each."""
    ns = layout.columns.get("readings", [])
    facts = {n: {} if layout.is_ours else _facts_of(layout.titles[n], headings) for n in ns}
    columns = dict(layout.columns)
    for name in (each for each in ("space", "block", "coat", "member") if each in columns):
        cells = cells_of(layout.body[:50], columns[name][0])
        if all(name in each for each in facts.values()) and (counts_rows(cells) or not cells):
            del columns[name]  # its title labels the row of titles
        elif name in ("space", "block"):
            facts = {n: {field: value for field, value in own.items() if field != name} for n, own in facts.items()}
    if "readings" not in options.columns and not layout.is_ours:
        _refuse_doubt(replace(layout, columns=columns), facts, options)
    groups: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for n, own in facts.items():
        groups.setdefault(tuple(own.items()), []).append(n)
    for said, group in groups.items():
        yield replace(layout, columns=columns | {"readings": group}, facts=layout.facts | dict(said))


def _refuse_doubt(layout: Layout, facts: dict[int, Facts], options: Options) -> None:
    titles = {n: layout.titles[n] for n in facts}
    vague = [n for n in facts if "coat" not in facts[n]]
    coats = {without_brackets(titles[n]).rstrip("0123456789 \n") for n in facts if says(titles[n], "coat.word")}
    is_placed = "block" in {*layout.columns, *layout.facts, *options.given}
    codes = {_codes(titles[n]) for n in facts if "block" not in facts[n]}
    if vague and (len(vague) < len(facts) or len(coats) > 1):
        cause = _("Columns {columns} may be of different coats.", columns=", ".join(map(layout.name, facts)))
    elif not is_placed and any(codes) and (len(codes) > 1 or any("block" in each for each in facts.values())):
        cause = _(
            "Columns {columns} may be blocks, or the points of one set.", columns=", ".join(map(layout.name, facts))
        )
    elif sum(ordinal(each) == 1 for each in titles.values()) > len({tuple(each.items()) for each in facts.values()}):
        cause = _("Columns {columns} may be of different coats.", columns=", ".join(map(layout.name, facts)))
    else:
        return
    groups: dict[tuple[int, str], list[str]] = {}
    runs = accumulate(ordinal(each) == 1 for each in titles.values())
    for (n, title), run in zip(titles.items(), runs, strict=True):
        groups.setdefault((run, "" if run else title.partition("\n")[0]), []).append(str(n + 1))
    choices = [*map("+".join, groups.values()), "+".join(str(n + 1) for n in facts)]
    raise UndecidedError(cause, "columns", list(dict.fromkeys(choices)), "readings")


def film_sets(rows: Iterator[Typed], layout: Layout, given_unit: str | None) -> Iterator[Typed]:
    """A list has a reading on each row: those of one zone and day make a set. A grid has a set on each."""
    sets: dict[object, Typed] = {}
    for line, values in rows:
        if unit := values.pop("unit", None):
            values["readings"] = [f"{each} {unit}" if each[-1].isdigit() else each for each in values["readings"]]
        whole = layout.is_ours or len(layout.columns["readings"]) > 1 or len(values["readings"]) > 1
        rest = frozenset((name, value) for name, value in values.items() if name not in ("readings", "at", "note"))
        _line, held = sets.setdefault(line if whole else (rest, "at" in values and values["at"].date()), (line, values))
        if held is not values:
            held["readings"] += values["readings"]
            if "note" in values and values["note"] not in held.get("note", ""):
                held["note"] = f"{held.get('note', '')}\n{values['note']}"
    for line, values in sets.values():
        if all("mil" in each.lower() for each in values["readings"]):
            values["unit"] = "mil"  # kept as the gauge showed them
        elif given_unit and not any(each[-1].isdigit() for each in values["readings"]):
            values["unit"] = "um"
        yield line, values
