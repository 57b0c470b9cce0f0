"""Entries in a report, each with its findings, its clauses and what settled it."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from fieldlog.i18n import _
from fieldlog.logbook.story import is_completed_only, name_of, settlement
from fieldlog.records import AnyEntry, shown
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.paper import Row
from fieldlog.rules import Verdict
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.survey import is_omission

Line = tuple[Verdict | None, str]
_RAW = 12  # a longer list of readings is given as its range; the embedded table has them all


def fields_of(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> list[tuple[str, str]]:
    """What was stated. A default that says nothing is left out."""
    record, specs, defaults = entry.record, entry.record.specs(), entry.record.defaults()
    names = (name for name in entry.fields if name not in (*but, "at", "by", "unit") and not specs[name].technical)
    said = (name for name in names if not (specs[name].more and getattr(record, name) == defaults.get(name)))
    most = _RAW if "readings" in specs else None
    return [(record.label(name), shown(record, name, ledger.zone, most=most)) for name in said]


def details(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> str:
    return "; ".join(f"{label}: {text}" for label, text in fields_of(ledger, entry, but))


def finding_lines(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> Iterator[Line]:
    """A line for each finding that did not pass, and one for all that did."""
    passed = []
    for each in (found for found in judge(ledger, entry) if found.rule not in but):
        if each.verdict != Verdict.PASS:
            yield each.verdict, f"{each.message} [{each.clause}]"
        else:  # what the rule asks is stated once, among the rules applied
            said = each.message.removesuffix(ledger.pack.rules[each.rule].text).strip()
            passed.append(f"{said or each.message} [{each.clause}]")
    if passed:
        yield None if is_omission(entry) else Verdict.PASS, "  ".join(passed)
    if settled := settlement(ledger, entry):
        yield None, f"→ {settled.text}"
    if not is_completed_only(ledger, entry):
        yield None, f"→ {_('Corrected; see the corrections and voidings.')}"


def entry_row(ledger: Ledger, entry: AnyEntry, but: Collection[str] = ()) -> Row:
    what = f"{_(entry.record.heading)}\n{name_of(entry)}"
    cells = (f"{ledger.time(entry.at)}\n{entry.by}", what, details(ledger, entry, but))
    return Row(cells, list(finding_lines(ledger, entry)))


def entry_table(
    dossier: Dossier, entries: Iterable[AnyEntry], but: Sequence[str] = (), empty: str | None = None
) -> None:
    """`but` names the fields that the heading above has given already."""
    entries = list(entries)
    columns = ((_("When, and by whom"), 3), (_("Entry"), 3), (_("Details"), 12))
    dossier.paper.table(columns, (entry_row(dossier.ledger, each, but) for each in entries), empty)
    dossier.noted(entries)
    dossier.exhibits.show(entries)


def findings_table(dossier: Dossier, entry: AnyEntry) -> None:
    """For an entry that has a sheet of its own."""
    rows = (Row(line) for line in finding_lines(dossier.ledger, entry))
    dossier.paper.table(((_("Verdict"), 1), (_("Findings"), 8)), rows, empty="")
    dossier.noted([entry])
    dossier.exhibits.show([entry])
