"""Entries in a report. A pass is a tick, and only what did not pass gets a sentence."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import tzinfo
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.logbook.reading.history import is_completed_only, name_of, settlement
from fieldlog.records import AnyEntry, Record, shown
from fieldlog.records.general import Ncr
from fieldlog.records.numbers import figure
from fieldlog.records.specs import Number, Spec, short_id
from fieldlog.reports.pdf_builder import Cell, Line, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.rules import Verdict
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.survey import is_omission

_RAW = 12  # a longer list of readings is given as its range; the embedded table has them all


def fields_of(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> list[tuple[str, str]]:
    """What was stated. A default that says nothing is left out."""
    record, specs, defaults = entry.record, entry.record.specs(), entry.record.defaults()
    known = {*but, "at", "by", "unit"}
    names = (name for name in entry.fields if name not in known and not specs[name].technical)
    said = (name for name in names if not (specs[name].more and getattr(record, name) == defaults.get(name)))
    most = _RAW if "readings" in specs else None
    return [(record.label(name), shown(record, name, ledger.zone, most=most)) for name in said]


def details(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> str:
    return "; ".join(f"{label}: {text}" for label, text in fields_of(ledger, entry, but))


def comment_on(ledger: Ledger, entry: AnyEntry, but: Collection[str]) -> list[Line]:
    """What no column holds; and its id, if anything may refer to it."""
    is_cited = bool(entry.record.retest_of or ledger.filed(Ncr, entry.origin) or ledger.retests(entry))
    said = "; ".join(filter(None, (details(ledger, entry, but), f"{_('Entry')}: {entry.short}" * is_cited)))
    return [(None, f"{_('Comments')} – {said}")] if said else []


def stated(ledger: Ledger, entry: AnyEntry, *names: str) -> str:
    """For a column whose heading has the unit."""
    values, specs = vars(entry.record), entry.record.specs()
    return ", ".join(specs[name].show(values[name], ledger.zone) for name in names if values[name] is not None) or "—"


def span(values: Iterable[Decimal | None], *limits: Decimal) -> str:
    known = [each for each in values if each is not None]
    if not known:
        return "—"
    low, high = figure(min(known), *limits), figure(max(known), *limits)
    return low if low == high else f"{low} … {high}" if low[0] == "-" else f"{low}–{high}"


def period(ledger: Ledger, record: Record) -> str:
    when = ledger.time(record.at)
    until = f"–{ledger.time(record.finished).removeprefix(when[:11])}" if record.finished != record.at else ""
    return when + until


def tick(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> Cell:
    """Empty where no rule judges it, and for a test that was omitted."""
    verdict = verdict_of(each for each in judge(ledger, entry) if each.rule not in but)
    return Signed(verdict) if verdict and not (verdict == Verdict.PASS and is_omission(entry)) else ""


def finding_lines(
    ledger: Ledger, entry: AnyEntry, but: Collection[str] = (), *, passes: bool = False
) -> Iterator[Line]:
    """With `passes` those too, for where they hold figures that no column has."""
    for each in (found for found in judge(ledger, entry) if found.rule not in but):
        if each.verdict != Verdict.PASS:
            yield each.verdict, f"{each.message} [{each.clause}]"
        elif passes and each.values:
            said = each.message.removesuffix(ledger.pack.rules[each.rule].text).strip()
            yield Verdict.PASS, f"{said or each.message} [{each.clause}]"
    if (settled := settlement(ledger, entry)) and (settled.entry or not but):
        yield None, f"→ {settled.text}"
    if not is_completed_only(ledger, entry):
        yield None, f"→ {_('Corrected; see the corrections and voidings.')}"


def entry_table(
    report: Report,
    entries: Iterable[AnyEntry],
    but: Sequence[str] = (),
    empty: str | None = None,
    *,
    passes: bool = False,
) -> None:
    """`but` names the fields that the heading above has given already."""
    ledger, entries = report.ledger, list(entries)

    def row(entry: AnyEntry) -> Row:
        first = f"\n← {short_id(entry.origin)}" * bool(entry.amends)  # by which others cite it
        cells = (f"{ledger.time(entry.at)}\n{entry.by}", f"{_(entry.record.heading)}\n{name_of(entry)}{first}")
        under = list(finding_lines(ledger, entry, passes=passes))
        return Row((*cells, details(ledger, entry, but), tick(ledger, entry)), under, report.anchor_for(entry))

    columns = ((_("When, and by whom"), 3), (_("Entry"), 3), (_("Details"), 12), ("", 0.6))
    report.pdf.table(columns, map(row, entries), empty)
    report.exhibits.show(entries)


def findings_table(report: Report, entry: AnyEntry, *, passes: bool = False) -> None:
    """For an entry that has a sheet of its own."""
    rows = (Row(line) for line in finding_lines(report.ledger, entry, passes=passes))
    report.pdf.table(((_("Verdict"), 1), (_("Findings"), 8)), rows, empty="")
    report.noted([entry])
    report.exhibits.show([entry])


def _as_cell(spec: Spec, zone: tzinfo, value: object) -> object:
    if isinstance(value, tuple) and isinstance(spec, Number):
        return " ".join(map(str, value))
    return value if isinstance(value, Decimal) else spec.typed(value, zone)


def embed_entries(report: Report, kind: type[Record], entries: Iterable[AnyEntry]) -> None:
    """Every field as it is stored, with the verdict."""
    ledger, specs = report.ledger, kind.specs()

    def row(entry: AnyEntry) -> list[object]:
        values = vars(entry.record)
        cells = (
            None if (value := values[name]) is None else _as_cell(spec, ledger.zone, value)
            for name, spec in specs.items()
        )
        return [entry.id, *cells, verdict_of(judge(ledger, entry)), entry.recorded.isoformat(), entry.writer]

    header = ["id", *specs, "verdict", "recorded", "writer"]
    report.pdf.embed_rows(f"{kind.kind}.csv", _(kind.heading), header, map(row, entries))
