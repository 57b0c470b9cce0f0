"""Film thickness on a zone's sheet: its sets, and the summary of UI SC223 4.3."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.reading.history import settlement
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Dft, Work
from fieldlog.records.numbers import figure
from fieldlog.reports.listing import comment_on, finding_lines, span, stated, tick
from fieldlog.reports.pdf_builder import Cell, Line, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.reports.typesetting import printed
from fieldlog.rules import Verdict
from fieldlog.rules.coating.film import NINETY_TEN, POOLED, pool_finding, pools_with, statistics
from fieldlog.rules.coating.histogram import histogram
from fieldlog.rules.coating.owed.zone import patch_name
from fieldlog.rules.coating.scope import softened
from fieldlog.rules.coating.spots import spots_of, target_of
from fieldlog.rules.coating.stack import Coating, Pool
from fieldlog.rules.coating.zones import places_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger

_COLUMNS = ("space", "block", "coat", "member", "extent", "readings", "instrument", "job")
_LOW = 12  # readings named under a set


def patch_of(ledger: Ledger, entry: Entry[Work]) -> str:
    """For an entry that is not just the zone's own coat's."""
    places = ((stack, each) for stack, each in places_of(ledger, entry) if each.is_patch or each.removed_by)
    names = dict.fromkeys(_("since blasted off") if e.removed_by else patch_name(stack, e) for stack, e in places)
    return f"[{', '.join(names)}]" if names else ""


def _readings(ledger: Ledger, entry: Entry[Dft]) -> Line:
    marked = (
        f"{e.value}" if not e.verdict else f"【{e.verdict.sign}\u00a0{e.value}】" for e in spots_of(ledger, entry)
    )
    return None, f"{'  '.join(marked)} {entry.record.specs()['readings'].unit_in(entry.fields)}"


def _low(ledger: Ledger, entry: Entry[Dft]) -> list[Line]:
    low = [each for each in spots_of(ledger, entry) if each.verdict == Verdict.FAIL]
    said = ", ".join(f"#{each.number} {each.value}" for each in low[:_LOW]) + ", …" * (len(low) > _LOW)
    return [(Verdict.FAIL, _("Below the least allowed: {readings}.", readings=said))] if low else []


class _Set(NamedTuple):
    entry: Entry[Dft]
    coat: str
    sample: str  # its member and extent, with the readings taken and those that annex 3 wants
    who: str
    sign: Cell
    under: list[Line]


def _set_of(ledger: Ledger, entry: Entry[Dft], *, every_reading: bool) -> _Set:
    """The verdict on a zone's pooled readings is the same on each set, so the summary states it for them all."""
    record, findings = entry.record, {each.rule: each for each in judge(ledger, entry)}
    wanted = findings["pspc.dft.sampling"].values.get("required") if "pspc.dft.sampling" in findings else None
    failed = [each.verdict for each in findings.values() if each.rule in POOLED and each.verdict != Verdict.PASS]
    pooled = () if Verdict.OPEN in failed or (failed and record.retest_of) else POOLED
    low = _low(ledger, entry) if failed else []
    under = [*([_readings(ledger, entry)] if every_reading else ()), *low]
    sign = Signed(Verdict.FAIL) if low else tick(ledger, entry, pooled) or Signed(Verdict.PASS)
    under += comment_on(ledger, entry, _COLUMNS)
    count = f"{len(record.readings)}/{wanted}" if wanted else str(len(record.readings))
    member = " ".join(filter(None, (shown(record, name, ledger.zone) for name in ("member", "extent"))))
    return _Set(
        entry,
        f"{patch_of(ledger, entry)} {stated(ledger, entry, 'coat')}".strip(),
        f"{member or _('Readings')}: {count}",
        ", ".join(filter(None, (entry.by, record.instrument, record.job))),
        sign,
        [*under, *finding_lines(ledger, entry, pooled)],
    )


def film_sets(report: Report, entries: Sequence[Entry[Dft]], *, every_reading: bool) -> None:
    """One day's sets on one coat share a row, unless there is something to say of one."""
    ledger = report.ledger

    def row(sets: list[_Set]) -> Row:
        first, last = sets[0], ledger.time(sets[-1].entry.at)[11:]
        when = ledger.time(first.entry.at) + f"–{last}" * (len(sets) > 1)
        film = span(extreme(each.entry.record.microns) for each in sets for extreme in (min, max))
        return Row((when, first.coat, "; ".join(e.sample for e in sets), film, first.who, first.sign), first.under)

    if entries:
        sets = (_set_of(ledger, each, every_reading=every_reading) for each in entries)
        alike = groupby(sets, lambda e: e.entry if e.under else (ledger.day(e.entry.at), e.coat, e.who, e.sign))
        report.pdf.caption(_(Dft.heading))
        columns = [(_("Date"), 2.9), (Dft.label("coat"), 1.7), (_("Member: readings taken/wanted by annex 3"), 8)]
        columns += [("µm", 1.4), (_("By, gauge"), 3.4), ("", 0.45)]
        report.pdf.table(columns, (row(list(group)) for _key, group in alike), size=6.3)
        if every_reading and any(each.verdict for entry in entries for each in spots_of(ledger, entry)):
            report.pdf.text(_("【△】 below NDFT. 【×】 below the least allowed."))


def film_summaries(report: Report, entries: Sequence[Entry[Dft]]) -> None:
    for pool, coating in {pool: coating for e in entries for coating, pool in pools_with(report.ledger, e)}.items():
        _summary(report, coating, pool)


def _summary(report: Report, coating: Coating, pool: Pool) -> None:
    ledger, pdf, first = report.ledger, report.pdf, next(iter(pool.readings))
    target, readings = target_of(ledger, first.record, pool.system), pool.microns
    verdict = pool_finding(ledger, coating, pool)
    is_pspc = verdict.rule == NINETY_TEN
    verdict = softened(ledger, first.record.spaces, verdict) if is_pspc else verdict
    rule, ndft = ledger.pack.rules[NINETY_TEN], target.nominal if target else None
    found, least = statistics(readings, ndft, rule), target.least if target else None
    most = pool.system.max_dft if pool.system and is_pspc else None
    facts = [
        (_("Readings"), str(found["count"])),
        (_("Thinnest") + f" ≥ {least}" * bool(least), f"{found['min']} µm"),
        (_("Thickest") + f" ≤ {most}" * bool(most), f"{found['max']} µm"),
        (_("Mean"), f"{figure(found['mean'])} µm"),
    ]
    bars = []
    if ndft:
        share, needed = Decimal(figure(found["percent_at_ndft"], rule["share"], 100)), f" ≥ {rule.figures['share']} %"
        facts += [(f"{_('At or above NDFT')} ({ndft} µm){needed * is_pspc}", f"{share} %")]
        facts += [(_("Below NDFT"), f"{100 - share} %")]
        bars = [[bar.start and figure(bar.start), bar.readings, bar.thin] for bar in histogram(readings, ndft)]
    title = _("Summary of the final readings (UI 4.3)") if is_pspc else ledger.pack.rules[verdict.rule].title
    which = [patch_of(ledger, first) if coating.is_patch or coating.removed_by else ""]
    which += [f"{shown(first.record, 'phase', ledger.zone)} {first.record.job or ''}"] * first.record.in_service
    which += [_("[superseded by a further coat]")] * bool(pool.superseded_by)
    pdf.caption(" ".join(filter(None, [title, *which, verdict.verdict.label])))
    pairs = [[printed(label), value] for label, value in facts]
    pdf.add("histogram", 6, pairs=pairs, bars=bars, text=_("µm. Black: below NDFT."))
    if verdict.verdict != Verdict.PASS:
        settled = {f"→ {e.text}" for each in pool.readings if (e := settlement(ledger, each)) and e.entry}
        pdf.flag(" ".join([f"{verdict.verdict.label} {verdict.message} [{verdict.clause}]", *sorted(settled)]))
    elif not is_pspc:
        pdf.text(f"{verdict.message} [{verdict.clause}]")
