"""Drawings in the browser: pinning an entry on one, and opening an entry from its pin."""

import json
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, cast

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import _, language
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.pins import Place, View, picture_of, place_of, views_of, with_pin
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Dft
from fieldlog.records.drawings import Drawing, Located, Pin
from fieldlog.rules.coating.spots import spots_of
from fieldlog.tui.dialogs import Ask, InBrowser, Pick
from fieldlog.tui.host import Host
from fieldlog.tui.look import marked

_PIXELS = 4000  # as much as a tablet's browser is sure to show


async def _pick_view(host: Host, place: Place) -> View | None:
    async def add(_typed: str = "") -> View | None:
        entry = await host.ask_entry(Drawing.kind, {name: text for name, text in place._asdict().items() if text})
        return View(cast(Entry[Drawing], entry), []) if entry else None

    ledger = host.logbook.ledger()
    if len(views := views_of(host.logbook.repository(), ledger, place)) < 2:
        return views[0] if views else await add()
    options = [(f"{each.title(ledger)} ({_('Pins')}: {len(each.markers)})", each) for each in views]
    return await host.ask(Pick(_("Drawing"), options, new=add))


def _render(view: View, path: Path, logbook: AppLogbook) -> None:
    if not path.exists():
        with whole_file(path) as scratch:
            picture_of(logbook.repository(), view, _PIXELS).save(scratch, "JPEG", quality=85)


async def _show(host: Host, view: View, title: str, *, placing: bool) -> dict[str, Any] | None:
    path = host.out_folder() / f"{view.id[:16]}-{language()}.jpg"
    await host.look_up(partial(_render, view, path))
    pins = [
        {"x": float(e.pin.x), "y": float(e.pin.y), "verdict": e.verdict, "sign": e.verdict.sign, "label": e.pin.reading}
        for e in view.markers
    ]
    answer = await host.ask(InBrowser(title, "drawing", picture=f"/download/{path.name}", pins=pins, placing=placing))
    try:
        return dict(json.loads(answer.read_bytes())) if answer else None
    except (ValueError, TypeError):
        return None


async def show_drawing(host: Host, place: Place) -> None:
    if (view := await _pick_view(host, place)) and (
        answer := await _show(host, view, view.title(host.logbook.ledger()), placing=False)
    ):
        host.open_entry(view.markers[int(answer["pin"])].entry.id)


async def _pick_reading(host: Host, entry: Entry[Dft]) -> int | None:
    """0 stands for the whole set."""
    spots = sorted(spots_of(host.logbook.ledger(), entry), key=lambda each: not each.is_low)
    options = [(f"{_('Reading {numbers}', numbers=e.number)}: {marked(e.value, e.verdict)}", e.number) for e in spots]
    return await host.ask(Pick(_("Pin"), [(_("The whole set"), 0), *options]))


async def pin(host: Host, entry: AnyEntry) -> None:
    reading = await _pick_reading(host, cast(Entry[Dft], entry)) if isinstance(entry.record, Dft) else 0
    place = place_of(host.logbook.ledger(), entry)
    if not place.space and not place.part:
        raise InputError(_("It names no space or part, so it has no drawing."))
    if reading is None or not (view := await _pick_view(host, place)):
        return
    what = _("Reading {numbers}", numbers=reading) if reading else _(entry.record.heading)
    if answer := await _show(host, view, _("{what}: tap where it is", what=what), placing=True):
        x, y = (Decimal(f"{float(answer[axis]):.4f}") for axis in "xy")
        record = cast(Located, entry.record)
        pins = with_pin(record, Pin(view.id, x, y, reading or None))
        reason = _("Completed") if len(pins) > len(record.pinned) else _("The pin was moved.")
        await host.write(lambda logbook: logbook.correct(entry.id, reason=reason, pins=pins))


async def locate(host: Host, entry: AnyEntry) -> None:
    old = cast(Located, entry.record).location
    if (text := await host.ask(Ask(_("Location"), _("Frame, side and height."), old or ""))) and text != old:
        reason = _("The location was put right.") if old else _("Completed")
        await host.write(lambda logbook: logbook.correct(entry.id, reason=reason, location=text))
