"""A zone's log, with the fields of PSPC annex 2, and its film thickness summary (UI 4.3)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, shown
from fieldlog.records.coating import Climate, Coat, Dft, Surface, Work
from fieldlog.records.names import key, natural
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import InZone
from fieldlog.reports.climate import reading_of, span
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import details, entry_table, finding_lines
from fieldlog.reports.paper import Row
from fieldlog.rules.coating.film import NINETY_TEN, pool_finding, pools_with, statistics
from fieldlog.rules.coating.histogram import histogram
from fieldlog.rules.coating.owed.zone import patch_name
from fieldlog.rules.coating.scope import softened, system_of, system_of_coat
from fieldlog.rules.coating.stack import Coating, Pool
from fieldlog.rules.coating.zones import places_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger, in_order
from fieldlog.rules.weather import in_force

ZONE = ("space", "block")


def by_block(entries: Sequence[AnyEntry]) -> list[list[AnyEntry]]:
    blocks: dict[str, list[AnyEntry]] = {}
    for entry in sorted(entries, key=in_order):
        blocks.setdefault(key(vars(entry.record)["block"]), []).append(entry)
    return [blocks[name] for name in sorted(blocks, key=natural)]


def zone_of(entries: Sequence[AnyEntry]) -> str:
    return cast(InZone, entries[0].record).zone


def sheet_facts(dossier: Dossier, number: str, space: str | None, part: str | None) -> list[tuple[str, str]]:
    """What heads each form of annex 2."""
    ship = dossier.ledger.ship
    return [
        (_("Sheet number"), number),
        (_("Ship"), " ".join(filter(None, (ship.hull, ship.name)))),
        (_("Tank or hold"), space or "—"),
        (_("Database"), dossier.shelf.store.path.name),
        (_("Part of structure"), part or "—"),
    ]


def _air_columns() -> list[tuple[str, float]]:
    return [(title, 1.5) for title in (_("Air, °C"), _("Surface, °C"), _("Highest RH, %"), _("Dew point, °C"))]


def _air(ledger: Ledger, work: Work) -> list[str]:
    rules = ledger.pack.rules
    readings = [reading_of(ledger, each) for each in in_force(ledger, Climate, work, rules["pspc.work.climate"])]
    wettest = max((each.rh for each in readings if each.rh is not None), default=None)
    air, steel, dew = (span(getattr(each, name) for each in readings) for name in ("air", "steel", "dew_point"))
    return [air, steel, span([wettest], rules["pspc.climate.rh"]["rh"]), dew]


def _patches(ledger: Ledger, entry: Entry[Work]) -> str:
    """Begins the line of an entry that is not just the zone's own coat's."""
    places = places_of(ledger, entry)
    names = [
        _("since blasted off") if e.removed_by else patch_name(stack, e)
        for stack, e in places
        if e.is_patch or e.removed_by
    ]
    return f"[{', '.join(dict.fromkeys(names))}] " if names else ""


def _job_row(
    ledger: Ledger, entry: Entry[Work], before: Sequence[str], after: Sequence[str], but: Sequence[str]
) -> Row:
    work = entry.record
    when = ledger.time(work.at).replace(" ", "\n")
    if work.finished != work.at:
        until = ledger.time(work.finished)
        when += f"–{until.removeprefix(f'{ledger.day(work.at)} ')}"
    rest = details(ledger, entry, (*ZONE, "until", "job", *but))
    comments = (None, f"{_patches(ledger, entry)}{entry.short}, {entry.by}. {rest}")
    return Row((when, *before, *_air(ledger, work), *after, work.job or "—"), [comments, *finding_lines(ledger, entry)])


def _stated(ledger: Ledger, entry: AnyEntry, *names: str) -> str:
    return ", ".join(filter(None, (shown(entry.record, name, ledger.zone) for name in names))) or "—"


def _preparation(ledger: Ledger, entry: Entry[Surface]) -> Row:
    record = entry.record
    passes = _("{count} passes", count=record.edge_passes) if record.edge_passes else ""
    edges = ", ".join(filter(None, (shown(record, "edge_radius", ledger.zone), passes, record.edge_equivalent)))
    before = [_stated(ledger, entry, *names) for names in (["method"], ["area"], ["abrasive", "grain_size"])]
    given = ("method", "area", "abrasive", "grain_size", "grade", "edge_radius", "edge_passes", "edge_equivalent")
    return _job_row(ledger, entry, before, [_stated(ledger, entry, "grade"), edges or "—"], given)


def _film_after(ledger: Ledger, entry: Entry[Coat]) -> tuple[list[Decimal], Decimal | None]:
    """The readings that were taken on a coat, and for the last one what was specified."""
    for _stack, coating in places_of(ledger, entry):
        for layer in (each for each in coating.layers if entry in each.coats):
            if layer is coating.top and (pool := coating.final_pool):
                return pool.microns, pool.ndft
            return [value for each in coating.sets_on(layer) for value in each.record.microns], None
    return [], None


def _coating(ledger: Ledger, entry: Entry[Coat]) -> Row:
    coat, (readings, ndft) = entry.record, _film_after(ledger, entry)
    film = f"{figure(min(readings))} / {figure(max(readings))}\n{_mean(readings)}" if readings else "—"
    specified = str(ndft or "—")
    which = f"{shown(coat, 'type', ledger.zone)} {coat.number or ''}\n{shown(coat, 'tool', ledger.zone)}".strip()
    return _job_row(ledger, entry, [which, coat.batch or "—"], [film, specified], ("type", "number", "tool", "batch"))


def _mean(readings: Sequence[Decimal]) -> str:
    return figure(sum(readings, Decimal(0)) / len(readings), places=0)


def zone_log(
    dossier: Dossier, number: str, space: str | None, entries: Sequence[AnyEntry], *, whole: bool = True
) -> None:
    """`entries` are of one zone, without its climate readings; with `whole`, they are all that it has."""
    ledger, paper, first = dossier.ledger, dossier.paper, entries[0].fields
    surfaces = [cast(Entry[Surface], each) for each in entries if isinstance(each.record, Surface)]
    coats = [cast(Entry[Coat], each) for each in entries if isinstance(each.record, Coat)]
    sets = [cast(Entry[Dft], each) for each in entries if isinstance(each.record, Dft)]
    systems = [system_of_coat(ledger, each) for each in coats] or [system_of(ledger, space)]
    facts = sheet_facts(dossier, number, space, first.get("block") or (space and _("(whole space)")))
    paper.facts([*facts, (_("Coating system"), ", ".join(dict.fromkeys(e.name for e in systems if e)) or "—")])
    date, job = (_("Date"), 1.9), (_("Job number"), 1.3)
    if surfaces:
        paper.caption(_("Surface preparation"))
        before = [(_("Method"), 1.4), (_("Area"), 1.2), (_("Abrasive, grain size"), 1.8)]
        after = [(_("Standard achieved"), 1.4), (_("Edge rounding"), 1.5)]
        paper.table([date, *before, *_air_columns(), *after, job], (_preparation(ledger, each) for each in surfaces))
    if coats:
        paper.caption(_("Coating application"))
        before = [(_("Coat, method"), 1.6), (_("Batch"), 2.2)]
        after = [(_("DFT min / max, mean, µm"), 1.9), (_("Specified, µm"), 1.4)]
        paper.table([date, *before, *_air_columns(), *after, job], (_coating(ledger, each) for each in coats))
    if sets:
        paper.caption(_("Film thickness (DFT)"))
        columns = ((_("When, and by whom"), 5), (_("Entry"), 2), (_("Details"), 12))
        paper.table(columns, (_film_row(ledger, each, pooled=whole) for each in sets))
        pools = {pool: coating for each in sets for coating, pool in pools_with(ledger, each)} if whole else {}
        for pool, coating in pools.items():
            _summary(dossier, coating, pool)
    dossier.noted(own := [*surfaces, *coats, *sets])
    dossier.exhibits.show(own)
    if rest := [each for each in entries if not isinstance(each.record, Surface | Coat | Dft)]:
        paper.caption(_("Tests and inspections"))
        entry_table(dossier, rest, ZONE)
    paper.signature_lines(_("Coating inspector"))


def _film_row(ledger: Ledger, entry: Entry[Dft], *, pooled: bool) -> Row:
    """The zone's passed 90/10 finding is the same on each of its sets, so the summary states it for them all."""
    passed = pooled and any((each.rule, each.verdict) == (NINETY_TEN, "pass") for each in judge(ledger, entry))
    cells = (
        f"{ledger.time(entry.at)}, {entry.by}",
        entry.short,
        _patches(ledger, entry) + details(ledger, entry, ZONE),
    )
    return Row(cells, list(finding_lines(ledger, entry, [NINETY_TEN] if passed else [])))


def _summary(dossier: Dossier, coating: Coating, pool: Pool) -> None:
    ledger, paper, first = dossier.ledger, dossier.paper, next(iter(pool.readings))
    rule, ndft, readings = ledger.pack.rules[NINETY_TEN], pool.ndft, pool.microns
    found = statistics(readings, ndft, rule)
    facts = [
        (_("Readings"), str(found["count"])),
        (_("Thinnest"), f"{found['min']} µm"),
        (_("Thickest"), f"{found['max']} µm"),
        (_("Mean"), f"{figure(found['mean'])} µm"),
    ]
    bars = []
    if ndft:
        share = Decimal(figure(found["percent_at_ndft"], rule["share"], 100))
        facts += [("NDFT", f"{ndft} µm"), (_("At or above NDFT"), f"{share} %"), (_("Below NDFT"), f"{100 - share} %")]
        bars = [[bar.start and figure(bar.start), bar.readings, bar.thin] for bar in histogram(readings, ndft)]
    which = [_patches(ledger, first) if coating.is_patch or coating.removed_by else ""]
    which += [f"{shown(first.record, 'phase', ledger.zone)} {first.record.job or ''}"] * first.record.in_service
    which += [_("[superseded by a further coat]")] * bool(pool.superseded_by)
    paper.caption(" ".join([_("Summary of the final readings (UI 4.3)"), *which]).strip())
    paper.add("histogram", 10, pairs=facts, bars=bars, text=_("µm. Black: below NDFT."))
    verdict = softened(ledger, first.record.spaces, pool_finding(ledger, coating, pool))
    paper.table(((_("Verdict"), 1), (rule.title, 8)), [Row((verdict.verdict, f"{verdict.message} [{verdict.clause}]"))])
