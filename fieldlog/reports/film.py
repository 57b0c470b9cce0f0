"""Film thickness on a zone's sheet: its sets, and the summary of UI SC223 4.3."""

from collections.abc import Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Dft, Work
from fieldlog.records.numbers import figure
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import details, finding_lines, span, stated, tick
from fieldlog.reports.paper import Line, Row, Signed
from fieldlog.reports.typesetting import printed
from fieldlog.rules import Verdict
from fieldlog.rules.coating.film import NINETY_TEN, floor_of, pool_finding, pools_with, statistics
from fieldlog.rules.coating.histogram import histogram
from fieldlog.rules.coating.owed.zone import patch_name
from fieldlog.rules.coating.scope import softened
from fieldlog.rules.coating.spots import spots_of
from fieldlog.rules.coating.stack import Coating, Pool
from fieldlog.rules.coating.zones import places_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger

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


def film_sets(dossier: Dossier, entries: Sequence[Entry[Dft]], *, every_reading: bool) -> None:
    """The verdict on a zone's pooled readings is the same on each set, so the summary states it for them all."""
    ledger, pooled = dossier.ledger, () if every_reading else (NINETY_TEN,)

    def row(entry: Entry[Dft]) -> Row:
        record, findings = entry.record, {each.rule: each for each in judge(ledger, entry)}
        wanted = findings["pspc.dft.sampling"].values.get("required") if "pspc.dft.sampling" in findings else None
        failed = NINETY_TEN in findings and findings[NINETY_TEN].verdict != Verdict.PASS
        under = [_readings(ledger, entry)] if every_reading else _low(ledger, entry) if failed else []
        is_own = failed and (findings[NINETY_TEN].verdict == Verdict.OPEN or record.retest_of)
        if comment := details(
            ledger, entry, ("space", "block", "coat", "member", "extent", "readings", "instrument", "job")
        ):
            under.append((None, comment))
        cells = (
            ledger.time(entry.at),
            f"{patch_of(ledger, entry)} {stated(ledger, entry, 'coat')}".strip(),
            f"{shown(record, 'member', ledger.zone) or '—'} {shown(record, 'extent', ledger.zone)}",
            f"{len(record.readings)} / {wanted or '—'}",
            span(record.microns),
            ", ".join(filter(None, (entry.by, record.instrument, record.job))),
            Signed(Verdict.FAIL)
            if under and under[0][0] == Verdict.FAIL
            else tick(ledger, entry, () if is_own else pooled) or Signed(Verdict.PASS),
        )
        return Row(cells, [*under, *finding_lines(ledger, entry, () if is_own else pooled)])

    if entries:
        dossier.paper.caption(_(Dft.heading))
        columns = [(_("Date"), 2.7), (Dft.label("coat"), 2), (Dft.label("member"), 3.6), (_("Readings / annex 3"), 2.6)]
        dossier.paper.table([*columns, ("µm", 1.7), (_("By, gauge"), 4.8), ("", 0.45)], map(row, entries), size=6.3)
        if every_reading and any(each.verdict for entry in entries for each in spots_of(ledger, entry)):
            dossier.paper.text(_("【△】 below NDFT. 【×】 below the least allowed."))


def film_summaries(dossier: Dossier, entries: Sequence[Entry[Dft]]) -> None:
    for pool, coating in {pool: coating for e in entries for coating, pool in pools_with(dossier.ledger, e)}.items():
        _summary(dossier, coating, pool)


def _summary(dossier: Dossier, coating: Coating, pool: Pool) -> None:
    ledger, paper, first = dossier.ledger, dossier.paper, next(iter(pool.readings))
    rule, ndft, readings = ledger.pack.rules[NINETY_TEN], pool.ndft, pool.microns
    found, verdict = (
        statistics(readings, ndft, rule),
        softened(ledger, first.record.spaces, pool_finding(ledger, coating, pool)),
    )
    least, most = ndft and floor_of(ndft, rule), pool.system and pool.system.max_dft
    facts = [
        (_("Readings"), str(found["count"])),
        (_("Thinnest") + f" ≥ {least}" * bool(least), f"{found['min']} µm"),
        (_("Thickest") + f" ≤ {most}" * bool(most), f"{found['max']} µm"),
        (_("Mean"), f"{figure(found['mean'])} µm"),
    ]
    bars = []
    if ndft:
        share = Decimal(figure(found["percent_at_ndft"], rule["share"], 100))
        facts += [
            (f"{_('At or above NDFT')} ({ndft} µm) ≥ {rule.figures['share']} %", f"{share} %"),
            (_("Below NDFT"), f"{100 - share} %"),
        ]
        bars = [[bar.start and figure(bar.start), bar.readings, bar.thin] for bar in histogram(readings, ndft)]
    which = [patch_of(ledger, first) if coating.is_patch or coating.removed_by else ""]
    which += [f"{shown(first.record, 'phase', ledger.zone)} {first.record.job or ''}"] * first.record.in_service
    which += [_("[superseded by a further coat]")] * bool(pool.superseded_by)
    paper.caption(" ".join(filter(None, [_("Summary of the final readings (UI 4.3)"), *which, verdict.verdict.label])))
    pairs = [[printed(label), value] for label, value in facts]
    paper.add("histogram", 6, pairs=pairs, bars=bars, text=_("µm. Black: below NDFT."))
    if verdict.verdict != Verdict.PASS:
        paper.flag(f"{verdict.verdict.label} {verdict.message} [{verdict.clause}]")
