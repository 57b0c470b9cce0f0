"""Commands that say where the ship stands, and by what rules."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fieldlog.cli.common import Fields, File, Json, command, pairs, reading, writing
from fieldlog.errors import InputError
from fieldlog.i18n import _

_SHOWN = 6  # of each group, once there are too many blockers to read
_READABLE = 60


@command("status")
def status(
    file: File,
    everything: Annotated[bool, typer.Option("--all", help="Every blocker, however many.")] = False,
    group: Annotated[str | None, typer.Option(help="Every blocker of one space, part or group.")] = None,
    as_json: Json = False,
) -> None:
    """Say whether the ship is ready for delivery, and what blocks it. Exits with 1 if it is not."""
    from fieldlog.cli.output import badge, print_json, say
    from fieldlog.logbook.reading.reasons import groups_in
    from fieldlog.records.names import key, suggest
    from fieldlog.records.specs import short_id

    with reading(file) as logbook:
        found, hull = logbook.status(), logbook.ship.fields["hull"]
        groups = groups_in(logbook, found, group) if group else found.grouped()
    places = (key(each.subject.partition(" / ")[0]) for each in found.requirements if each.level != "ship")
    if group and not groups and key(group) not in places:
        raise InputError(fields={"--group": _("nothing blocks there.") + " " + suggest(group, found.grouped())})
    if as_json:
        blockers = [each for listed in groups.values() for each in listed]
        print_json({"ready": found.ready, "blockers": blockers, "advice": found.advice, "notice": found.notice})
        raise typer.Exit(not found.ready)
    say(f"{hull}: {found.headline}", f"\n{found.notice}" if found.notice else "")
    if group and not groups:
        say(f"{group}: {_('Nothing blocks delivery here.')}")
    most = None if everything or group or len(found.blockers) <= _READABLE else _SHOWN
    for name, blockers in groups.items():
        lines: list[Any] = [f"\n{name} ({len(blockers)})"]
        for each in blockers[:most]:
            cited = "; ".join(filter(None, (each.clause, each.entry_id and short_id(each.entry_id))))
            lines += ["\n  ", badge(each.verdict, each.shown_as.label), f"  {each.message} [{cited}]"]
        if most and len(blockers) > most:
            lines.append("\n  " + _("… and {count} more (--all, or --group)", count=len(blockers) - most))
        say(*lines)
    if found.advice:
        say("\n", _("Recommended"), *(f"\n  {each.message} [{each.clause}]" for each in found.advice))
    raise typer.Exit(not found.ready)


@command("why")
def why(
    file: File,
    subject: Annotated[
        str | None,
        typer.Argument(metavar="[SUBJECT]", help="`ship`, a space, block, zone, patch or part, or a requirement's id."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show each requirement with its state and its evidence: why the ship is ready, or why not."""
    from fieldlog.cli.output import print_json, say
    from fieldlog.cli.requirements import print_reasons
    from fieldlog.logbook.reading.reasons import reasons_for

    with reading(file) as logbook:
        found = logbook.status()
        reasons = reasons_for(logbook, found, subject)
        if as_json:
            print_json({"ready": reasons.ready, **reasons._asdict(), "notice": found.notice})
            return
        say(f"{logbook.ship.fields['hull']}: {found.headline}", f"\n{found.notice}" if found.notice else "")
        print_reasons(logbook, reasons, brief=not subject)


@command("rules")
def rules(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="Else this release's own pack.")] = None,
    prefix: Annotated[str, typer.Argument(metavar="[RULE]", help="Only rules whose id holds this.")] = "",
    as_json: Json = False,
) -> None:
    """List the rules that a logbook is judged by, with their limits and clauses."""
    from fieldlog.cli.output import print_json, say
    from fieldlog.logbook.views import MARKS, shipped_pack

    pack = shipped_pack()
    if file and not prefix and not Path(file).exists() and any(file in name for name in pack.rules):
        prefix = file
    elif file:
        with reading(Path(file)) as logbook:
            pack = logbook.view().pack
    chosen = [rule for name, rule in pack.rules.items() if prefix in name]
    if as_json:
        print_json(
            [
                {"rule": each.id, "title": each.title, "clause": each.clause, "text": each.text}
                | {"limits": {name: figure._asdict() for name, figure in each.figures.items()}}
                for each in chosen
            ]
        )
        return
    for rule in chosen:
        limits = ", ".join(f"{name}={figure}" for name, figure in rule.figures.items())
        say(f"{rule.id}  {rule.title} [{rule.clause}]\n    {rule.text}", f"\n    {limits}" if limits else "")
    say("\n", _("Rule pack {version}.", version=pack.version), " ", _(MARKS))


@command("upgrade")
def upgrade(
    file: File,
    apply: Annotated[bool, typer.Option("--apply", help="Back up, then take the new pack.")] = False,
    as_json: Json = False,
) -> None:
    """Show what this release's rule pack would change and ask for; with --apply, upgrade to it."""
    from fieldlog.cli.output import badge, headline, print_json, say, table
    from fieldlog.cli.requirements import print_new_requirements

    with writing(file) if apply else reading(file) as logbook:
        zone, found = logbook.view().zone, logbook.preview_upgrade()
        if apply and found:
            logbook.upgrade_pack()
    if as_json:
        changes, requirements = found[:2] if found else ([], [])
        listed = [{"entry_id": e.id, "rule": rule, "before": old, "after": new} for e, rule, old, new in changes]
        outcome = {"newer": bool(found), "applied": apply and bool(found)}
        print_json(outcome | {"changes": listed, "requirements": requirements})
    elif not found:
        say(_("The logbook's rule pack is up to date."))
    else:
        say(_("Verdicts that change: {count}.", count=len(found.changes)))
        table((badge(old), "→", badge(new), rule, headline(entry, zone)) for entry, rule, old, new in found.changes)
        print_new_requirements(found.requirements)
        say("\n", _("With the new pack: {headline}", headline=found.status.headline))
        say(_("Upgraded.") if apply else _("Nothing was written. Add --apply to upgrade."))


@command("trace")
def trace(
    file: File,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A lot, a mix or a part; or its scanned label.")],
    as_json: Json = False,
) -> None:
    """Show which parts a lot or mix went into, or what went into a part."""
    from fieldlog.cli.output import badge, print_json, say, table
    from fieldlog.logbook.views import TRACE_COLUMNS
    from fieldlog.records.labels import read_label

    with reading(file) as logbook:
        view = logbook.view()
        label = read_label(name, view.ship_entry)
        uses = [(use, view.of(use.entry).verdict) for use in view.laminating.trace(label.name if label else name)]
    if as_json:
        print_json(
            [
                {"id": use.entry.id, "kind": use.entry.kind, "part": use.entry.record.part, "at": use.entry.at}
                | {"by": use.entry.by, "place": use.entry.record.place, "air_temp": use.air_temp, "rh": use.rh}
                | {"lots": [each.code for each in use.lots], "mixes": [each.code for each in use.mixes]}
                | {"verdict": verdict}
                for use, verdict in uses
            ]
        )
    elif uses:
        table(
            ((*view.laminating.trace_cells(use), badge(verdict)) for use, verdict in uses), [*map(_, TRACE_COLUMNS), ""]
        )
    else:
        say(_("It has not gone into any part."))


@command("plan")
def plan(file: File, fields: Fields = None, as_json: Json = False) -> None:
    """Say what to weigh out for part=, or plies= and area=. Also: resin=, bucket= (kg), hardener=, loss= (%)."""
    from fieldlog.cli.output import print_json, table
    from fieldlog.records.planning import Batch

    with reading(file) as logbook:
        shop, typed = logbook.view().laminating, pairs(fields)
        due = shop.next_layup(part := typed.get("part"))
        if part and not due and "plies" not in typed:
            raise InputError(_("No schedule has plies left to lay on “{part}”. Give plies= and area=.", part=part))
        planned = shop.plan(logbook.read(Batch, {"by": "-", **due, **typed}))
    if as_json:
        print_json(planned._asdict())
    else:
        table(planned.lines())
