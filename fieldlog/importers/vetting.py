"""What must hold of a file's tables before any is read, and of their times afterwards. Else the user is asked."""

import re
from collections.abc import Sequence

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.cells import cells_of, counts_rows, figures_in, sort_of
from fieldlog.importers.finding import place_of, which_table
from fieldlog.importers.headers import sample_of
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import NoColumnError, Options, UndecidedError
from fieldlog.importers.rows import Reader
from fieldlog.importers.vocabulary import says
from fieldlog.logbook.writing.series import Series
from fieldlog.records.coating import Dft
from fieldlog.records.names import key
from fieldlog.records.specs import Clock, Number

_TIME_LIKE = re.compile(r"\d[:時时시]|\d[-/.]\w+[-/.]\d")


def _likeliest(layout: Layout, name: str) -> int | None:
    """The one unused column that could hold the field."""
    used, sample = {n for ns in layout.columns.values() for n in ns}, sample_of(layout.rows, layout.start)
    free = {n: cells for n in range(len(layout.titles)) if n not in used and (cells := cells_of(sample, n))}
    if name == "at":
        timed = (n for n, cells in free.items() if _TIME_LIKE.search(cells[0]) or says(layout.titles[n], "time.title"))
        return next(timed, None)
    ns = [n for n, cells in free.items() if figures_in(cells) and not counts_rows(cells)]
    named = [n for n in ns if name in ("air_temp", "rh") and says(layout.titles[n], f"quantity.{name}")]
    return (named or ns)[0] if len(named or ns) == 1 else None


def _unread_time(layout: Layout, n: int) -> NoColumnError:
    cell = cells_of(sample_of(layout.rows, layout.start), n)[0]
    said = _(
        "Column {column} seems to hold the times, but “{text}” is not understood.",
        column=layout.name(n),
        text=cell[:40],
    )
    return NoColumnError(f"{said} {_('Save them in a form such as 2026-03-02 09:30.')}", "at", n, is_measured=True)


def check_columns(layout: Layout, options: Options, advice: str) -> None:
    kind, known = options.kind, {*layout.columns, *layout.facts, *options.given}
    for name in (each for each in (*options.given, *options.units) if each not in kind.specs()):
        raise InputError(fields={name: kind.no_such_field(name)})
    absent = [
        name for name in kind.specs() if name not in known and (kind.needs(name) or (kind.weather and name == "at"))
    ]
    if "dew_point" in kind.specs() and known.isdisjoint(("rh", "dew_point", "wet_bulb")):
        absent.append("rh")
    if absent and not any(cell.strip() for row in layout.body for cell in row):
        raise InputError(_("The file holds no reading: there are no rows under its titles."))
    if not absent:
        days = (dates.parts(e)[0] for n in layout.columns.get("at", ()) for e in cells_of(layout.body[:50], n))
        if kind.weather and "at" in layout.columns and not any(days) and (n := _likeliest(layout, "at")) is not None:
            raise _unread_time(layout, n)  # or its days would all become the one that is given
        return
    name = absent[0]
    is_measured = isinstance(kind.specs()[name], Number) and (kind.weather or kind is Dft)
    column = _likeliest(layout, name) if is_measured or name == "at" else None
    if name == "at" and column is not None:
        raise _unread_time(layout, column)
    text = _("No column was found for {fields}, so there is no reading to import. The columns are {known}.")
    labels = ", ".join(f"{name} ({_('date and time') if name == 'at' else kind.label(name)})" for name in absent)
    is_measured = is_measured or (name == "at" and len(layout.body) > 1)
    raise NoColumnError(text.format(fields=labels, known=layout.names) + advice, name, column, is_measured=is_measured)


def check_tables(layouts: Sequence[Layout], options: Options) -> None:
    is_numbered = any(each.strip()[:1].isdecimal() for each in options.columns.values())
    if is_numbered and len({tuple(each.titles) for each in layouts}) > 1:
        raise which_table(_("The tables have different columns, so a number could mean any of them."), layouts)
    uncoated = [each for each in layouts if "coat" not in {*each.columns, *each.facts, *options.given}]
    numbered = {each.caption: each for each in uncoated if re.search(r"\d", each.caption)}
    if options.kind is Dft and len(numbered) > len({tuple(each.facts.items()) for each in numbered.values()}):
        said = _("The tables {names} may be of different coats. Import each with its coat.", names=", ".join(numbered))
        raise which_table(said, uncoated)
    if options.kind is Dft and "block" not in options.given:
        unplaced = [each for each in layouts if "block" not in {*each.columns, *each.facts}]
        names = dict.fromkeys(each.caption for each in unplaced)
        if len(names) > len({tuple(each.facts.items()) for each in unplaced}):
            said = _(
                "The tables {names} may be of different blocks. Import each with its block.", names=", ".join(names)
            )
            raise which_table(said, unplaced)


def varying_fields(layouts: Sequence[Layout], options: Options) -> set[str]:
    def values(name: str) -> set[str]:
        cells = {cell for each in layouts for n in each.columns.get(name, ()) for cell in cells_of(each.body, n)}
        return set(map(key, cells | {each.facts[name] for each in layouts if name in each.facts}))

    return {name for name in options.given if name != "at" and len(values(name)) > 1}


def date_order_of(layouts: Sequence[Layout], options: Options, clock: Clock) -> str | None:
    """One for all the tables, as the dates of one may settle those of another."""
    titles = (each.titles[n] for each in layouts for n in each.columns.get("at", ()))
    if len(layouts) < 2 or options.date_order or any(map(dates.order_in, titles)):
        return None
    cells = {cell for each in layouts for n in each.columns.get("at", ()) for cell in cells_of(each.body, n)}
    days = {dates.parts(cell)[0] for cell in (*cells, *(each.facts.get("at", "") for each in layouts))}
    return dates.order_of(sorted(days), clock.now.year + 1)


def check_moments(tables: Sequence[tuple[Reader, Sequence[Series]]]) -> None:
    """Readings of one place that share a moment have lost their times, or are of different places."""
    seen: dict[tuple[str, int], tuple[Layout, object]] = {}
    for reader, logged in tables:
        layout = reader.layout
        if "at" not in layout.columns or not reader.timeline.has_clocks or not logged:
            _check_untimed(reader, logged)
        _check_one_place(reader, logged)
        for series in logged if len(tables) > 1 else ():
            for at, air in zip(series.times, series.column("air_temp"), strict=True):
                other, there = seen.setdefault((series.topic, at), (layout, air))
                if other is not layout and there != air:
                    both = {"one": place_of(other.sheet, other.span), "other": place_of(layout.sheet, layout.span)}
                    said = _("Two tables differ at the same times: {one}; {other}. Import each with its place.", **both)
                    raise which_table(said, [each.layout for each, _logged in tables])


def _check_one_place(reader: Reader, logged: Sequence[Series]) -> None:
    layout, name = reader.layout, "place" if "place" in reader.kind.specs() else "space"
    used = {n for ns in layout.columns.values() for n in ns}
    sample = [*layout.body[:200], *layout.body[-200:]]
    named = (
        n
        for n in range(len(layout.titles))
        if n not in used and len(own := set(cells_of(sample, n))) > 1 and not any(map(sort_of, own))
    )
    if (column := next(named, None)) is None or name in reader.options.columns:
        return
    for series in logged:
        if len(set(zip(series.times, series.column("air_temp"), strict=True))) > len(set(series.times)):
            said = _(
                "Readings differ at the same times, and column {column} may name their places.",
                column=layout.name(column),
            )
            raise UndecidedError(said, "columns", [str(column + 1)], name)


def _check_untimed(reader: Reader, logged: Sequence[Series]) -> None:
    moments = [(series.topic, at) for series in logged for at in series.times]
    column = _likeliest(reader.layout, "at")
    if column is not None and moments and (len(set(moments)) < len(moments) or "at" not in reader.layout.columns):
        raise _unread_time(reader.layout, column)
    if len(set(moments)) < len(moments):
        said = _("The readings have no times of day, and would all fall at one moment.")
        if not reader.timeline.has_clocks and ":" not in reader.options.given.get("at", ""):
            raise NoColumnError(said, "at", is_measured=True)
        reader.notes.append(_("The readings have no times of their own, and all take the same."))
