"""From a low reading to its touch-up, and on to its retest."""

from collections.abc import Sequence

from fieldlog.i18n import _
from fieldlog.logbook.views import ShipView
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.times import NOW
from fieldlog.tui.dialogs import Pick
from fieldlog.tui.host import Host

# What says where and what was measured, and so carries over to a retest. No measured value does.
_SUBJECT = """
    space block also_spaces place part stage target coat member extent type number lot tested item phase job unit point
    instrument
"""


def subject_of(view: ShipView, entry: AnyEntry) -> dict[str, str]:
    specs = entry.record.specs()
    return {name: specs[name].typed(v, view.zone) for name, v in entry.fields.items() if name in _SUBJECT.split()}


async def mend_spots(host: Host, entry: Entry[Dft], numbers: Sequence[int]) -> None:
    view, spots = host.logbook.view(), " ".join(map(str, numbers))
    subject, touched = subject_of(view, entry), view.of(entry).touch_up
    ways = [(_("Log the touch-up, then measure again"), "paint"), (_("Measure again"), "measure")]
    note = _("A touch-up was logged at {time}.", time=view.time(touched.at)) if touched else ""
    title = _("Reading {numbers}", numbers=", ".join(map(str, numbers)))
    if not (way := await host.ask(Pick(title, ways[::-1] if touched else ways, note=note))):
        return
    if way == "paint":
        fields = {name: subject.get(name, "") for name in ("space", "block")}
        fields |= {name: subject[name] for name in ("phase", "job") if entry.record.in_service and name in subject}
        fields |= {"type": "touch-up", "tool": "brush", "until": _(NOW)}
        if not await host.ask_entry(Coat.kind, fields):
            return
    host.open_form(Dft.kind, subject | {"retest_of": entry.short, "replaces": spots})
