"""From something that is owed to the screen that supplies it."""

from functools import partial
from inspect import iscoroutine

from fieldlog.i18n import _
from fieldlog.logbook.views import Blocker
from fieldlog.records.general import Ncr
from fieldlog.records.laminating import Layup
from fieldlog.records.specs import short_id
from fieldlog.tui.dialogs import Pick, Tell
from fieldlog.tui.host import Host, Route
from fieldlog.tui.widgets import Handler

PLACE = ("space", "block", "part")


def to_complete(blocker: Blocker) -> list[str]:
    """The fields that the entry it is about still lacks."""
    return [name for name, text in blocker.fields.items() if blocker.about and not text and name not in PLACE]


async def mend(host: Host, blocker: Blocker) -> None:
    """Open what would put it right."""
    entry_id = blocker.entry_id or blocker.about
    supply = partial(host.open_entry, entry_id) if entry_id else partial(host.open_form, blocker.kind, blocker.fields)
    if entry_id and (lacking := to_complete(blocker)):
        supply = partial(host.open_form, host.logbook.get(entry_id).kind, correcting=entry_id, asked_for=lacking)
    if not entry_id and not blocker.kind:
        await host.ask(Tell(blocker.group, blocker.message))
    elif not blocker.requirement:
        supply()
    else:
        fields = {name: text for name, text in blocker.fields.items() if name in PLACE}
        fields |= {"description": blocker.message, "requirement": blocker.requirement}
        fields |= {"entry": short_id(entry_id)} if entry_id else {}
        ways: dict[str, Handler] = {
            _("Put it in the logbook"): supply,
            _("It can no longer be had: raise a nonconformity"): partial(host.open_form, Ncr.kind, fields),
        }
        if blocker.kind == Layup.kind and "part" in fields:
            ways = {_("Start it now, bucket by bucket"): partial(start_layup, host, fields["part"])} | ways
        way = await host.ask(Pick(blocker.group, ways.items(), note=blocker.message))
        if way and iscoroutine(result := way()):
            await result


async def _pick_part(host: Host) -> str | None:
    """Those with plies still to lay come first. An empty name leaves the part to the form."""
    view, options = host.logbook.view(), []
    for each in sorted(view.laminating.parts(), key=lambda each: not each.due):
        due = view.laminating.next_layup(each.part)
        options.append((f"{each.part}: {due['plies']}, {due['area']} m²" if due else each.part, each.part))
    return await host.ask(Pick(_("Which part?"), options, free=True)) if options else ""


async def start_layup(host: Host, part: str | None = None) -> None:
    if (part := part or await _pick_part(host)) is not None:
        host.go(Route.PLANNER, host.logbook, part)
