"""A zone's sheet, laid out as the daily log of PSPC annex 2. Each limit stands once, in its column's heading."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.logbook.reading.pins import Place, views_of
from fieldlog.records import AnyEntry, Entry, of_kind, shown
from fieldlog.records.coating import Climate, Coat, Dft, Inspection, Salt, Surface, Work
from fieldlog.records.names import key, natural
from fieldlog.records.numbers import figure
from fieldlog.reports.climate import reading_of
from fieldlog.reports.drawings import pinned_drawing
from fieldlog.reports.film import film_sets, film_summaries, patch_of
from fieldlog.reports.listing import comment_on, details, entry_table, finding_lines, period, span, stated, tick
from fieldlog.reports.pdf_builder import Cell, Row
from fieldlog.reports.report import Report
from fieldlog.rules.coating.scope import system_of_coat
from fieldlog.rules.coating.zones import places_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger, in_order
from fieldlog.rules.weather import in_force

SIZE = 6.3  # points
_COMMON = ("space", "block", "until", "job", "area", "instrument")


def by_block(entries: Sequence[AnyEntry]) -> dict[str, list[AnyEntry]]:
    """By the block's key."""
    blocks: dict[str, list[AnyEntry]] = {}
    for entry in sorted(entries, key=in_order):
        blocks.setdefault(key(vars(entry.record)["block"]), []).append(entry)
    return {name: blocks[name] for name in sorted(blocks, key=natural)}


def sheet_facts(report: Report, number: str, space: str | None, part: str | None) -> list[tuple[str, str]]:
    """What heads each form of annex 2."""
    ship = report.ledger.ship
    return [
        (_("Sheet number"), number),
        (_("Ship"), " ".join(filter(None, (ship.hull, ship.name)))),
        (_("Database"), report.repository.store.path.name),
        (_("Tank or hold"), space or "—"),
        (_("Part of structure"), part or "—"),
    ]


def _air_columns(ledger: Ledger) -> list[tuple[str, float]]:
    rules = ledger.pack.rules
    rh, margin = rules["pspc.climate.rh"].figures["rh"], rules["pspc.climate.dew-margin"].figures["margin"]
    steel = f"{_('Steel, °C')}\n≥ {_('dew')} + {margin}"
    return [(_("Air, °C"), 1.45), (steel, 1.55), (f"{_('Highest RH, %')}\n< {rh}", 1.2), (_("Dew point, °C"), 1.4)]


def _air(ledger: Ledger, work: Work) -> list[str]:
    rules = ledger.pack.rules
    readings = [reading_of(ledger, each) for each in in_force(ledger, Climate, work, rules["pspc.work.climate"])]
    wettest = max((each.rh for each in readings if each.rh is not None), default=None)
    air, steel, dew = (span(getattr(each, name) for each in readings) for name in ("air", "steel", "dew_point"))
    return [air, steel, span([wettest], rules["pspc.climate.rh"]["rh"]), dew]


def _row(ledger: Ledger, entry: Entry[Work], cells: Sequence[Cell], shown_fields: str) -> Row:
    work = entry.record
    under = [*comment_on(ledger, entry, (*_COMMON, *shown_fields.split())), *finding_lines(ledger, entry)]
    when = period(ledger, work).replace(" ", "\n", 1)
    cells = ["" if each == "—" else each for each in cells]
    return Row((when, *cells, ", ".join(filter(None, (entry.by, work.job))), tick(ledger, entry)), under)


def _table(report: Report, caption: str, columns: Sequence[tuple[str, float]], rows: Sequence[Row]) -> None:
    if rows:
        report.pdf.caption(caption)
        report.pdf.table([(_("Date"), 1.9), *columns, (_("By, job number"), 1.9), ("", 0.5)], rows, size=SIZE)


def _what(ledger: Ledger, entry: Entry[Work], *words: object) -> str:
    return " ".join(str(each) for each in (patch_of(ledger, entry), *words) if each and each != "—")


def _preparations(report: Report, entries: Sequence[Entry[Surface]]) -> None:
    ledger, rules = report.ledger, report.ledger.pack.rules
    profile, edges = (rules[f"pspc.surface.{name}"].figures for name in ("profile", "edges"))

    def row(entry: Entry[Surface]) -> Row:
        record = entry.record
        passes = _("{count} passes", count=record.edge_passes) if record.edge_passes else ""
        rounding = ", ".join(filter(None, (shown(record, "edge_radius", ledger.zone), passes, record.edge_equivalent)))
        dust = f"{record.dust_size} / {stated(ledger, entry, 'dust_quantity')}" if record.dust_size is not None else "—"
        cells = [_what(ledger, entry, stated(ledger, entry, "stage", "target", "method"))]
        cells += [stated(ledger, entry, "area"), stated(ledger, entry, "abrasive", "grain_size"), *_air(ledger, record)]
        cells += [stated(ledger, entry, "grade", "weld_grade"), span(record.profile or ()), dust, rounding or "—"]
        given = "stage target method abrasive grain_size grade weld_grade profile dust_size dust_quantity"
        return _row(ledger, entry, cells, f"{given} edge_radius edge_passes edge_equivalent")

    columns = [(_("Method"), 2.3), (_("Area, m²"), 0.9), (_("Abrasive, grain size"), 1.5), *_air_columns(ledger)]
    columns += [(_("Standard achieved"), 1.45), (f"{_('Profile, µm')}\n{profile['least']}–{profile['most']}", 1.2)]
    rounding = _("Edges, at least {radius} mm or {passes} passes", radius=edges["radius"], passes=edges["passes"])
    columns += [(_("Dust: size / quantity"), 1.3), (rounding, 1.7)]
    _table(report, _("Surface preparation"), columns, list(map(row, entries)))


def _salt_tests(report: Report, entries: Sequence[Entry[Salt]]) -> None:
    ledger, rule = report.ledger, report.ledger.pack.rules["pspc.salt.limit"]

    def row(entry: Entry[Salt]) -> Row:
        level = next((each.values.get("nacl") for each in judge(ledger, entry) if each.rule == rule.id), None)
        cells = (_what(ledger, entry, stated(ledger, entry, "stage")), span([level], rule["nacl"]))
        rest = details(ledger, entry, (*_COMMON[:-1], "stage", "nacl"))
        return _row(ledger, entry, (*cells, rest), " ".join(entry.fields))

    columns = [(Salt.label("stage"), 2.6), (f"NaCl, mg/m² ≤ {rule.figures['nacl']}", 2.8), (_("Details"), 10.3)]
    _table(report, _(Salt.heading), columns, list(map(row, entries)))


def _film_after(ledger: Ledger, entry: Entry[Coat]) -> tuple[list[Decimal], Decimal | None]:
    """The readings that were taken on a coat, and for the last one what was specified."""
    for _stack, coating in places_of(ledger, entry):
        for layer in (each for each in coating.layers if entry in each.coats):
            if layer is coating.top and (pool := coating.final_pool):
                return pool.microns, pool.ndft
            return [value for each in coating.sets_on(layer) for value in each.record.microns], None
    return [], None


def _coats(report: Report, entries: Sequence[Entry[Coat]]) -> None:
    ledger = report.ledger

    def row(entry: Entry[Coat]) -> Row:
        coat, (readings, ndft), system = entry.record, _film_after(ledger, entry), system_of_coat(ledger, entry)
        film = f"{span(readings)}\n({figure(sum(readings, Decimal(0)) / len(readings), places=0)})" if readings else "—"
        which = f"{_what(ledger, entry, stated(ledger, entry, 'type'), coat.number)}\n{stated(ledger, entry, 'tool')}"
        cells = [which, f"{system.name if system else '—'}\n{coat.batch or '—'}", stated(ledger, entry, "area")]
        cells += [*_air(ledger, coat), span(coat.wet_film or ()), film, str(ndft or "—")]
        return _row(
            ledger, entry, cells, "type number tool batch system wet_film" + " ventilation" * bool(coat.ventilation)
        )

    columns = [(_("Coat, method"), 1.9), (_("System, batch"), 2.9), (_("Area, m²"), 0.9), *_air_columns(ledger)]
    columns += [(_("Wet film, µm"), 1.3), (_("DFT (mean), µm"), 1.5), (_("Specified, µm"), 1.4)]
    _table(report, _("Coating application"), columns, list(map(row, entries)))


def _inspections(report: Report, entries: Sequence[Entry[Inspection]]) -> Iterator[Row]:
    ledger = report.ledger
    for entry in entries:
        rest = details(ledger, entry, (*_COMMON, "stage", "result", "verified_by"))
        cells = (*(stated(ledger, entry, name) for name in ("stage", "result", "verified_by")), rest)
        yield _row(ledger, entry, cells, " ".join(entry.fields))


def zone_sheet(
    report: Report, number: str, place: Place, entries: Sequence[AnyEntry], area: str = "", *, daily: bool = False
) -> None:
    """`entries` are of one zone, without its climate readings. A `daily` log has only some, and shows every reading."""
    pdf, whole = report.pdf, place.space and _("(whole space)")
    facts = sheet_facts(report, number, place.space, place.block or whole)
    pdf.facts([*facts, (_("Area, m²"), area)] if area else facts, across=3)
    _preparations(report, of_kind(Surface, entries))
    _salt_tests(report, of_kind(Salt, entries))
    _coats(report, of_kind(Coat, entries))
    film_sets(report, of_kind(Dft, entries), every_reading=daily)
    with pdf.aside() as summaries:
        film_summaries(report, of_kind(Dft, entries))
    with pdf.aside() as drawings:
        for view in views_of(report.repository, report.ledger, place) if place.space else ():
            if markers := [each for each in view.markers if not daily or each.entry in entries]:
                numbers = {each: each.pin.reading for each in markers if each.pin.reading}
                pinned_drawing(report, view._replace(markers=markers), numbers, 48)
    pdf.side_by_side(summaries, drawings)
    columns = [(Inspection.label(name), 2.6) for name in ("stage", "result", "verified_by")]
    _table(
        report,
        _(Inspection.heading),
        [*columns, (_("Remarks"), 8)],
        list(_inspections(report, of_kind(Inspection, entries))),
    )
    report.noted(own := [each for each in entries if isinstance(each.record, Work)])
    entry_table(report, (each for each in entries if each not in own), ("space", "block"), empty="")
