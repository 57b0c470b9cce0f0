"""Plans an import against the logbook, and writes it: all of it, or none."""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import Any

from fieldlog.collector import in_bulk
from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.layout import Layout, choose_columns, find_layout
from fieldlog.importers.options import NoColumnError, Options
from fieldlog.importers.repeats import new_weather, only_new
from fieldlog.importers.routine import alike_rows
from fieldlog.importers.rows import Reader, Skipped
from fieldlog.importers.schedules import by_part
from fieldlog.logbook import Desk
from fieldlog.logbook.attachments import Upload
from fieldlog.logbook.doubts import doubts
from fieldlog.logbook.intake import Intake, Pending
from fieldlog.logbook.series import Series, read_series
from fieldlog.records import AnyEntry, Record
from fieldlog.records.coating import Dft
from fieldlog.records.laminating import Schedule
from fieldlog.records.names import key
from fieldlog.rules import Verdict
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import run_checks
from fieldlog.store.audit import Progress

Typed = tuple[int, dict[str, Any]]  # a line, and its values
_QUERIED = 10


@dataclass
class Plan:
    layout: Layout
    columns: dict[str, str]  # by field, for people
    notes: list[str]
    skipped: list[Skipped]
    new: list[Series]
    known: int  # rows, or film readings, that the logbook holds already
    verdicts: Counter[Verdict | None] = field(default_factory=Counter)
    first: list[tuple[AnyEntry, Verdict | None]] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    entry: AnyEntry | None = None  # the import itself, once it is written

    @property
    def count(self) -> int:
        return sum(map(len, self.new))

    @property
    def rows(self) -> list[Pending]:
        """The new entries, in the order of the file."""
        numbered = (pair for series in self.new for pair in zip(series.lines, series, strict=True))
        return [row for _line, row in sorted(numbered, key=itemgetter(0))]

    def judge(self, desk: Desk, intake: Intake, progress: Progress | None = None) -> None:
        """Count the verdicts that the rows would get."""
        entries, ledger = desk.supposing(self.rows, intake)
        for done, entry in enumerate(entries):
            if progress and not done % 500:
                progress(done, len(entries))
            self.verdicts[verdict := verdict_of(run_checks(ledger, entry))] += 1
            if len(self.first) < 5:
                self.first.append((entry, verdict))
            if len(self.queries) < _QUERIED:
                self.queries += (f"{entry.record.label(name)}: {why}" for name, why in doubts(entry.record, ledger))
        self.queries = list(dict.fromkeys(self.queries))[:_QUERIED]

    @property
    def tally(self) -> str:
        counts = {"new": self.count, "known": self.known, "skipped": len(self.skipped)}
        said = _("New entries: {new}. Already in the logbook: {known}. Rows skipped: {skipped}.", **counts)
        return "  ".join([said, *(f"{each.label} {self.verdicts[each]}" for each in Verdict if self.verdicts[each])])


def _mapping_key(kind: type[Record], layout: Layout) -> str:
    return f"mapping {kind.kind} {'|'.join(map(key, layout.titles))}\n"


def mapping_note(options: Options, layout: Layout) -> dict[str, object]:
    """For `Desk.note`: the user's choices, kept for files with these very titles."""
    kept = {"columns": dict(options.columns), "units": dict(options.units), "date_order": options.date_order}
    return {_mapping_key(options.kind, layout): kept | {"timezone": options.timezone}}


def with_kept_mapping(desk: Desk, options: Options, layout: Layout) -> Options:
    if not (kept := desk.recall(_mapping_key(options.kind, layout)).get("")):
        return options
    return replace(
        options,
        columns={**kept["columns"], **options.columns},
        units={**kept["units"], **options.units},
        date_order=options.date_order or kept["date_order"],
        timezone=options.timezone or kept["timezone"],
    )


def _film_sets(rows: Iterator[Typed], layout: Layout, given_unit: str | None) -> Iterator[Typed]:
    """A list has a reading on each row: those of one zone and day make a set. A grid has a set on each."""
    sets: dict[object, Typed] = {}
    for line, values in rows:
        if unit := values.pop("unit", None):
            values["readings"] = [f"{each} {unit}" if each[-1].isdigit() else each for each in values["readings"]]
        whole = layout.is_ours or len(layout.columns["readings"]) > 1 or len(values["readings"]) > 1
        rest = tuple((name, value) for name, value in values.items() if name not in ("readings", "at", "note"))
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


def _check_given(layout: Layout, options: Options) -> None:
    kind = options.kind
    for name in (each for each in (*options.given, *options.units) if each not in kind.specs()):
        raise InputError(fields={name: kind.no_such_field(name)})
    absent = [name for name in kind.specs() if kind.needs(name) and name not in {*layout.columns, *options.given}]
    if kind.weather and "at" not in {*layout.columns, *options.given}:
        absent.append("at")
    if absent and not any(cell.strip() for row in layout.rows[layout.start :] for cell in row):
        raise InputError(_("The file holds no reading: there are no rows under its titles."))
    if absent:
        text = _("No column was found for {fields}, so there is no reading to import. The columns are {known}.")
        labels = ", ".join(f"{name} ({_('date and time') if name == 'at' else kind.label(name)})" for name in absent)
        known = ", ".join(map(layout.name, range(len(layout.titles))))
        raise NoColumnError(text.format(fields=labels, known=known), absent[0])


def _refuse(reader: Reader, in_file: Container[str], line: int, error: InputError) -> None:
    name, why = next(iter(error.fields.items()), ("", str(error)))
    if name not in in_file and name in reader.options.given:
        raise error
    reader.refuse(line, reader.layout.columns.get(name, [None])[0], f"{name}: {why}")


def _weather(intake: Intake, reader: Reader, progress: Progress | None) -> tuple[list[Series], int]:
    """The new readings, and how many the logbook holds already."""
    logged = []
    for shared, lines, columns in alike_rows(reader, progress):
        refuse = partial(_refuse, reader, {*shared, *columns})
        if series := read_series(intake, reader.kind, {**reader.options.given, **shared}, lines, columns, refuse):
            logged.append(series)
    new = new_weather(intake, reader.kind, logged)
    return new, sum(map(len, logged)) - sum(map(len, new))


def _entry(intake: Intake, kind: type[Record], typed: dict[str, Any]) -> Pending | None:
    """None for a set-up entry that the logbook holds already, just so."""
    try:
        return intake.read(kind, typed)
    except InputError as error:
        if list(error.fields) != [kind.named_by]:
            raise
        record = kind.read({"at": intake.clock.now, "by": intake.by, **typed}, intake.clock)
        if all(each.record.definition != record.definition for each in intake.holders(record)):
            raise
        return None


def _entries(intake: Intake, reader: Reader, progress: Progress | None) -> tuple[list[Series], int]:
    """The new entries, and how many the logbook holds already; of film thickness, how many readings."""
    layout, kind, given = reader.layout, reader.kind, reader.options.given
    rows, known = [], 0
    typed = _film_sets(reader.rows(), layout, given.get("unit")) if kind is Dft else reader.rows()
    if kind is Schedule:
        typed = by_part(typed, layout, partial(_refuse, reader, layout.columns))
    for line, values in typed:
        try:
            if row := _entry(intake, kind, {**given, **values}):
                rows.append(row)
            else:
                known += 1
        except InputError as error:
            _refuse(reader, values, line, error)
        if progress and not line % 500:
            progress(line, len(layout.rows))

    def size(pending: list[Pending]) -> int:
        return sum(len(vars(each.record)["readings"]) for each in pending) if kind is Dft else len(pending)

    known += size(rows)
    listed = "at" in layout.columns and len(layout.columns.get("readings", ())) == 1 and not layout.is_ours
    rows = only_new(intake, kind, rows, timed=listed)
    return [Series(row, [n]) for n, row in enumerate(rows)], known - size(rows)


def _half(progress: Progress | None, which: int) -> Progress | None:
    return progress and (lambda done, total: progress(which * total + done, 2 * total))


def _plan(desk: Desk, intake: Intake, layout: Layout, asked: Options, progress: Progress | None) -> Plan:
    options, kind = with_kept_mapping(desk, asked, layout), asked.kind
    choose_columns(layout, options)
    _check_given(layout, options)
    reader = Reader(layout, options, intake.clock)
    new, known = (_weather if kind.weather else _entries)(intake, reader, progress)
    if not new and not known:
        why = "".join(f" {_('Line {line}', line=line)}: {reason}." for line, reason in sorted(reader.skipped)[:1])
        raise InputError(_("The file holds no reading that can be imported.") + why)
    columns = {
        name: ", ".join(layout.name(n) + (f" [{unit}]" if (unit := reader.figures.units.get(n)) else "") for n in ns)
        for name, ns in layout.columns.items()
    }
    used = {n for ns in layout.columns.values() for n in ns}
    notes = [_("Sheet: {name}.", name=layout.sheet)] if layout.sheet else []
    if layout.code_page:
        notes.append(_("The text was read as {name}. If names look wrong, give --encoding.", name=layout.code_page))
    notes += [_("The mapping that was kept for such files is used.")] if options is not asked else []
    if unused := [layout.name(n) for n, title in enumerate(layout.titles) if title and n not in used]:
        notes.append(_("Columns not used: {columns}.", columns=", ".join(unused)))
    return Plan(layout, columns, notes + reader.notes, sorted(reader.skipped), new, known)


def plan_import(desk: Desk, source: Upload, options: Options, progress: Progress | None = None) -> Plan:
    """What an import would bring. Nothing is written."""
    with in_bulk():
        intake = desk.intake()
        intake.by = intake.by or "-"
        plan = _plan(desk, intake, find_layout(source.content, options), options, _half(progress, 0))
        plan.judge(desk, intake, _half(progress, 1))
    return plan


def run_import(desk: Desk, source: Upload, options: Options, progress: Progress | None = None) -> Plan:
    """Verdicts are counted here for up to 5,000 rows; for more that would double the time, and a preview does it."""
    with in_bulk():
        layout, plans = find_layout(source.content, options), list[Plan]()

        def prepare(intake: Intake) -> list[Series]:
            plans.append(plan := _plan(desk, intake, layout, options, _half(progress, 0)))
            if plan.count <= 5000:
                plan.judge(desk, intake)
            return plan.new

        entry = desk.add_import(source, options.kind, prepare, _half(progress, 1))
    plans[0].entry = entry
    return plans[0]
