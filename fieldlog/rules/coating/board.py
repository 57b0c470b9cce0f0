"""The tank board: each zone of a space against the stages of its coat."""

from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records.coating import Space, System
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.coating.zones import Stage, Zone, left_bare, stages, zones_of
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import Blocker, Verdict, verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger

DUE = "due"


class Row(NamedTuple):
    space: str
    block: str | None
    cells: dict[str, str]  # by stage: a verdict, DUE, or "" where nothing is asked or logged
    window: tuple[int, str | None, str | None] | None  # the full coat that is next, and when it may go on (ISO times)


def space_rows(ledger: Ledger, space: Space) -> tuple[list[Row], list[Blocker]]:
    """The space's rows of the board, and all that its zones still need."""
    system, held = ledger.named(System, space.system), is_held(ledger, space.name)
    items = ledger.pack.tables["checklist"]
    rows = []
    blockers: list[Blocker] = []
    zones = zones_of(ledger, space)
    for zone in zones:
        steps = [each if held and zone.planned else each._replace(due=[]) for each in stages(ledger, zone, system)]
        steps[0].due.extend(left_bare(ledger, zone) if held else ())
        cells = {stage.name: _state(ledger, stage) for stage in steps}
        rows.append(Row(space.name, zone.block, cells, _window(steps, system)))
        for stage in steps:
            fields = start_fields(zone, stage)
            blockers += (
                Blocker(
                    None, f"{zone.name}: {text}", space.name, items[stage.item].clause, kind=stage.kind, fields=fields
                )
                for text in stage.due
            )
    rule = ledger.pack.rules["pspc.zone.area"]
    planned = sum((zone.area or Decimal(0) for zone in zones), Decimal(0))
    if held and space.area and planned * 100 < space.area * rule["covered"]:
        text = _("Its blocks cover {done} of {area} m². Plan the rest.", done=figure(planned), area=space.area)
        fields = {"space": space.name}
        blockers.append(Blocker(None, f"{space.name}: {text}", space.name, rule.clause, kind="block", fields=fields))
    return rows, blockers


def start_fields(zone: Zone, stage: Stage) -> dict[str, str]:
    return {"space": zone.space.name, "block": zone.block or "", **stage.fields}


def _state(ledger: Ledger, stage: Stage) -> str:
    if verdict := verdict_of(finding for each in stage.entries for finding in standing(ledger, each).unsettled):
        return verdict.value
    if stage.due:
        return Verdict.OPEN.value if stage.entries else DUE
    if not stage.entries:
        return ""
    # What was accepted by a nonconformity stays in sight as a warning.
    verdict = verdict_of(finding for each in ledger.standing(stage.entries) for finding in judge(ledger, each))
    return (Verdict.PASS if verdict in (Verdict.PASS, None) else Verdict.WARN).value


def _window(steps: list[Stage], system: System | None) -> tuple[int, str | None, str | None] | None:
    coats = [stage for stage in steps if stage.name.startswith("full")]
    done = [stage for stage in coats if stage.entries]
    if not system or not done or done[-1] is coats[-1]:
        return None
    end = max(each.record.finished for each in done[-1].entries)
    opens, closes = (
        None if hours is None else (end + timedelta(hours=float(hours))).isoformat()
        for hours in (system.recoat_min_h, system.recoat_max_h)
    )
    return int(done[-1].fields["number"]) + 1, opens, closes
