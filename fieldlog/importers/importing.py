"""Plans an import against the logbook, and writes it: all of it, or none."""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import Any

from fieldlog.errors import InputError
from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import _
from fieldlog.importers.accounting import LeftOut, cautions, in_words, left_out
from fieldlog.importers.alike import alike_rows
from fieldlog.importers.film import by_group, film_sets
from fieldlog.importers.finding import Found, find_tables
from fieldlog.importers.headings import Headings
from fieldlog.importers.layout import Layout, choose_columns
from fieldlog.importers.options import Options
from fieldlog.importers.repeats import new_weather, only_new
from fieldlog.importers.rows import Reader, Skipped
from fieldlog.importers.schedules import by_part
from fieldlog.importers.vetting import check_columns, check_moments, check_tables, date_order_of, varying_fields
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.logbook.writing.doubts import doubts
from fieldlog.logbook.writing.intake import Intake, Pending
from fieldlog.logbook.writing.series import Series, read_series
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry, Record
from fieldlog.records.coating import Dft
from fieldlog.records.laminating import Schedule
from fieldlog.records.names import key
from fieldlog.rules import Verdict
from fieldlog.rules.coating.zones import planned_blocks
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import run_checks

_QUERIED = 10


@dataclass
class Plan:
    layout: Layout  # of the first table
    columns: dict[str, str]  # by field, for people
    notes: list[str]
    skipped: list[Skipped]
    new: list[Series]
    known: int  # rows, or film readings, that the logbook holds already
    left_out: list[LeftOut] = field(default_factory=list)  # sheets, tables and columns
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

    def judge(self, logbook: AppLogbook, intake: Intake, progress: Progress | None = None) -> None:
        """Count the verdicts that the rows would get."""
        entries, ledger = logbook.supposing(self.rows, intake)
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
    """For `AppLogbook.note`: the user's choices, kept for files with these very titles."""
    kept = {"columns": dict(options.columns), "units": dict(options.units), "date_order": options.date_order}
    return {_mapping_key(options.kind, layout): kept | {"timezone": options.timezone}}


def with_kept_mapping(logbook: AppLogbook, options: Options, layout: Layout) -> Options:
    if not (kept := logbook.recall(_mapping_key(options.kind, layout)).get("")):
        return options
    return replace(
        options,
        columns={**kept["columns"], **options.columns},
        units={**kept["units"], **options.units},
        date_order=options.date_order or kept["date_order"],
        timezone=options.timezone or kept["timezone"],
    )


def _refuse(reader: Reader, in_file: Container[str], line: int, error: InputError) -> None:
    name, why = next(iter(error.fields.items()), ("", str(error)))
    if name not in in_file and name in reader.options.given:
        raise error
    reader.refuse(line, reader.layout.columns.get(name, [None])[0], f"{name}: {why}")


def _weather(intake: Intake, readers: list[Reader], progress: Progress | None) -> tuple[list[Series], int]:
    """The new readings, and how many the logbook holds already."""
    tables, above = [], 0
    for reader in readers:
        own = []
        for shared, lines, columns in alike_rows(reader, progress):
            refuse, typed = partial(_refuse, reader, {*shared, *columns}), {**reader.options.given, **shared}
            if series := read_series(intake, reader.kind, typed, lines, columns, refuse):
                own.append(replace(series, lines=[above + each for each in series.lines]) if above else series)
        tables.append((reader, own))
        above += len(reader.layout.rows)
    check_moments(tables)
    logged = [series for _reader, own in tables for series in own]
    new = new_weather(intake, readers[0].kind, logged)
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


def _typed(reader: Reader) -> Iterator[tuple[int, dict[str, Any]]]:
    if reader.kind is Dft:
        return film_sets(reader.rows(), reader.layout, reader.options.given.get("unit"))
    if reader.kind is Schedule:
        return by_part(reader.rows(), reader.layout, partial(_refuse, reader, reader.layout.columns))
    return reader.rows()


def _entries(intake: Intake, readers: list[Reader], progress: Progress | None) -> tuple[list[Series], int]:
    """The new entries, and how many the logbook holds already; of film thickness, how many readings."""
    layout, kind, rows, known = readers[0].layout, readers[0].kind, [], 0
    for reader in readers:
        for line, values in _typed(reader):
            try:
                if row := _entry(intake, kind, {**reader.options.given, **values}):
                    rows.append(row)
                else:
                    known += 1
            except InputError as error:
                _refuse(reader, values, line, error)
            if progress and not line % 500:
                progress(line, len(reader.layout.rows))

    def size(pending: list[Pending]) -> int:
        return sum(len(vars(each.record)["readings"]) for each in pending) if kind is Dft else len(pending)

    known += size(rows)
    listed = "at" in layout.columns and len(layout.columns.get("readings", ())) == 1 and not layout.is_ours
    rows = only_new(intake, kind, rows, timed=listed)
    return [Series(row, [n]) for n, row in enumerate(rows)], known - size(rows)


def _half(progress: Progress | None, which: int) -> Progress | None:
    return progress and (lambda done, total: progress(which * total + done, 2 * total))


def headings_for(logbook: AppLogbook, kind: type[Record]) -> Headings:
    ledger = logbook.ledger()
    spaces = ledger.space_names()
    return Headings(kind, spaces, {name: e for space in spaces for name, e in planned_blocks(ledger, space).items()})


def _readers(logbook: AppLogbook, intake: Intake, found: Found, asked: Options) -> list[Reader]:
    tables, headings = list[tuple[Layout, Options]](), headings_for(logbook, asked.kind)
    for layout in found.layouts:
        options = with_kept_mapping(logbook, asked, layout)
        choose_columns(layout, options)
        check_columns(layout, options, found.advice)
        tables += ((each, options) for each in (by_group(layout, options, headings) if asked.kind is Dft else [layout]))
    layouts = [layout for layout, _options in tables]
    check_tables(layouts, asked)
    varying, order = varying_fields(layouts, asked), date_order_of(layouts, tables[0][1], intake.clock)
    return [
        Reader(each, replace(own, date_order=own.date_order or order), intake.clock, varying) for each, own in tables
    ]


def _skipped(readers: list[Reader]) -> list[Skipped]:
    """Of a row that several groups of columns share, one that is empty in only some of them is not skipped."""
    counts = Counter((id(each.layout.rows), skip) for each in readers for skip in set(each.skipped))
    sharing, empty = Counter(id(each.layout.rows) for each in readers), _("no reading")
    return sorted(
        {e for (rows, e), count in counts.items() if count == sharing[rows] or not e.reason.startswith(empty)}
    )


def _plan(logbook: AppLogbook, intake: Intake, found: Found, asked: Options, progress: Progress | None) -> Plan:
    readers = _readers(logbook, intake, found, asked)
    new, known = (_weather if asked.kind.weather else _entries)(intake, readers, progress)
    skipped, layouts, first = _skipped(readers), [each.layout for each in readers], found.layouts[0]
    if not new and not known:
        why = "".join(f" {_('Line {line}', line=line)}: {reason}." for line, reason in skipped[:1])
        raise InputError(_("The file holds no reading that can be imported.") + why)
    sources: dict[str, dict[str, None]] = {}
    for reader in readers:
        for name, n in ((name, n) for name, ns in reader.layout.columns.items() for n in ns):
            unit = f" [{unit}]" if (unit := reader.figures.units.get(n)) else ""
            sources.setdefault(name, {})[reader.layout.name(n) + unit] = None
    sheets = ", ".join(dict.fromkeys(each.sheet for each in layouts if each.sheet))
    notes = [_("Sheet: {name}.", name=sheets)] if sheets else []
    if len(found.layouts) > 1:
        notes.append(_("Tables read: {count}.", count=len(found.layouts)))
    if found.code_page:
        notes.append(_("The text was read as {name}. If names look wrong, give --encoding.", name=found.code_page))
    if with_kept_mapping(logbook, asked, first) is not asked:
        notes.append(_("The mapping that was kept for such files is used."))
    unused = left_out(asked.kind, found, layouts)
    notes += (
        *dict.fromkeys(note for each in readers for note in each.notes),
        *in_words(unused),
        *cautions(intake, new),
    )
    return Plan(first, {name: ", ".join(each) for name, each in sources.items()}, notes, skipped, new, known, unused)


def plan_import(logbook: AppLogbook, source: Upload, options: Options, progress: Progress | None = None) -> Plan:
    """What an import would bring. Nothing is written."""
    with in_bulk():
        intake = logbook.intake()
        intake.by = intake.by or "-"
        found = find_tables(source.content, options, headings_for(logbook, options.kind))
        plan = _plan(logbook, intake, found, options, _half(progress, 0))
        plan.judge(logbook, intake, _half(progress, 1))
    return plan


def run_import(logbook: AppLogbook, source: Upload, options: Options, progress: Progress | None = None) -> Plan:
    """Verdicts are counted here for up to 5,000 rows; for more that would double the time, and a preview does it."""
    with in_bulk():
        found = find_tables(source.content, options, headings_for(logbook, options.kind))
        plans: list[Plan] = []

        def prepare(intake: Intake) -> list[Series]:
            plans.append(plan := _plan(logbook, intake, found, options, _half(progress, 0)))
            if plan.count <= 5000:
                plan.judge(logbook, intake)
            return plan.new

        entry = logbook.add_import(source, options.kind, prepare, _half(progress, 1))
    plans[0].entry = entry
    return plans[0]
