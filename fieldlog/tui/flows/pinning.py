"""Drawings in the browser: pinning an entry on one, and opening an entry from its pin."""

import json
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import _, language
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.pins import DrawingView, Place, with_pin
from fieldlog.records import Entry, is_a
from fieldlog.records.coating import Dft
from fieldlog.records.drawings import Drawing, Located, Pin
from fieldlog.tui.dialogs import Ask, InBrowser, Pick
from fieldlog.tui.host import Host
from fieldlog.tui.look import marked

_PIXELS = 4000  # as much as a tablet's browser is sure to show


async def _pick_drawing(host: Host, place: Place) -> tuple[str, DrawingView] | None:
    """With its title."""

    async def add(_typed: str = "") -> tuple[str, DrawingView] | None:
        entry = await host.ask_entry(Drawing.kind, {name: text for name, text in place._asdict().items() if text})
        return (entry.fields["file"], DrawingView(entry, [])) if entry and is_a(entry, Drawing) else None

    if len(drawings := list(host.logbook.view().drawings(place).items())) < 2:
        return drawings[0] if drawings else await add()
    options = [(f"{title} ({_('Pins')}: {len(each.markers)})", (title, each)) for title, each in drawings]
    return await host.ask(Pick(_("Drawing"), options, new=add))


def _render(drawing: DrawingView, path: Path, logbook: AppLogbook) -> None:
    if not path.exists():
        with whole_file(path) as scratch:
            logbook.view().picture(drawing, _PIXELS).save(scratch, "JPEG", quality=85)


async def _show(host: Host, drawing: DrawingView, title: str, *, placing: bool) -> dict[str, Any] | None:
    path = host.out_folder() / f"{drawing.id[:16]}-{language()}.jpg"
    await host.look_up(partial(_render, drawing, path))
    pins = [
        {"x": float(e.pin.x), "y": float(e.pin.y), "verdict": e.verdict, "sign": e.verdict.sign, "label": e.pin.reading}
        for e in drawing.markers
    ]
    answer = await host.ask(InBrowser(title, "drawing", picture=f"/download/{path.name}", pins=pins, placing=placing))
    try:
        return dict(json.loads(answer.read_bytes())) if answer else None
    except (ValueError, TypeError):
        return None


async def show_drawing(host: Host, place: Place) -> None:
    if picked := await _pick_drawing(host, place):
        title, drawing = picked
        if answer := await _show(host, drawing, title, placing=False):
            host.open_entry(drawing.markers[int(answer["pin"])].entry.id)


async def _pick_reading(host: Host, entry: Entry[Dft]) -> int | None:
    """0 stands for the whole set."""
    spots = sorted(host.logbook.view().of(entry).spots, key=lambda each: not each.is_low)
    options = [(f"{_('Reading {numbers}', numbers=e.number)}: {marked(e.value, e.verdict)}", e.number) for e in spots]
    return await host.ask(Pick(_("Pin"), [(_("The whole set"), 0), *options]))


async def pin(host: Host, entry: Entry[Located]) -> None:
    reading = await _pick_reading(host, entry) if is_a(entry, Dft) else 0
    place = host.logbook.view().of(entry).place
    if not place.space and not place.part:
        raise InputError(_("It names no space or part, so it has no drawing."))
    if reading is None or not (picked := await _pick_drawing(host, place)):
        return
    drawing = picked[1]
    what = _("Reading {numbers}", numbers=reading) if reading else _(entry.record.heading)
    if answer := await _show(host, drawing, _("{what}: tap where it is", what=what), placing=True):
        x, y = (Decimal(f"{float(answer[axis]):.4f}") for axis in "xy")
        record = entry.record
        pins = with_pin(record, Pin(drawing.id, x, y, reading or None))
        reason = _("Completed") if len(pins) > len(record.pinned) else _("The pin was moved.")
        await host.write(lambda logbook: logbook.correct(entry.id, reason=reason, pins=pins))


async def locate(host: Host, entry: Entry[Located]) -> None:
    old = entry.record.location
    if (text := await host.ask(Ask(_("Location"), _("Frame, side and height."), old or ""))) and text != old:
        reason = _("The location was put right.") if old else _("Completed")
        await host.write(lambda logbook: logbook.correct(entry.id, reason=reason, location=text))
